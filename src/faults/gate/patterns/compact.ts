// Small test sets: rounds of dynamic compaction fill a pool, and set cover picks from it. Each round starts with the
// faults that earlier rounds had most trouble with.

import type { Budget, Progress } from "../../../run/budget.js";
import { Random } from "../../../run/random.js";
import { LANES, lowestLane } from "../../../simulation/parallel.js";
import { FaultSimulator, FaultTable } from "../fault-simulator.js";
import type { GateFault, GateTestbed } from "../faults.js";
import type { GateTest } from "../test-word.js";
import { type BoundLimits, incompatibleFaults } from "./lower-bound.js";
import { Packer, type PackingLimits } from "./packer.js";
import { Pool } from "./pool.js";

export interface TestableFault {
  readonly fault: GateFault;
  /** A test that detects it. */
  readonly test: GateTest;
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
  /** Faults that each need a test of their own. */
  readonly incompatible: readonly GateFault[];
}

export interface CompactionOptions {
  readonly budget: Budget;
  readonly seed: number;
  /** Told of each fault once in each round. */
  readonly progress?: Progress;
}

/** Whole tests that detect all the faults. */
export function compactSet(
  testbed: GateTestbed,
  faults: readonly TestableFault[],
  plan: CompactionPlan,
  { budget, seed, progress }: CompactionOptions,
): CompactSet {
  const compactor = new Compactor(testbed, faults, plan, budget, seed);
  const { pool } = compactor;
  let best: number[] = [];
  for (let round = 0; round < Math.max(1, plan.rounds); round++) {
    const tests = compactor.round(progress);
    const isStopped = budget.shouldStop();
    if (isStopped && round === 0) return { tests, incompatible: [] };
    if (isStopped) break;
    best = compactor.choose(tests, best);
  }
  const search = {
    candidates: compactor.hardest(best),
    enough: best.length,
    ...plan.bound,
  };
  const incompatible = incompatibleFaults(testbed, pool, search, budget);
  return { tests: best.map((index) => pool.tests[index]), incompatible };
}

/** Faults are known by their place in the order of ease, the hardest first. */
class Compactor {
  readonly pool: Pool;
  private readonly table: FaultTable;
  /** By fault: a test that detects it, and a figure that grows with each round in which few tests did. */
  private readonly known: GateTest[];
  private readonly urgencies: Float64Array;
  private readonly simulator: FaultSimulator;
  private readonly random: Random;
  private readonly detections: Int32Array;
  private packer?: Packer;

  constructor(
    private readonly testbed: GateTestbed,
    faults: readonly TestableFault[],
    private readonly plan: CompactionPlan,
    private readonly budget: Budget,
    seed: number,
  ) {
    this.random = new Random(seed);
    // Faults of equal ease are shuffled, since neighbours seldom fit into one test.
    const eases = Float64Array.from(faults, ({ ease }) => ease * (1 + this.random.below(1000) / 1e6));
    const order = [...faults.keys()].sort((one, other) => eases[one] - eases[other]);
    this.table = new FaultTable(order.map((index) => faults[index].fault));
    this.known = order.map((index) => faults[index].test);
    this.urgencies = new Float64Array(faults.length);
    this.detections = new Int32Array(faults.length);
    this.simulator = new FaultSimulator(testbed);
    this.pool = new Pool(this.simulator, this.table, plan.rareDetections);
  }

  /** Adds a whole new set to the pool, and returns a choice from the pool that is no larger than it or `best`. */
  choose(tests: readonly GateTest[], best: readonly number[]): number[] {
    const added = this.pool.add(tests);
    const counts = this.pool.detections(added);
    for (let index = 0; index < counts.length; index++) this.urgencies[index] += 1 / counts[index] ** 2;
    return this.pool.cover(
      best.length > 0 && best.length < added.length ? best : added,
      this.plan.coverSteps,
      this.random,
    );
  }

  /** The faults that at most two of these tests detect, those rarest in the pool first. */
  hardest(tests: readonly number[]): number[] {
    const { pool } = this;
    const [counts, totals] = [pool.detections(tests), pool.detections([...pool.tests.keys()])];
    return [...counts.keys()].filter((index) => counts[index] <= 2).sort((one, other) => totals[one] - totals[other]);
  }

  /** When time is up, the faults that are left keep the tests that they have. */
  round(progress?: Progress): GateTest[] {
    const { urgencies } = this;
    const tests: GateTest[] = [];
    let open: Int32Array = Int32Array.from(
      [...urgencies.keys()].sort((one, other) => urgencies[other] - urgencies[one]),
    );
    while (open.length > 0 && this.plan.rounds > 0 && !this.budget.shouldStop()) {
      const { test, rest } = this.nextTest(open);
      tests.push(test);
      progress?.(open.length - rest.length);
      open = rest;
    }
    progress?.(open.length);
    return [...tests, ...new Set(Array.from(open, (index) => this.known[index]))];
  }

  /** A test of the first fault, and the faults that it leaves, which take the place of `open`. */
  private nextTest(open: Int32Array): { test: GateTest; rest: Int32Array } {
    const { simulator, table, known } = this;
    this.packer ??= new Packer(this.testbed, table.faults, this.budget);
    const [first] = open;
    const packing = this.packer.pack(open, this.plan);
    if (packing) simulator.loadFillings(packing.cube, this.random);
    if (!packing || simulator.detectsAt(table, first) === 0) {
      if (this.packer.makeCertain(first, known[first])) return this.nextTest(open);
      simulator.load([known[first]]);
    }

    const detections = this.detections.subarray(0, open.length);
    for (let place = 0; place < open.length; place++) detections[place] = simulator.detectsAt(table, open[place]);
    if (detections[0] === 0) throw new Error(`simulation rejects the test of ${JSON.stringify(table.faults[first])}`);
    const lane = bestLane(detections);
    const test = simulator.word.test(lane);
    for (const index of packing?.packed ?? []) {
      if (((simulator.detectsAt(table, index) >>> lane) & 1) === 0) this.packer.makeCertain(index, known[index]);
    }
    let count = 0;
    for (let place = 0; place < open.length; place++) {
      if (((detections[place] >>> lane) & 1) === 0) open[count++] = open[place];
    }
    return { test, rest: open.subarray(0, count) };
  }
}

/** Of the lanes that detect the first fault, the one that detects most, the earlier faults counting for more. */
function bestLane(detections: Int32Array): number {
  const scores = new Float64Array(LANES);
  const [candidates] = detections;
  for (let place = 1; place < detections.length; place++) {
    let lanes = detections[place] & candidates;
    if (lanes === candidates) continue;
    for (; lanes !== 0; lanes &= lanes - 1) scores[lowestLane(lanes)] += 1 / (place + LANES);
  }
  let best = lowestLane(candidates);
  for (let lane = 0; lane < LANES; lane++) if (scores[lane] > scores[best]) best = lane;
  return best;
}
