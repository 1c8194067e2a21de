// Small test sets: rounds of dynamic compaction fill a pool, and set cover picks from it. Each round starts with the
// faults that earlier rounds had most trouble with.

import type { Context } from "../../../run/context.js";
import { Random } from "../../../run/random.js";
import type { GateFault, GateTestbed } from "../faults.js";
import type { GateTest } from "../test-word.js";
import { type BoundLimits, incompatibleFaults } from "./lower-bound.js";
import type { PackingLimits } from "./packer.js";
import { Pool } from "./pool.js";
import { packedTests, type TestedFault } from "./round.js";

export interface TestableFault extends TestedFault {
  /** Lower for faults that fewer tests detect. */
  readonly ease: number;
}

export interface CompactionPlan extends PackingLimits {
  /** With 0 the cover is taken from the tests that the faults came with. */
  readonly rounds: number;
  readonly rareDetections: number;
  readonly coverSteps: number;
  readonly bound: BoundLimits;
}

export interface CompactSet {
  readonly tests: readonly GateTest[];
  /** Faults that each need a test of their own. Another thread looks for them until they are asked for. */
  readonly incompatible: () => Promise<readonly GateFault[]>;
}

/** Whole tests that detect all the faults. */
export async function compactSet(
  testbed: GateTestbed,
  faults: readonly TestableFault[],
  plan: CompactionPlan,
  context: Context,
): Promise<CompactSet> {
  const random = new Random(context.seed);
  // Faults of equal ease are shuffled, since neighbours seldom fit into one test.
  const eases = Float64Array.from(faults, ({ ease }) => ease * (1 + random.below(1000) / 1e6));
  const hardestFirst = [...faults.keys()].sort((one, other) => eases[one] - eases[other]);
  // Grows with each round in which few tests detect the fault.
  const urgencies = new Float64Array(faults.length);
  const pool = new Pool(
    testbed,
    faults.map(({ fault }) => fault),
    plan.rareDetections,
  );
  let best: number[] = [];
  for (let round = 0; round < Math.max(1, plan.rounds); round++) {
    const order = hardestFirst
      .toSorted((one, other) => urgencies[other] - urgencies[one])
      .map((index) => faults[index]);
    const tests =
      plan.rounds > 0
        ? await packedTests(testbed, order, plan, random.word(), context)
        : [...new Set(order.map(({ test }) => test))];
    const isStopped = context.budget.shouldStop();
    if (isStopped && round === 0) return { tests, incompatible: async () => [] };
    if (isStopped) break;
    const added = await pool.add(tests, context);
    const counts = pool.detections(added);
    for (let index = 0; index < counts.length; index++) urgencies[index] += 1 / counts[index] ** 2;
    best = pool.cover(best.length > 0 && best.length < added.length ? best : added, plan.coverSteps, random);
  }
  const search = { candidates: rarest(pool, best, hardestFirst), enough: best.length, ...plan.bound };
  return {
    tests: best.map((index) => pool.tests[index]),
    incompatible: incompatibleFaults(testbed, pool, search, context),
  };
}

/** The faults that at most two of these tests detect, those rarest in the pool first. */
function rarest(pool: Pool, tests: readonly number[], faults: readonly number[]): number[] {
  const [counts, totals] = [pool.detections(tests), pool.detections([...pool.tests.keys()])];
  return faults.filter((index) => counts[index] <= 2).sort((one, other) => totals[one] - totals[other]);
}
