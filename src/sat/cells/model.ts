// A model of the goals so far, with its reasons: each literal that it holds rests on one option, down to the free
// variables. So a later search knows what it gets for nothing, and what it has to mend if it takes a literal away.

import { grown, type Literal } from "../literal.js";
import { type Formula, FREE } from "./formula.js";

/** An entry in a list of dependents: the literal, the option that it had then, and the next entry. */
const ENTRY = 3;

export class Model {
  /** By literal: how many goals and held literals rest on it. */
  readonly holds: Int32Array;
  /** By held literal: the option that it rests on. */
  readonly supports: Int32Array;
  private readonly firstDependent: Int32Array;
  private dependents = new Int32Array(1024);
  private dependentsEnd = ENTRY;
  private readonly isListed: Uint8Array;
  /** Every literal that has been held. */
  private readonly listed: Literal[] = [];
  private readonly released: number[] = [];

  constructor(private readonly formula: Formula) {
    this.holds = new Int32Array(2 * formula.count);
    this.supports = new Int32Array(2 * formula.count);
    this.firstDependent = new Int32Array(2 * formula.count);
    this.isListed = new Uint8Array(2 * formula.count);
  }

  /** The literals of free variables that it holds. */
  bits(): Literal[] {
    return this.listed.filter((literal) => this.holds[literal] > 0 && this.formula.kinds[literal >> 1] === FREE);
  }

  /** Holds the goals too. Each of the first `count` literals now rests on its entry of `options`, unless that is -1. */
  extend(goals: readonly Literal[], literals: Int32Array, options: Int32Array, count: number): void {
    const { holds, supports, released } = this;
    const { kinds, firstPart, parts } = this.formula;
    for (let i = 0; i < count; i++) if (options[i] >= 0 && holds[literals[i]] > 0) released.push(supports[literals[i]]);
    for (let i = 0; i < count; i++) if (options[i] >= 0) this.rest(literals[i], options[i]);
    for (const goal of goals) this.hold(goal);
    for (let option = released.pop(); option !== undefined; option = released.pop()) {
      for (let part = firstPart[option]; part < firstPart[option + 1]; part++) {
        if (--holds[parts[part]] === 0 && kinds[parts[part] >> 1] !== FREE) released.push(supports[parts[part]]);
      }
    }
  }

  /** Visits the held literals that rest on this one. */
  forDependents(literal: Literal, visit: (dependent: Literal) => void): void {
    const { dependents, holds, supports } = this;
    for (let entry = this.firstDependent[literal]; entry !== 0; entry = dependents[entry + 2]) {
      const dependent = dependents[entry];
      if (holds[dependent] > 0 && supports[dependent] === dependents[entry + 1]) visit(dependent);
    }
  }

  clear(): void {
    for (const literal of this.listed) this.holds[literal] = this.firstDependent[literal] = this.isListed[literal] = 0;
    this.listed.length = 0;
    this.dependentsEnd = ENTRY;
  }

  private rest(literal: Literal, option: number): void {
    const { firstPart, parts } = this.formula;
    this.supports[literal] = option;
    for (let part = firstPart[option]; part < firstPart[option + 1]; part++) {
      const entry = this.dependentsEnd;
      this.dependentsEnd += ENTRY;
      if (this.dependentsEnd > this.dependents.length) this.dependents = grown(this.dependents, 2 * entry);
      this.dependents[entry] = literal;
      this.dependents[entry + 1] = option;
      this.dependents[entry + 2] = this.firstDependent[parts[part]];
      this.firstDependent[parts[part]] = entry;
      this.hold(parts[part]);
    }
  }

  private hold(literal: Literal): void {
    this.holds[literal]++;
    if (this.isListed[literal]) return;
    this.isListed[literal] = 1;
    this.listed.push(literal);
  }
}
