// Simulates tests as they are found, and drops the faults that they detect.

import type { Progress } from "../../run/budget.js";
import type { Random } from "../../run/random.js";
import { sharedNumbers } from "../../run/relay.js";
import { tuning } from "../../run/tuning.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { countLanes, LANES, lowestLane } from "../../simulation/parallel.js";
import { CubeLanes } from "./cube-lanes.js";
import type { FaultSimulator } from "./fault-simulator.js";
import { type FaultTable, faultAt } from "./fault-table.js";
import type { GateTestbed } from "./faults.js";
import type { GateTest } from "./test-word.js";

const NO_TEST = 0x7fffffff;

/** What simulation has shown so far, by each fault's place in the table. Threads can share it. */
export interface Ledger {
  readonly table: FaultTable;
  /** The number of the first test that detects it: 32 times that of its word, plus its lane. */
  readonly firstTests: Int32Array;
  /** How many tests have detected it, and how many were tried on it. */
  readonly detections: Int32Array;
  readonly trials: Int32Array;
}

export const ledgerFor = (table: FaultTable): Ledger => ({
  table,
  firstTests: sharedNumbers(table.size, NO_TEST),
  detections: sharedNumbers(table.size),
  trials: sharedNumbers(table.size),
});

/** The words of tests that fall to one of several who keep the same ledger. */
export interface WordNumbers {
  readonly first: number;
  readonly step: number;
}

/** The tests that one has simulated, and the number that its next word would have. */
export type Simulated = Pick<FaultDropping, "tests" | "word">;

export class FaultDropping {
  /** By number: those that were the first to detect a fault. */
  readonly tests = new Map<number, GateTest>();
  readonly isUntestable: Uint8Array;
  word: number;
  private readonly step: number;
  /** The faults that are still simulated: until a few tests have detected them. */
  private followed: Int32Array;

  constructor(
    private readonly simulator: FaultSimulator,
    readonly ledger: Ledger,
    readonly random: Random,
    { first, step }: WordNumbers = { first: 0, step: 1 },
  ) {
    this.isUntestable = new Uint8Array(ledger.table.size);
    this.followed = new Int32Array(ledger.table.size).map((_, index) => index);
    this.word = first;
    this.step = step;
  }

  get testbed(): GateTestbed {
    return this.simulator.testbed;
  }

  /** The faults that are neither detected nor untestable, in their order. */
  get open(): number[] {
    return [...this.followed.filter((index) => this.isOpen(index))];
  }

  /** A test that simulation has seen detect the fault. */
  testOf(index: number): GateTest | undefined {
    return this.tests.get(this.ledger.firstTests[index]);
  }

  /** A rough guess at the share of all tests that detect the fault. */
  easeOf(index: number): number {
    return this.ledger.detections[index] / Math.max(1, this.ledger.trials[index]);
  }

  /** Takes over from another, who has written into the same ledger. */
  adopt({ tests, word }: Simulated): void {
    for (const [number, test] of tests) this.tests.set(number, test);
    this.word = Math.max(this.word, word);
  }

  /** Simulates the cubes, filled at random, and returns how many faults they are the first to detect. */
  simulate(cubes: readonly GateTest[]): number {
    let found = 0;
    for (let next = 0; next < cubes.length; next += LANES) found += this.simulateWord(cubes.slice(next, next + LANES));
    return found;
  }

  /** Asks for a cube for each of these faults that is still open when its turn comes. Each word is to be simulated. */
  *words(
    order: Iterable<number>,
    cubeFor: (index: number) => SparseCube | undefined,
    progress: Progress,
  ): Generator<GateTest[], void> {
    const { testbed } = this;
    const lanes = new CubeLanes(testbed);
    const room = LANES * Math.ceil(testbed.netlist.nets.length / tuning.netsPerMergedCube);
    for (const index of order) {
      const cube = this.isOpen(index) ? cubeFor(index) : undefined;
      progress(1);
      if (cube && !lanes.add(cube)) {
        yield lanes.take();
        lanes.add(cube);
      }
      if (lanes.count >= room) yield lanes.take();
    }
    if (lanes.count > 0) yield lanes.take();
  }

  /** These faults were promised tests. */
  confirm(promised: readonly number[]): void {
    const missed = promised.find((index) => !this.testOf(index));
    if (missed !== undefined)
      throw new Error(`simulation rejects the test of ${JSON.stringify(faultAt(this.ledger.table, missed))}`);
  }

  /** Blind to the words since its own last one, which may or may not have been simulated by now. */
  private isOpen(index: number): boolean {
    return this.ledger.firstTests[index] >= LANES * (this.word - this.step + 1) && !this.isUntestable[index];
  }

  private simulateWord(cubes: readonly GateTest[]): number {
    const { simulator, followed, isUntestable, tests } = this;
    const { table, firstTests, detections, trials } = this.ledger;
    const enough = tuning.easeDetections;
    simulator.load(cubes, this.random);
    let [kept, found] = [0, 0];
    for (let place = 0; place < followed.length; place++) {
      const index = followed[place];
      if (isUntestable[index] || detections[index] >= enough) continue;
      const lanes = simulator.detectsAt(table, index);
      if (lanes !== 0 && detections[index] === 0) {
        const number = LANES * this.word + lowestLane(lanes);
        if (!tests.has(number)) tests.set(number, simulator.word.test(lowestLane(lanes)));
        firstTests[index] = number;
        found++;
      }
      detections[index] += countLanes(lanes);
      trials[index] += cubes.length;
      followed[kept++] = index;
    }
    this.followed = followed.subarray(0, kept);
    this.word += this.step;
    return found;
  }
}
