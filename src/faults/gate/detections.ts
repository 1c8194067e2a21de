// Fault simulation of a finished set of tests, as a job. A unit is a stretch of the table, whose faults share their
// flips if they are in the circuit's order.

import type { Progress } from "../../run/budget.js";
import { type Context, partsOf } from "../../run/context.js";
import { sharedNumbers } from "../../run/relay.js";
import { tuning } from "../../run/tuning.js";
import { countLanes, LANES } from "../../simulation/parallel.js";
import { FaultSimulator } from "./fault-simulator.js";
import type { FaultTable } from "./fault-table.js";
import type { GateTestbed } from "./faults.js";
import type { GateTest } from "./test-word.js";

interface Simulation extends GateTestbed {
  readonly table: FaultTable;
  readonly tests: readonly GateTest[];
  readonly enough: number;
  /** Each unit fills in its own faults. */
  readonly words: readonly Int32Array[];
}

type Stretch = readonly [start: number, end: number];

/** For each word of tests, by fault: the lanes that detect it. Once `enough` tests have, no later word is tried. */
export async function detectingLanes(
  testbed: GateTestbed,
  table: FaultTable,
  tests: readonly GateTest[],
  enough: number,
  context: Context,
): Promise<readonly Int32Array[]> {
  const words = Array.from({ length: Math.ceil(tests.length / LANES) }, () => sharedNumbers(table.size));
  // Each unit simulates the fault-free circuit again, so there are no more of them than threads.
  const isLarge = testbed.netlist.nets.length > tuning.smallCircuitNets;
  const count = isLarge ? Math.min(context.threads, tuning.gateFaultUnits) : 1;
  const startOf = (unit: number): number => Math.floor((table.size * unit) / count);
  const job = {
    label: "Simulating faults",
    total: table.size * words.length,
    task: simulationTask,
    module: import.meta.url,
    shared: { ...testbed, table, tests, enough, words },
    units: Array.from({ length: count }, (_, unit): Stretch => [startOf(unit), startOf(unit + 1)]),
    isHeavy: true,
  };
  await partsOf(job, context);
  return words;
}

export function simulationTask(
  { table, tests, enough, words, ...testbed }: Simulation,
  _: Context,
  progress: Progress,
): (stretch: Stretch) => void {
  const simulator = new FaultSimulator(testbed);
  const counts = new Int32Array(table.size);
  return ([start, end]) => {
    for (const [word, lanes] of words.entries()) {
      simulator.load(tests.slice(LANES * word, LANES * (word + 1)));
      for (let fault = start; fault < end; fault++) {
        if (counts[fault] >= enough) continue;
        lanes[fault] = simulator.detectsAt(table, fault);
        counts[fault] += countLanes(lanes[fault]);
      }
      progress(end - start);
    }
  };
}
