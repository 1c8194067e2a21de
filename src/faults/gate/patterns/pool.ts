// Candidate tests, and which of them detect each fault.

import { smallCover } from "../../../patterns/set-cover.js";
import type { Context } from "../../../run/context.js";
import type { Random } from "../../../run/random.js";
import { countLanes, LANES, lowestLane } from "../../../simulation/parallel.js";
import { detectingLanes } from "../detections.js";
import { type FaultTable, faultTable } from "../fault-table.js";
import type { GateFault, GateTestbed } from "../faults.js";
import type { GateTest } from "../test-word.js";

export class Pool {
  readonly tests: GateTest[] = [];
  readonly table: FaultTable;
  /** For each word of tests: where it starts in `tests`, and by fault the lanes that detect it. */
  readonly words: { readonly start: number; readonly lanes: Int32Array }[] = [];

  constructor(
    private readonly testbed: GateTestbed,
    readonly faults: readonly GateFault[],
    /** A fault that more tests detect waits until a cover misses it. */
    private readonly rareDetections: number,
  ) {
    this.table = faultTable(faults);
  }

  /** Returns the tests' indexes. A fault that many of them have detected is not tried on the rest. */
  async add(tests: readonly GateTest[], context: Context): Promise<number[]> {
    const first = this.tests.length;
    const words = await detectingLanes(this.testbed, this.table, tests, this.rareDetections + 1, context);
    for (const [word, lanes] of words.entries()) this.words.push({ start: first + LANES * word, lanes });
    return tests.map((test) => this.tests.push(test) - 1);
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
