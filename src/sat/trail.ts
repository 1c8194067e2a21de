// The current assignment, in the order in which it was made, with the reason for each value.

import { grown, type Literal, type Variable } from "./literal.js";

/** Why a literal holds: one of the four tags in the low two bits, and above them what the tag names. */
export type Reason = number;

/** A decision, an assumption or a fact. */
export const CHOSEN = 0;
/** One other variable. */
export const BY_VARIABLE = 1;
/** The other variables of a gate. */
export const BY_GATE = 2;
/** A learned clause whose first literal this is. */
export const BY_CLAUSE = 3;

export class Trail {
  /** By literal: 1 true, -1 false, 0 open. */
  values = Int8Array.of(-1, 1);
  /** By variable. What holds in every query has level 0, wherever it stands on the trail. */
  levels = new Int32Array(1);
  reasons = new Int32Array(1);
  /** By variable: 1 when it was last true. */
  phases = new Uint8Array(1);
  literals = new Int32Array(1);
  size = 0;
  /** How many of the literals have had their consequences drawn. */
  propagated = 0;
  level = 0;
  private readonly levelStarts: number[] = [];

  grow(capacity: number): void {
    this.values = grown(this.values, 2 * capacity);
    this.levels = grown(this.levels, capacity);
    this.reasons = grown(this.reasons, capacity);
    this.phases = grown(this.phases, capacity);
    this.literals = grown(this.literals, capacity);
  }

  assign(literal: Literal, reason: Reason): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }

  /** The literal of an assigned variable that is true. */
  trueLiteral(variable: Variable): Literal {
    return this.values[2 * variable] > 0 ? 2 * variable : 2 * variable + 1;
  }

  openLevel(): void {
    this.levelStarts[this.level++] = this.size;
  }

  /** Makes all later levels part of this one. */
  mergeInto(level: number): void {
    if (this.level === level) return;
    const { levels, literals } = this;
    for (let i = this.levelStarts[level]; i < this.size; i++)
      if (levels[literals[i] >> 1] > level) levels[literals[i] >> 1] = level;
    this.level = level;
  }

  /** Takes back level 0 too. */
  clear(): void {
    this.levelStarts[0] = 0;
    this.backtrack(0);
  }

  backtrack(level: number): void {
    const { values, phases, literals } = this;
    const start = this.levelStarts[level];
    for (let i = this.size - 1; i >= start; i--) {
      const literal = literals[i];
      values[literal] = values[literal ^ 1] = 0;
      phases[literal >> 1] = ~literal & 1;
    }
    this.size = this.propagated = start;
    this.level = level;
  }
}
