// What each technique is worth: CPU time with it tuned away, as a ratio to the time with it.

import { deepStrictEqual } from "node:assert";
import { measureRobpath, printRow, publicFile, section } from "./measure.js";

/** A command line, and the settings that each take a technique away. The verdicts must stay the same. */
const TRIALS: readonly (readonly [line: string, settings: readonly string[]])[] = [
  ["coverage c1908 --criterion non-robust", ["testPool=0", "poolFlips=1", "sharedCores=0"]],
  ["coverage s15850 --criterion non-robust", ["sharedCounts=0"]],
  ["analyze s38417 --longest 1000", ["satBeforeGraphs=0"]],
  ["analyze b22 --longest 250", ["bddSetback=1"]],
  ["atpg c880 --all --testable robust", ["rememberedClashes=0"]],
  ["atpg s38417 --per-endpoint 1 --scan loc", ["warmStarts=0"]],
  ["atpg s38417 --faults transition --scan loc", ["randomTests=0", "guessedTests=0", "obstacleLiterals=0"]],
];

for (const [line, settings] of TRIALS) {
  await section(line, () => {
    const [command, circuit, ...flags] = line.split(" ");
    const run = (...tuned: string[]): { cpu: number; result: unknown } => {
      const { cpu, output } = measureRobpath(command, publicFile(circuit), ...flags, "--jobs", "1", "--json", ...tuned);
      const { summary, results } = JSON.parse(output);
      return { cpu, result: results ?? [summary.detected, summary.untestable, summary.false] };
    };
    const usual = run();
    printRow("", "CPU s", "as slow");
    printRow("as usual", usual.cpu, 1);
    for (const setting of settings) {
      const { cpu, result } = run("--tune", setting);
      deepStrictEqual(result, usual.result);
      printRow(setting, cpu, cpu / usual.cpu);
    }
  });
}
