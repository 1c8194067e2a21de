// Narrows propagation for a while to the gates that some goals still depend on, by giving those lists of their own.

import { AND, FREE, type Gates, XOR } from "./gates.js";
import type { Literal, Variable } from "./literal.js";

type Readers = Pick<Gates, "firstAndReader" | "firstXorReader" | "nextReader">;

export class Focus {
  /** The lists that are not in use. */
  private spare: Readers = {
    firstAndReader: new Int32Array(0),
    firstXorReader: new Int32Array(0),
    nextReader: new Int32Array(0),
  };
  private isMember = new Uint8Array(0);
  private members = new Int32Array(0);
  private count = 0;
  private isNarrow = false;

  constructor(private readonly gates: Gates) {}

  /** Follows no operand that a false one makes idle, and no variable that is settled. */
  narrow(goals: readonly Literal[], values: Int8Array, isSettled: Uint8Array): void {
    const { kinds, operands } = this.gates;
    if (this.members.length < kinds.length) this.grow(kinds.length);
    const { isMember, members } = this;
    const { firstAndReader, firstXorReader, nextReader } = this.spare;
    let count = 0;
    const reach = (literal: Literal): void => {
      const variable = literal >> 1;
      if (isMember[variable] || isSettled[variable] || kinds[variable] === FREE) return;
      isMember[variable] = 1;
      members[count++] = variable;
    };
    for (const goal of goals) reach(goal);
    for (let i = 0; i < count; i++) {
      const slot = 2 * members[i];
      const left = operands[slot];
      const right = operands[slot + 1];
      if (kinds[slot >> 1] === XOR) {
        nextReader[slot] = firstXorReader[left >> 1];
        firstXorReader[left >> 1] = slot;
        nextReader[slot + 1] = firstXorReader[right >> 1];
        firstXorReader[right >> 1] = slot + 1;
      } else if (values[left] < 0 || values[right] < 0) {
        if (values[left] < 0) reach(left);
        if (values[right] < 0) reach(right);
        continue;
      } else {
        nextReader[slot] = firstAndReader[left];
        firstAndReader[left] = slot;
        nextReader[slot + 1] = firstAndReader[right];
        firstAndReader[right] = slot + 1;
      }
      reach(left);
      reach(right);
    }
    this.count = count;
    this.swap();
  }

  /** Whether the gate is one of those that propagation passes over for now. */
  leavesOut(variable: Variable): boolean {
    return this.isNarrow && !this.isMember[variable] && this.gates.kinds[variable] !== FREE;
  }

  widen(): void {
    this.swap();
    const { kinds, operands } = this.gates;
    const { isMember, members } = this;
    const { firstAndReader, firstXorReader } = this.spare;
    for (let i = 0; i < this.count; i++) {
      const gate = members[i];
      isMember[gate] = 0;
      if (kinds[gate] === AND) firstAndReader[operands[2 * gate]] = firstAndReader[operands[2 * gate + 1]] = 0;
      else firstXorReader[operands[2 * gate] >> 1] = firstXorReader[operands[2 * gate + 1] >> 1] = 0;
    }
  }

  private swap(): void {
    this.isNarrow = !this.isNarrow;
    const { firstAndReader, firstXorReader, nextReader } = this.gates;
    Object.assign(this.gates, this.spare);
    this.spare = { firstAndReader, firstXorReader, nextReader };
  }

  private grow(capacity: number): void {
    this.isMember = new Uint8Array(capacity);
    this.members = new Int32Array(capacity);
    this.spare = {
      firstAndReader: new Int32Array(2 * capacity),
      firstXorReader: new Int32Array(capacity),
      nextReader: new Int32Array(2 * capacity),
    };
  }
}
