// Simulates tests as they are found, and drops the faults that they detect.

import type { Progress } from "../../run/budget.js";
import { Random } from "../../run/random.js";
import { tuning } from "../../run/tuning.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { countLanes, LANES, lowestLane } from "../../simulation/parallel.js";
import { CubeLanes } from "./cube-lanes.js";
import { type FaultSimulator, FaultTable } from "./fault-simulator.js";
import type { GateFault } from "./faults.js";
import type { GateTest } from "./test-word.js";

/** Faults are known by their place in the list. */
export class FaultDropping {
  /** By fault: a test that simulation has seen detect it, and a rough guess at the share of all tests that do. */
  readonly tests: (GateTest | undefined)[];
  readonly eases: Float64Array;
  readonly isUntestable: Uint8Array;
  readonly random: Random;
  private readonly table: FaultTable;
  /** The faults that are still simulated: until a few tests have detected them. */
  private readonly followed: Int32Array;
  private followedCount: number;
  private readonly detections: Int32Array;
  private tried = 0;

  constructor(
    private readonly simulator: FaultSimulator,
    faults: readonly GateFault[],
    seed: number,
  ) {
    this.tests = new Array(faults.length).fill(undefined);
    this.eases = new Float64Array(faults.length);
    this.isUntestable = new Uint8Array(faults.length);
    this.random = new Random(seed);
    this.table = new FaultTable(faults);
    this.followed = Int32Array.from(faults.keys());
    this.followedCount = faults.length;
    this.detections = new Int32Array(faults.length);
  }

  /** The faults that are neither detected nor untestable, in their order. */
  get open(): number[] {
    return [...this.followed.subarray(0, this.followedCount)].filter((index) => this.isOpen(index));
  }

  /** Simulates the cubes, filled at random, and returns how many faults they are the first to detect. */
  simulate(cubes: readonly GateTest[]): number {
    let found = 0;
    for (let next = 0; next < cubes.length; next += LANES) found += this.simulateWord(cubes.slice(next, next + LANES));
    return found;
  }

  /** Asks for a cube for each of these faults that is still open when its turn comes. */
  target(order: readonly number[], cubeFor: (index: number) => SparseCube | undefined, progress?: Progress): void {
    const { testbed } = this.simulator;
    const lanes = new CubeLanes(testbed);
    const room = LANES * Math.ceil(testbed.netlist.nets.length / tuning.netsPerMergedCube);
    for (const index of order) {
      const cube = this.isOpen(index) ? cubeFor(index) : undefined;
      progress?.(1);
      if (cube && !lanes.add(cube)) {
        this.simulate(lanes.take());
        lanes.add(cube);
      }
      if (lanes.count >= room) this.simulate(lanes.take());
    }
    this.simulate(lanes.take());
  }

  /** These faults were promised tests. */
  confirm(promised: readonly number[]): void {
    const missed = promised.find((index) => !this.tests[index]);
    if (missed !== undefined)
      throw new Error(`simulation rejects the test of ${JSON.stringify(this.table.faults[missed])}`);
  }

  private isOpen(index: number): boolean {
    return this.detections[index] === 0 && !this.isUntestable[index];
  }

  private simulateWord(cubes: readonly GateTest[]): number {
    const { simulator, followed, detections } = this;
    const tests: GateTest[] = [];
    simulator.load(cubes, this.random);
    this.tried += cubes.length;
    let [kept, found] = [0, 0];
    for (let place = 0; place < this.followedCount; place++) {
      const index = followed[place];
      if (this.isUntestable[index]) continue;
      const lanes = simulator.detectsAt(this.table, index);
      if (lanes !== 0 && detections[index] === 0) {
        tests[lowestLane(lanes)] ??= simulator.word.test(lowestLane(lanes));
        this.tests[index] = tests[lowestLane(lanes)];
        found++;
      }
      detections[index] += countLanes(lanes);
      this.eases[index] = detections[index] / this.tried;
      if (detections[index] < tuning.easeDetections) followed[kept++] = index;
    }
    this.followedCount = kept;
    return found;
  }
}
