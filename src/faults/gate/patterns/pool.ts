// Candidate tests, and which of them detect each fault.

import { smallCover } from "../../../patterns/set-cover.js";
import type { Random } from "../../../run/random.js";
import { countLanes, LANES, lowestLane } from "../../../simulation/parallel.js";
import type { FaultSimulator, FaultTable } from "../fault-simulator.js";
import type { GateFault } from "../faults.js";
import type { GateTest } from "../test-word.js";

export class Pool {
  readonly tests: GateTest[] = [];
  /** For each word of tests: where it starts in `tests`, and by fault the lanes that detect it. */
  private readonly words: { readonly start: number; readonly lanes: Int32Array }[] = [];

  constructor(
    private readonly simulator: FaultSimulator,
    private readonly table: FaultTable,
    /** A fault that more tests detect waits until a cover misses it. */
    private readonly rareDetections: number,
  ) {}

  get faults(): readonly GateFault[] {
    return this.table.faults;
  }

  /** Returns the tests' indexes. A fault that many of them have detected is not tried on the rest. */
  add(tests: readonly GateTest[]): number[] {
    const { simulator, faults } = this;
    const first = this.tests.length;
    const counts = new Int32Array(faults.length);
    for (let next = 0; next < tests.length; next += LANES) {
      const word = tests.slice(next, next + LANES);
      const lanes = new Int32Array(faults.length);
      simulator.load(word);
      for (let fault = 0; fault < faults.length; fault++) {
        if (counts[fault] > this.rareDetections) continue;
        lanes[fault] = simulator.detectsAt(this.table, fault);
        counts[fault] += countLanes(lanes[fault]);
      }
      this.words.push({ start: this.tests.length, lanes });
      this.tests.push(...word);
    }
    return tests.map((_, index) => first + index);
  }

  /** By fault: how many of these tests detect it, of those that it was tried on. */
  detections(tests: readonly number[]): Int32Array {
    const counts = new Int32Array(this.faults.length);
    const isAmong = new Set(tests);
    for (const { start, lanes } of this.words) {
      let mask = 0;
      for (let lane = 0; lane < LANES; lane++) if (isAmong.has(start + lane)) mask |= 1 << lane;
      for (let fault = 0; mask !== 0 && fault < counts.length; fault++)
        counts[fault] += countLanes(lanes[fault] & mask);
    }
    return counts;
  }

  /** The tests that detect a fault, in increasing order. */
  detecting(fault: number): number[] {
    const tests: number[] = [];
    for (const { start, lanes } of this.words) {
      for (let rest = lanes[fault]; rest !== 0; rest &= rest - 1) tests.push(start + lowestLane(rest));
    }
    return tests;
  }

  detectsBoth(one: number, other: number): boolean {
    return this.words.some(({ lanes }) => (lanes[one] & lanes[other]) !== 0);
  }

  /** Few tests that detect every fault, and no more than `start`, which does. */
  cover(start: readonly number[], steps: number, random: Random): number[] {
    const totals = this.detections(this.tests.map((_, index) => index));
    const holders: number[][] = [];
    let wanted = (fault: number): boolean => totals[fault] <= this.rareDetections;
    for (let budget = steps; ; budget >>= 1) {
      for (let fault = 0; fault < totals.length; fault++) if (wanted(fault)) holders.push(this.detecting(fault));
      const chosen = smallCover({ setCount: this.tests.length, holders }, { random, steps: budget, start });
      const counts = this.detections(chosen);
      if (!counts.includes(0)) return chosen;
      wanted = (fault) => counts[fault] <= 1;
    }
  }
}
