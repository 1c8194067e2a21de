import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { unlimitedTestbed } from "../../../src/faults/gate/causes.js";
import { classifyFaults } from "../../../src/faults/gate/classify.js";
import { FaultProver } from "../../../src/faults/gate/fault-prover.js";
import { FaultSimulator } from "../../../src/faults/gate/fault-simulator.js";
import { allFaults, equivalenceClasses, faultList } from "../../../src/faults/gate/faults.js";
import { Wavefront } from "../../../src/faults/gate/wavefront.js";
import { readBench } from "../../../src/formats/bench.js";
import { DEFAULT_BUDGET } from "../../../src/run/budget.js";
import { localContext } from "../../../src/run/context.js";
import { defaultSetup } from "../../../src/scan/setup.js";
import { benchFile, noBenchmarks } from "../../support/benchmarks.js";
import { allVectors } from "../../support/exhaustive.js";
import { randomCircuit, runs } from "../../support/random-circuit.js";
import { tuneForTest } from "../../support/tuning.js";
import { allTests, detects, faultyValues, testbeds } from "./oracle.js";

describe.each(["stuck-at", "transition"])("%s faults", (model) => {
  it("are detected in exactly the lanes whose tests detect them, masks respected", () => {
    const property = fc.property(testbeds(model), fc.nat(1000), (testbed, start) => {
      const all = allTests(testbed);
      const tests = all.slice(start % Math.max(1, all.length - 31)).slice(0, 32);
      const masked = tests.map((test, lane) => ({
        ...test,
        masked: lane % 3 ? [] : [lane % testbed.netlist.endpoints.length],
      }));
      const simulator = new FaultSimulator(testbed);
      simulator.load(masked);
      const faults = allFaults(testbed.netlist);
      expect(faults.map((fault) => simulator.detects(fault))).toEqual(
        faults.map((fault) =>
          masked.reduce((lanes, test, lane) => lanes | (detects(testbed, test, [fault]) << lane), 0),
        ),
      );
    });
    fc.assert(property, runs(50));
  });

  it.each(["sat", "bdd"])("are proved testable or not by %s as by exhaustive search", async (engine) => {
    const property = fc.asyncProperty(testbeds(model, { inputs: 2 }), async (testbed) => {
      const tests = allTests(testbed);
      const prover = new FaultProver(testbed, new Wavefront(testbed.netlist, testbed.setup), engine, DEFAULT_BUDGET);
      const faults = allFaults(testbed.netlist);
      const expected = faults.map((fault) => tests.some((test) => detects(testbed, test, [fault])));
      expect(faults.map((fault) => prover.prove(fault) !== "untestable")).toEqual(expected);
      const classified = await classifyFaults(testbed, faults, localContext({ engine }));
      expect(classified.map(({ status }) => status)).toEqual(expected.map((is) => (is ? "detected" : "untestable")));
      expect(classified.every(({ fault, test }) => !test || detects(testbed, test, [fault]))).toBe(true);
    });
    await fc.assert(property, runs(35));
  });

  it("are called redundant only when no test detects them, even if all are left to the proofs", async () => {
    tuneForTest({ randomTests: 0, guessedTests: 0, nearbyGates: 1, widerGates: 3, faultsPerCone: 4 });
    let redundant = 0;
    const property = fc.asyncProperty(testbeds(model, { inputs: 2 }), async (testbed) => {
      const tests = allTests(testbed);
      const faults = allFaults(testbed.netlist);
      const classified = await classifyFaults(testbed, faults, localContext(), {
        unlimited: unlimitedTestbed(testbed),
      });
      redundant += classified.filter(({ unlimited }) => unlimited === "untestable").length;
      expect(classified.map(({ status }) => status)).toEqual(
        faults.map((fault) => (tests.some((test) => detects(testbed, test, [fault])) ? "detected" : "untestable")),
      );
    });
    await fc.assert(property, runs(35));
    expect(redundant).toBeGreaterThan(20);
  });
});

describe("a window around a fault", () => {
  /** Counts the faults that it proves untestable, and those that are but that it cannot. */
  function expectSound(testbed, isTestable, reaches, counts) {
    const faults = allFaults(testbed.netlist);
    const expected = faults.map(isTestable);
    const front = new Wavefront(testbed.netlist, testbed.setup);
    for (const reach of reaches) {
      const prover = new FaultProver(testbed, front, "sat", DEFAULT_BUDGET);
      const proved = faults.map((fault) => prover.prove(fault, reach) === "untestable");
      expect(faults.filter((_, index) => proved[index] && expected[index])).toEqual([]);
      counts.proved += proved.filter(Boolean).length;
      counts.missed += proved.filter((is, index) => !is && !expected[index]).length;
    }
  }

  it.each(["stuck-at", "transition"])("rules out no %s fault that has a test, with unknown values about", (model) => {
    const counts = { proved: 0, missed: 0 };
    const property = fc.property(testbeds(model, { inputs: 2, flops: 1, gates: 16, unknowns: 2 }), (testbed) => {
      const tests = allTests(testbed);
      expectSound(testbed, (fault) => tests.some((test) => detects(testbed, test, [fault])), [1, 2, 3, 5], counts);
    });
    fc.assert(property, runs(40));
    expect(Math.min(counts.proved, counts.missed)).toBeGreaterThan(20);
  });

  it("lets out a change from unknown to known, which may come back in as a sure one", () => {
    // With f stuck at 1, e and thus o are 1 where they should be unknown, and y is 1 where it should be 0.
    const text = "INPUT(f)\nINPUT(u)\nOUTPUT(y)\ne = OR(f, u)\no = BUFF(e)\ny = AND(f, o)\n";
    const netlist = readBench(text, "return.bench");
    const setup = { ...defaultSetup(netlist), constraints: [{ source: 1, value: "X" }] };
    const testbed = { netlist, setup, model: "stuck-at" };
    const fault = { net: 0, pin: null, endpoint: null, level: 1 };
    expect(detects(testbed, { v1: "0X", v2: "0X" }, [fault])).toBe(true);
    const prover = new FaultProver(testbed, new Wavefront(netlist, setup), "sat", DEFAULT_BUDGET);
    expect(prover.prove(fault, 2)).not.toBe("untestable");
  });

  it("agrees with simulation of every vector on larger circuits, and is exact once it holds the whole cone", () => {
    const property = fc.property(randomCircuit({ inputs: 5, gates: 150, cells: true }), (netlist) => {
      const testbed = { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
      const simulator = new FaultSimulator(testbed);
      simulator.load(allVectors(netlist.inputs.length).map((vector) => ({ v1: vector, v2: vector })));
      const isTestable = (fault) => simulator.detects(fault) !== 0;
      const whole = { proved: 0, missed: 0 };
      expectSound(testbed, isTestable, [8, 30], { ...whole });
      expectSound(testbed, isTestable, [Infinity], whole);
      expect(whole.missed).toBe(0);
    });
    fc.assert(property, runs(15));
  });
});

describe("collapsing", () => {
  it("puts every fault in one class, whose members give the same responses", () => {
    const property = fc.property(testbeds("stuck-at"), (testbed) => {
      const { netlist } = testbed;
      const classes = equivalenceClasses(netlist);
      const sorted = (faults) => faults.map((fault) => JSON.stringify(fault)).sort();
      expect(sorted(classes.flat())).toEqual(sorted(allFaults(netlist)));
      const tests = allTests(testbed);
      const responses = (fault) => tests.map(({ v2 }) => faultyValues(netlist, v2, [fault]).ends).join();
      for (const members of classes) expect(new Set(members.map(responses)).size).toBe(1);
    });
    fc.assert(property, runs(35));
  });
});

describe("a budget that is spent", () => {
  it("leaves faults unknown", async () => {
    const netlist = readBench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = AND(a, b)\ny = OR(a, n)\n", "absorb.bench");
    const testbed = { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
    const results = await classifyFaults(
      testbed,
      faultList(netlist, "stuck-at"),
      localContext({ budget: { ...DEFAULT_BUDGET, shouldStop: () => true } }),
    );
    expect(new Set(results.map(({ status }) => status))).toEqual(new Set(["unknown"]));
  });
});

describe.skipIf(noBenchmarks)("the ISCAS-85 circuits", () => {
  it.each([
    ["c17", 22, 0],
    ["c432", 524, 4],
    ["c499", 758, 8],
    ["c880", 942, 0],
    ["c1355", 1574, 8],
    ["c1908", 1879, 9],
    ["c2670", 2747, 117],
    ["c3540", 3428, 137],
    ["c5315", 5350, 59],
    ["c6288", 7744, 34],
    ["c7552", 7550, 131],
  ])("%s has %i collapsed faults, %i of them redundant", async (name, faults, redundant) => {
    const netlist = readBench(readFileSync(benchFile(name), "utf8"), name);
    const testbed = { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
    const results = await classifyFaults(testbed, faultList(netlist, "stuck-at"), localContext());
    const count = (wanted) => results.filter(({ status }) => status === wanted).length;
    expect([count("detected"), count("untestable"), count("unknown")]).toEqual([faults - redundant, redundant, 0]);
  });
});
