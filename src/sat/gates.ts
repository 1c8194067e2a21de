// The formula: each variable is free, or the AND or XOR of two earlier literals. Only the gates that a query depends
// on are connected to their operands, so that propagation never visits the rest, however many there are.

import { Implications } from "./implications.js";
import { grown, type Literal, type Variable } from "./literal.js";

export const FREE = 0;
export const AND = 1;
export const XOR = 2;

/** A slot is an operand's place on its gate: twice the gate, plus 1 for the second operand. 0 ends a list. */
export class Gates {
  count = 1;
  kinds = new Uint8Array(1);
  /** By slot. The operands of an XOR are never negated. */
  operands = new Int32Array(2);
  /** By literal: roughly how many free variables it takes to make it true. */
  efforts = new Float32Array(2);
  isConnected = Uint8Array.of(1);
  /** By literal, and by variable: the first slot in the list of connected gates that read it. */
  firstAndReader = new Int32Array(2);
  firstXorReader = new Int32Array(1);
  nextReader = new Int32Array(2);
  readonly implications = new Implications();
  /** A stack of the connected variables, each above its operands, and of the connected implications, negated. */
  connected = new Int32Array(1);
  connectedCount = 0;
  private pending = new Int32Array(1);

  grow(capacity: number): void {
    this.kinds = grown(this.kinds, capacity);
    this.operands = grown(this.operands, 2 * capacity);
    this.efforts = grown(this.efforts, 2 * capacity);
    this.isConnected = grown(this.isConnected, capacity);
    this.firstAndReader = grown(this.firstAndReader, 2 * capacity);
    this.firstXorReader = grown(this.firstXorReader, capacity);
    this.nextReader = grown(this.nextReader, 2 * capacity);
    this.connected = grown(this.connected, capacity + this.implications.nextOwned.length);
    this.implications.grow(capacity);
    this.pending = new Int32Array(capacity);
  }

  add(kind: number, left: Literal, right: Literal): Literal {
    const { efforts, operands } = this;
    const output = 2 * this.count;
    this.kinds[this.count++] = kind;
    operands[output] = left;
    operands[output + 1] = right;
    if (kind === FREE) efforts[output] = efforts[output + 1] = 1;
    else if (kind === AND) {
      efforts[output] = efforts[left] + efforts[right];
      efforts[output + 1] = Math.min(efforts[left ^ 1], efforts[right ^ 1]);
    } else {
      efforts[output] = Math.min(efforts[left] + efforts[right ^ 1], efforts[left ^ 1] + efforts[right]);
      efforts[output + 1] = Math.min(efforts[left] + efforts[right], efforts[left ^ 1] + efforts[right ^ 1]);
    }
    return output;
  }

  addImplication(premise: Literal, consequence: Literal): void {
    const { implications } = this;
    const number = implications.add(premise, consequence);
    const room = this.kinds.length + implications.nextOwned.length;
    if (this.connected.length < room) this.connected = grown(this.connected, room);
    if (!this.isConnected[premise >> 1]) return;
    this.connect(consequence >> 1);
    implications.connect(number);
    this.connected[this.connectedCount++] = -number;
  }

  /** Connects a variable, all that it depends on, and all that those imply. */
  connect(root: Variable): void {
    const { connected, implications } = this;
    const first = this.connectedCount;
    this.connectCone(root);
    if (implications.count === 0) return;
    for (let i = first; i < this.connectedCount; i++) {
      let number = connected[i] < 0 ? 0 : implications.firstOwned[connected[i]];
      for (; number !== 0; number = implications.nextOwned[number >> 1]) {
        this.connectCone(implications.consequence(number) >> 1);
        implications.connect(number);
        connected[this.connectedCount++] = -number;
      }
    }
  }

  private connectCone(root: Variable): void {
    const { kinds, operands, isConnected, pending, connected, nextReader, firstAndReader, firstXorReader } = this;
    if (isConnected[root]) return;
    let count = this.connectedCount;
    pending[0] = root;
    for (let top = 0; top >= 0; ) {
      const gate = pending[top];
      const left = operands[2 * gate];
      const right = operands[2 * gate + 1];
      if (!isConnected[left >> 1]) pending[++top] = left >> 1;
      else if (!isConnected[right >> 1]) pending[++top] = right >> 1;
      else {
        top--;
        isConnected[gate] = 1;
        connected[count++] = gate;
        if (kinds[gate] === AND) {
          nextReader[2 * gate] = firstAndReader[left];
          firstAndReader[left] = 2 * gate;
          nextReader[2 * gate + 1] = firstAndReader[right];
          firstAndReader[right] = 2 * gate + 1;
        } else if (kinds[gate] === XOR) {
          nextReader[2 * gate] = firstXorReader[left >> 1];
          firstXorReader[left >> 1] = 2 * gate;
          nextReader[2 * gate + 1] = firstXorReader[right >> 1];
          firstXorReader[right >> 1] = 2 * gate + 1;
        }
      }
    }
    this.connectedCount = count;
  }

  /** Disconnects the latest variables until `count` are left. */
  disconnectTo(count: number): void {
    const { kinds, operands, isConnected, connected, nextReader, firstAndReader, firstXorReader } = this;
    for (let i = this.connectedCount - 1; i >= count; i--) {
      const gate = connected[i];
      if (gate < 0) {
        this.implications.disconnect(-gate);
        continue;
      }
      isConnected[gate] = 0;
      if (kinds[gate] === AND) {
        firstAndReader[operands[2 * gate + 1]] = nextReader[2 * gate + 1];
        firstAndReader[operands[2 * gate]] = nextReader[2 * gate];
      } else if (kinds[gate] === XOR) {
        firstXorReader[operands[2 * gate + 1] >> 1] = nextReader[2 * gate + 1];
        firstXorReader[operands[2 * gate] >> 1] = nextReader[2 * gate];
      }
    }
    this.connectedCount = count;
  }

  /** See `Explainer`. */
  explain(variable: Variable, gate: Variable, causes: Variable[], start: number): number {
    const left = this.operands[2 * gate] >> 1;
    const right = this.operands[2 * gate + 1] >> 1;
    causes[start] = left === variable ? gate : left;
    causes[start + 1] = right === variable ? gate : right;
    return start + 2;
  }

  /** What a gate's operands make it, given values by literal: 1 true, -1 false, 0 open. */
  evaluate(gate: Variable, values: Int8Array): number {
    const left = values[this.operands[2 * gate]];
    const right = values[this.operands[2 * gate + 1]];
    if (this.kinds[gate] === AND) return Math.min(left, right);
    return this.kinds[gate] === XOR ? 0 - Math.imul(left, right) : 0;
  }
}
