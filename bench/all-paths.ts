// The categories of all paths by ROBDDs, against release 0.1.0. The answers must agree.

import { deepStrictEqual } from "node:assert";
import { type Comparison, circuitArguments, compare, measureRobpath, printRow, section } from "./measure.js";
import { measureRelease } from "./release.js";

const SMALL = ["c432", "c499", "c880", "s1423", "s5378"];
const LARGE = ["c5315", "s9234", "s13207", "s38584", "c2670", "c1908"];
const FLAGS = ["--all", "--summary", "--engine", "bdd", "--jobs", "1", "--json"];

function* rows(circuits: readonly string[]): Generator<Comparison> {
  for (const circuit of circuits) {
    const args = ["analyze", ...circuitArguments(circuit), ...FLAGS];
    const [theirs, ours] = [measureRelease(...args), measureRobpath(...args)];
    deepStrictEqual(JSON.parse(ours.output).summary, JSON.parse(theirs.output).summary);
    yield [circuit, ours, theirs];
  }
}

await section("small circuits against release 0.1.0", () => compare(rows(SMALL)));
await section("large circuits against release 0.1.0", () => compare(rows(LARGE)));
await section("s38417, which release 0.1.0 does not finish", () => {
  const { cpu, megabytes } = measureRobpath("analyze", ...circuitArguments("s38417"), ...FLAGS);
  printRow("", "CPU seconds", "megabytes");
  printRow("s38417", cpu, megabytes);
});
