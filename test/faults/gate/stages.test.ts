import { describe, expect, it } from "vitest";
import { classifyFaults } from "../../../src/faults/gate/classify.js";
import { faultList } from "../../../src/faults/gate/faults.js";
import { readBench } from "../../../src/formats/bench.js";
import { localContext, runInThisThread } from "../../../src/run/context.js";
import { defaultSetup } from "../../../src/scan/setup.js";
import { tuneForTest } from "../../support/tuning.js";

const range = (length) => [...Array(length).keys()];

/** `fits` says that each pigeon has a hole to itself. There is a pigeon too many, which is hard to prove. */
function pigeonholes(holes) {
  const inputs = range(holes + 1).map((pigeon) => range(holes).map((hole) => `p${pigeon}h${hole}`));
  const housed = inputs.map((row) => `OR(${row})`);
  const apart = inputs.flatMap((row, pigeon) =>
    inputs.slice(0, pigeon).flatMap((other) => row.map((input, hole) => `NAND(${input}, ${other[hole]})`)),
  );
  const rules = [...housed, ...apart];
  const lines = [
    ...inputs.flat().map((input) => `INPUT(${input})`),
    "OUTPUT(fits)",
    ...rules.map((rule, index) => `r${index} = ${rule}`),
    `fits = AND(${rules.map((_, index) => `r${index}`)})`,
  ];
  return readBench(lines.join("\n"), "pigeonholes");
}

describe("hard faults", () => {
  it("are proved in a stage of their own, with the same results from copies of its data", async () => {
    tuneForTest({ quickConflicts: 500 });
    const netlist = pigeonholes(8);
    const testbed = { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
    const faults = faultList(netlist, "stuck-at").filter(({ net }) => net === netlist.endpoints[0].net);
    const labels = [];
    const run = (job) => {
      labels.push(job.label);
      return runInThisThread({ ...job, shared: structuredClone(job.shared) }, localContext());
    };
    const results = await classifyFaults(testbed, faults, localContext({ run }));
    expect(labels).toContain("Proving hard faults");
    expect(results.map(({ status }) => status)).toEqual(["untestable", "detected"]);
    expect(results).toEqual(await classifyFaults(testbed, faults, localContext()));
  });
});
