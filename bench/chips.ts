// Real chips: patterns against release 0.1.0, margins, and what a second thread gains.
// `tsx bench/chips.ts [transition] [paths] [margins] [threads] [ceiling]` runs the named parts, or all.

import { strictEqual } from "node:assert";
import { circuitArguments, measureRobpath, measureTwoAtOnce, printRow, runParts } from "./measure.js";
import { measureRelease } from "./release.js";

const CHIPS = ["aes", "ibex", "tinyRocket"];

function againstRelease(chips: readonly string[], flags: string): void {
  printRow("", "robpath s", "release s", "as fast", "detected", "release", "patterns", "release");
  for (const chip of chips) {
    const args = ["atpg", ...circuitArguments(chip), ...flags.split(" "), "--scan", "loc", "--jobs", "1", "--json"];
    const [ours, theirs] = [measureRobpath(...args), measureRelease(...args)];
    const summaries = [ours, theirs].map(({ output }) => JSON.parse(output).summary);
    const counts = ["detected", "patterns"].flatMap((field) => summaries.map((summary) => summary[field]));
    printRow(chip, ours.cpu, theirs.cpu, theirs.cpu / ours.cpu, ...counts);
  }
}

function margins(): void {
  printRow("", "endpoints", "tested", "settled", "clock s", "megabytes");
  for (const chip of CHIPS) {
    const flags = ["--scan", "loc", "--time-limit", "120", "--json"];
    const { output, clock, megabytes } = measureRobpath("margins", ...circuitArguments(chip), ...flags);
    const { endpoints, tested, settled } = JSON.parse(output).summary;
    printRow(chip, endpoints, tested, settled, clock, megabytes);
  }
}

const THREADED = [
  ["margins", "aes", "--scan loc"],
  ["margins", "ibex", "--scan loc"],
  ["analyze", "ibex", "--per-endpoint 1 --scan loc --summary"],
  ["analyze", "ibex", "--per-endpoint 1 --scan loc"],
  ["atpg", "ibex", "--per-endpoint 1 --scan loc"],
  ["atpg", "ibex", "--faults transition --scan loc"],
  ["atpg", "tinyRocket", "--faults transition --scan loc"],
];

const threadedArguments = ([command, chip, flags]: readonly string[], jobs: number): string[] => [
  command,
  ...circuitArguments(chip),
  ...`${flags} --json --jobs ${jobs}`.split(" "),
];

function threads(): void {
  printRow("by the clock", "--jobs 1", "--jobs 2", "as fast");
  for (const run of THREADED) {
    const [one, two] = [1, 2].map((jobs) => measureRobpath(...threadedArguments(run, jobs)));
    strictEqual(one.output, two.output);
    printRow(run.join(" ").replace(" --scan loc", "").padEnd(44), one.clock, two.clock, one.clock / two.clock);
  }
}

/** Two runs that share nothing: no threads can gain more than that. */
function ceiling(): void {
  const args = threadedArguments(["atpg", "ibex", "--faults transition --scan loc"], 1);
  const [alone, twice] = [measureRobpath(...args).clock, measureTwoAtOnce(...args).clock];
  printRow("by the clock", "one run", "two at once", "as fast");
  printRow("atpg ibex", alone, twice, (2 * alone) / twice);
}

await runParts([
  ["transition", "Transition patterns against release 0.1.0", () => againstRelease(CHIPS, "--faults transition")],
  ["paths", "Patterns for a path to each endpoint, likewise", () => againstRelease(["aes"], "--per-endpoint 1")],
  ["margins", "Margins in two minutes", margins],
  ["threads", "A second thread", threads],
  ["ceiling", "What the machine's second core is worth", ceiling],
]);
