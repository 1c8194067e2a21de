// The ROBDDs of a sweep. Each is stored once and known by a number, and so is each result of taking a step.

import type { Bdd, BddManager } from "../../../bdd/index.js";

/**
 * Two sets of vectors: where something is passed on as it is and where it is inverted. It is twice an index,
 * plus 1 when the two sets change places.
 */
export type Split = number;

/** Both sets are empty. */
export const BLOCKED: Split = 0;
/** Every vector passes as it is. */
export const OPEN: Split = 2;

export const inverted = (split: Split, inversion: number): Split => (split === BLOCKED ? split : split ^ inversion);

/** One gate's split, with the variables that nothing before the gate depends on. */
export interface Step {
  readonly gate: Split;
  readonly hidden: readonly number[];
  readonly results: Map<Split, Split>;
}

export class Splits {
  /** Those that have not been released. */
  count = 0;
  /** By split, its plain set; so its inverting set is at `split ^ 1`. */
  private readonly sets: Bdd[] = [];
  private readonly byKeys = new Map<number, Map<number, Split>>();

  constructor(private readonly manager: BddManager) {
    this.of(manager.false, manager.false);
    this.of(manager.true, manager.false);
  }

  setsOf(split: Split): [plain: Bdd, inverting: Bdd] {
    return [this.sets[split], this.sets[split ^ 1]];
  }

  of(plain: Bdd, inverting: Bdd): Split {
    if (plain.key < inverting.key) return this.of(inverting, plain) ^ 1;
    let row = this.byKeys.get(inverting.key);
    if (!row) {
      row = new Map();
      this.byKeys.set(inverting.key, row);
    }
    let split = row.get(plain.key);
    if (split === undefined) {
      split = this.sets.push(plain.keep(), inverting.keep()) - 2;
      row.set(plain.key, split);
      this.count++;
    }
    return split;
  }

  /** The split of a suffix with one more gate in front. */
  extend(suffix: Split, step: Step): Split {
    if (suffix === BLOCKED || step.gate === BLOCKED) return BLOCKED;
    const inversion = suffix & 1;
    let result = step.results.get(suffix ^ inversion);
    if (result === undefined) {
      result = this.manager.scope(() => this.join(suffix ^ inversion, step));
      step.results.set(suffix ^ inversion, result);
    }
    return inverted(result, inversion);
  }

  /** Releases all others. Their numbers are not used again, and no step that has them as results may be either. */
  keepOnly(splits: Iterable<Split>): void {
    const kept = new Set([BLOCKED, OPEN]);
    for (const split of splits) kept.add(split & ~1);
    for (const [invertingKey, row] of this.byKeys) {
      for (const [plainKey, split] of row) {
        if (kept.has(split)) continue;
        for (const set of this.setsOf(split)) set.release();
        row.delete(plainKey);
        this.count--;
      }
      if (row.size === 0) this.byKeys.delete(invertingKey);
    }
  }

  private join(suffix: Split, { gate, hidden }: Step): Split {
    const { sets, manager } = this;
    const both = (one: Bdd, other: Bdd): Bdd =>
      one.isFalse || other.isFalse ? manager.false : one.andExists(other, hidden);
    const either = (one: Bdd, other: Bdd): Bdd => (one.isFalse ? other : other.isFalse ? one : one.or(other));
    const withGate = (side: Split): Bdd =>
      either(both(sets[suffix], sets[side]), both(sets[suffix ^ 1], sets[side ^ 1]));
    return this.of(withGate(gate), withGate(gate ^ 1));
  }
}
