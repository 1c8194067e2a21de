// Finds what still has to be decided. Starting from the goals, a true AND needs both operands, a false AND one of
// them and an XOR both. Once every needed gate is explained by its operands, the needed free variables are a model,
// whatever the others are.

import { AND, type Gates, XOR } from "./gates.js";
import { grown, type Literal, NO_LITERAL, type Variable } from "./literal.js";
import type { Trail } from "./trail.js";

export class Justification {
  isNeeded = new Uint8Array(1);
  /** A queue of the needed variables, of which the first `explained` are done. */
  needed = new Int32Array(1);
  neededCount = 0;
  private explained = 0;
  /** Both counts as they stood when each level was left. */
  private readonly saved: number[] = [];

  constructor(
    private readonly gates: Gates,
    private readonly trail: Trail,
  ) {}

  grow(capacity: number): void {
    this.isNeeded = grown(this.isNeeded, capacity);
    this.needed = grown(this.needed, capacity);
  }

  /** The variable must be assigned. */
  need(variable: Variable): void {
    if (this.isNeeded[variable]) return;
    this.isNeeded[variable] = 1;
    this.needed[this.neededCount++] = variable;
  }

  /** A literal to decide, or `NO_LITERAL` when the goals are justified. */
  nextDecision(): Literal {
    const { kinds, operands } = this.gates;
    const { values, phases } = this.trail;
    const { needed } = this;
    for (; this.explained < this.neededCount; this.explained++) {
      const gate = needed[this.explained];
      const left = operands[2 * gate];
      const right = operands[2 * gate + 1];
      if (kinds[gate] === AND && values[2 * gate] < 0) {
        if (values[left] < 0) this.need((values[right] < 0 ? this.cheaperToKeep(left, right) : left) >> 1);
        else if (values[right] < 0) this.need(right >> 1);
        else return this.likelierFalse(left, right) ^ 1;
      } else if (kinds[gate] === AND || kinds[gate] === XOR) {
        if (values[left] === 0) return left ^ phases[left >> 1] ^ 1;
        this.need(left >> 1);
        this.need(right >> 1);
      }
    }
    return NO_LITERAL;
  }

  /** Call before opening a level on top of `level`, counted from the last assumption. */
  save(level: number): void {
    this.saved[2 * level] = this.neededCount;
    this.saved[2 * level + 1] = this.explained;
  }

  backtrack(level: number): void {
    this.truncate(this.saved[2 * level]);
    this.explained = this.saved[2 * level + 1];
  }

  clear(): void {
    this.truncate(0);
    this.explained = 0;
  }

  private truncate(count: number): void {
    const { isNeeded, needed } = this;
    for (let i = count; i < this.neededCount; i++) isNeeded[needed[i]] = 0;
    this.neededCount = count;
  }

  private cheaperToKeep(left: Literal, right: Literal): Literal {
    if (this.isNeeded[left >> 1]) return left;
    return this.isNeeded[right >> 1] ? right : this.easierFalse(left, right);
  }

  private likelierFalse(left: Literal, right: Literal): Literal {
    const { phases } = this.trail;
    const wasLeftFalse = phases[left >> 1] === (left & 1);
    const wasRightFalse = phases[right >> 1] === (right & 1);
    if (wasLeftFalse === wasRightFalse) return this.easierFalse(left, right);
    return wasLeftFalse ? left : right;
  }

  private easierFalse(left: Literal, right: Literal): Literal {
    return this.gates.efforts[left ^ 1] <= this.gates.efforts[right ^ 1] ? left : right;
  }
}
