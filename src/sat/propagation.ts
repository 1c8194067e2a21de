// Draws the consequences of the trail: through connected gates in both directions, and through learned clauses.

import { type Clauses, SIZE } from "./clauses.js";
import { AND, type Gates, XOR } from "./gates.js";
import type { Literal, Variable } from "./literal.js";
import { BY_CLAUSE, BY_GATE, BY_VARIABLE, type Reason, type Trail } from "./trail.js";

export class Propagation {
  /** After a conflict: a variable, and the reason why it should have the other value. */
  conflictVariable: Variable = 0;
  conflictReason: Reason = 0;
  /** Literals propagated so far, a measure of work that does not depend on the clock. */
  steps = 0;

  constructor(
    private readonly gates: Gates,
    private readonly clauses: Clauses,
    private readonly trail: Trail,
  ) {}

  /** False on a conflict. */
  run(): boolean {
    const { trail } = this;
    const { values, literals } = trail;
    const { kinds, operands, firstAndReader, firstXorReader, nextReader } = this.gates;
    const { watchSizes } = this.clauses;
    const { first: firstImplied, entries: implied, count: implicationCount } = this.gates.implications;
    for (let next = trail.propagated; next < trail.size; next++) {
      this.steps++;
      const literal = literals[next];
      const variable = literal >> 1;
      const byVariable = (variable << 2) | BY_VARIABLE;

      for (let each = implicationCount && firstImplied[literal]; each !== 0; each = implied[2 * each + 1]) {
        if (values[implied[2 * each]] <= 0 && !this.imply(implied[2 * each], byVariable)) return false;
      }

      const kind = kinds[variable];
      if (kind === AND) {
        const left = operands[literal & ~1];
        const right = operands[literal | 1];
        if ((literal & 1) === 0) {
          if (values[left] <= 0 && !this.imply(left, byVariable)) return false;
          if (values[right] <= 0 && !this.imply(right, byVariable)) return false;
        } else if (values[left] + values[right] > 0) {
          if (!this.imply((values[left] > 0 ? right : left) ^ 1, (variable << 2) | BY_GATE)) return false;
        }
      } else if (kind === XOR && !this.completeXor(variable)) return false;

      for (let slot = firstAndReader[literal ^ 1]; slot !== 0; slot = nextReader[slot]) {
        if (values[slot | 1] <= 0 && !this.imply(slot | 1, byVariable)) return false;
      }
      for (let slot = firstAndReader[literal]; slot !== 0; slot = nextReader[slot]) {
        const other = operands[slot ^ 1];
        const output = slot & ~1;
        if (values[other] > values[output]) {
          if (!this.imply(values[other] > 0 ? output : other ^ 1, (output << 1) | BY_GATE)) return false;
        }
      }
      for (let slot = firstXorReader[variable]; slot !== 0; slot = nextReader[slot]) {
        if (!this.completeXor(slot >> 1)) return false;
      }
      if (watchSizes[literal ^ 1] !== 0 && !this.visitWatches(literal ^ 1)) return false;
    }
    trail.propagated = trail.size;
    return true;
  }

  /** Gives a newly connected variable the value that its operands or a learned clause already fix. */
  evaluate(gate: Variable): void {
    const { values } = this.trail;
    const value = this.gates.evaluate(gate, values);
    if (value === 0) {
      const { watchSizes } = this.clauses;
      if (watchSizes[2 * gate] !== 0 && this.catchUp(2 * gate)) return;
      if (watchSizes[2 * gate + 1] !== 0) this.catchUp(2 * gate + 1);
      return;
    }
    let reason = (gate << 2) | BY_GATE;
    if (value < 0 && this.gates.kinds[gate] === AND) {
      const left = this.gates.operands[2 * gate];
      reason = (((values[left] < 0 ? left : this.gates.operands[2 * gate + 1]) >> 1) << 2) | BY_VARIABLE;
    }
    this.trail.assign(value > 0 ? 2 * gate : 2 * gate + 1, reason);
  }

  /** Applies a newly connected implication. False on a conflict. */
  apply(number: number): boolean {
    const { values } = this.trail;
    const premise = this.gates.implications.premise(number);
    const consequence = this.gates.implications.consequence(number);
    if (values[premise] <= values[consequence]) return true;
    if (values[premise] > 0) return this.imply(consequence, ((premise >> 1) << 2) | BY_VARIABLE);
    return this.imply(premise ^ 1, ((consequence >> 1) << 2) | BY_VARIABLE);
  }

  /** Makes true a literal that is not yet, or records the conflict. */
  imply(literal: Literal, reason: Reason): boolean {
    if (this.trail.values[literal] === 0) {
      this.trail.assign(literal, reason);
      return true;
    }
    this.conflictVariable = literal >> 1;
    this.conflictReason = reason;
    return false;
  }

  /** Makes the literal true if it is the last hope of a clause, which was passed over while it was not connected. */
  private catchUp(literal: Literal): boolean {
    const { arena, watches, watchStarts, watchSizes } = this.clauses;
    const { values } = this.trail;
    const end = watchStarts[literal] + watchSizes[literal];
    for (let next = watchStarts[literal]; next < end; next += 2) {
      if (values[watches[next + 1]] >= 0) continue;
      const clause = watches[next];
      const partner = arena[clause] ^ arena[clause + 1] ^ literal;
      if (values[partner] >= 0) continue;
      const clauseEnd = clause + arena[clause + SIZE];
      let other = clause + 2;
      while (other < clauseEnd && values[arena[other]] < 0) other++;
      if (other < clauseEnd) continue;
      arena[clause] = literal;
      arena[clause + 1] = partner;
      this.trail.assign(literal, (clause << 2) | BY_CLAUSE);
      return true;
    }
    return false;
  }

  /** Any two of an XOR's three variables fix the third. */
  private completeXor(gate: Variable): boolean {
    const { values } = this.trail;
    const left = this.gates.operands[2 * gate];
    const right = this.gates.operands[2 * gate + 1];
    const outputValue = values[2 * gate];
    const leftValue = values[left];
    const rightValue = values[right];
    let implied: Literal;
    if (leftValue !== 0 && rightValue !== 0) implied = leftValue === rightValue ? 2 * gate + 1 : 2 * gate;
    else if (outputValue === 0 || leftValue === rightValue) return true;
    else implied = (leftValue === 0 ? left : right) ^ (leftValue + rightValue === outputValue ? 1 : 0);
    return values[implied] > 0 || this.imply(implied, (gate << 2) | BY_GATE);
  }

  private visitWatches(falsified: Literal): boolean {
    const clause = this.clauses.propagate(falsified, this.trail, this.gates.isConnected);
    return clause === 0 || this.imply(this.clauses.arena[clause], (clause << 2) | BY_CLAUSE);
  }
}
