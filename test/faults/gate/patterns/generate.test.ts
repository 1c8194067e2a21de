import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gradeGatePatterns } from "../../../../src/faults/gate/patterns/assess.js";
import { generateGatePatterns } from "../../../../src/faults/gate/patterns/generate.js";
import { readBench } from "../../../../src/formats/bench.js";
import { DEFAULT_BUDGET } from "../../../../src/run/budget.js";
import { localContext } from "../../../../src/run/context.js";
import { defaultSetup, observedEndpoints } from "../../../../src/scan/setup.js";
import { classOfTest, isAtLeast, simulatePair } from "../../../../src/simulation/test-class.js";
import { unitDelays } from "../../../../src/timing/delays.js";
import { faultsOf } from "../../../../src/timing/path.js";
import { faultTiming } from "../../../../src/timing/path-delay.js";
import { benchFile, noBenchmarks } from "../../../support/benchmarks.js";
import { allPaths } from "../../../support/exhaustive.js";
import { runs } from "../../../support/random-circuit.js";
import { asRelayOf, tuneForTest } from "../../../support/tuning.js";
import { allTests, detects, testbeds, testOfPattern } from "../oracle.js";

const generate = (testbed, { fill = "random", budget = DEFAULT_BUDGET, seed = 1, ...options } = {}) =>
  generateGatePatterns(
    testbed,
    { arrangement: { fill, order: true, seed: 1 }, ...options },
    localContext({ budget, seed }),
  );
const published = (name) => {
  const netlist = readBench(readFileSync(benchFile(name), "utf8"), name);
  return { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
};

describe.each(["stuck-at", "transition"])("patterns for %s faults", (model) => {
  it.each([1, 3])("from %i runners detect every testable fault, with any fill and effort", async (runners) => {
    if (runners > 1) tuneForTest({ ...asRelayOf(runners), randomTests: 0, laneVoters: 3 });
    const fills = fc.constantFrom("random", "0", "1", "quiet", "x");
    const property = fc.asyncProperty(
      testbeds(model, { inputs: 2 }),
      fills,
      fc.nat(2),
      async (testbed, fill, effort) => {
        const tests = allTests(testbed);
        const { patterns, results, incompatible } = await generate(testbed, { fill, effort });
        for (const { fault, status, pattern } of results) {
          if (status === "detected") expect(detects(testbed, testOfPattern(patterns[pattern]), [fault])).toBe(true);
          else expect([status, tests.some((test) => detects(testbed, test, [fault]))]).toEqual(["untestable", false]);
        }
        if (fill !== "x") for (const pattern of patterns) expect(tests).toContainEqual(testOfPattern(pattern));
        const together = tests.map((test) => incompatible.filter((fault) => detects(testbed, test, [fault])).length);
        expect(Math.max(0, ...together)).toBeLessThanOrEqual(1);
        expect(incompatible.length).toBeLessThanOrEqual(patterns.length);
      },
    );
    await fc.assert(property, runs(runners > 1 ? 45 : 70));
  });

  it("are graded as by exhaustive search", async () => {
    const property = fc.asyncProperty(testbeds(model, { inputs: 2 }), async (testbed) => {
      const tests = allTests(testbed);
      const some = tests.filter((_, index) => index % 5 === 1);
      const results = await gradeGatePatterns(
        testbed,
        model === "transition" ? some : some.map(({ v1 }) => ({ v: v1 })),
        localContext(),
      );
      for (const { fault, status, pattern } of results) {
        const first = some.findIndex((test) => detects(testbed, test, [fault]));
        const missed = tests.some((test) => detects(testbed, test, [fault])) ? "undetected" : "untestable";
        expect([status, pattern]).toEqual(first < 0 ? [missed, null] : ["detected", first]);
      }
    });
    await fc.assert(property, runs(40));
  });
});

describe("timing-aware patterns", () => {
  it("test each fault along the longest path that exhaustive search finds", async () => {
    const fills = fc.constantFrom("random", "0");
    const property = fc.asyncProperty(
      testbeds("transition", { inputs: 2, gates: 7 }),
      fc.nat(99),
      fills,
      async (testbed, salt, fill) => {
        const { netlist, setup } = testbed;
        const unit = unitDelays(netlist);
        const delays = { ...unit, arcs: unit.arcs.map((delay, arc) => delay * (1 + (((arc + salt) ** 2 % 11) % 5))) };
        const observed = observedEndpoints(netlist, setup);
        const pathFaults = allPaths(netlist).flatMap((path) => (observed[path.endpoint] ? faultsOf(path) : []));
        const testedBy = (test) => {
          const simulation = simulatePair(netlist, test);
          return pathFaults.filter((each) => isAtLeast(classOfTest(netlist, each, simulation), "non-robust"));
        };
        const delayThrough = ({ net, pin, endpoint, level }, { path, edge }) => {
          const step = path.nets.indexOf(net);
          const isOnBranch = pin
            ? path.nets[step + 1] === pin.gate && path.pins[step] === pin.pin
            : (endpoint ?? path.endpoint) === path.endpoint;
          const levels = path.nets.map((each) => (each === net ? 1 - level : null));
          return step >= 0 && isOnBranch ? faultTiming(delays, { path, edge, levels }).delay : -Infinity;
        };
        const longestBy = (fault, tests) =>
          tests
            .flatMap(({ test, tested }) => (tested.length > 0 && detects(testbed, test, [fault]) ? tested : []))
            .reduce((most, each) => Math.max(most, delayThrough(fault, each)), -Infinity);

        const everyTest = allTests(testbed).map((test) => ({ test, tested: testedBy(test) }));
        const { patterns, results } = await generate(testbed, { delays, fill });
        for (const { fault, pattern, longest } of results.filter(({ status }) => status === "detected")) {
          const expected = longestBy(fault, everyTest);
          expect([longest.found?.delay ?? -Infinity, longest.isProved]).toEqual([expected, true]);
          expect(longestBy(fault, [{ test: patterns[pattern], tested: testedBy(patterns[pattern]) }])).toBe(expected);
        }
      },
    );
    await fc.assert(property, runs(40));
  });
});

describe("minimal-bit patterns", () => {
  const fillings = (vector, free) =>
    free.reduce(
      (vectors, source) =>
        vector[source] === "X"
          ? vectors.flatMap((each) => ["0", "1"].map((bit) => [...each].with(source, bit).join("")))
          : vectors,
      [vector],
    );

  it("detect their faults under every filling, are shortest for one of them, and fit the generator", async () => {
    const property = fc.asyncProperty(testbeds("stuck-at", { inputs: 3, flops: 1 }), async (testbed) => {
      const { patterns, results, selfTest } = await generate(testbed, { minimalBits: true, fill: "x" });
      const free = selfTest.generatorBits.flat().map(({ source }) => source);
      const allowed = allTests(testbed).map(({ v1 }) => v1);
      const isTest = (v, fault) =>
        detects(testbed, testOfPattern({ v }), [fault]) && fillings(v, free).every((each) => allowed.includes(each));
      const size = (vector) => free.filter((source) => vector[source] !== "X").length;
      const cubes = free.reduce(
        (all, source) => all.flatMap((each) => [each, [...each].with(source, "X").join("")]),
        allowed,
      );
      for (const { fault, pattern } of results.filter(({ status }) => status === "detected")) {
        for (const v of fillings(patterns[pattern].v, free)) expect(isTest(v, fault)).toBe(true);
      }
      for (const { v } of patterns) {
        const shorter = [...new Set(cubes)].filter((cube) => size(cube) < size(v));
        expect(results.some(({ fault }) => isTest(v, fault) && !shorter.some((cube) => isTest(cube, fault)))).toBe(
          true,
        );
        for (const taps of selfTest.generatorBits) {
          const levels = taps.flatMap(({ source, inverted }) => (v[source] === "X" ? [] : v[source] ^ inverted));
          expect(new Set(levels).size).toBeLessThanOrEqual(1);
        }
      }
      expect(selfTest.provedMinimal).toBe(patterns.length);
    });
    await fc.assert(property, runs(40));
  });
});

describe("a run that is stopped", () => {
  it.each([1, 2])("with %i runners ends in order at whichever poll that happens", async (runners) => {
    if (runners > 1) tuneForTest(asRelayOf(runners));
    const netlist = readBench(readFileSync("circuits/carry-skip.bench", "utf8"), "carry-skip");
    const testbed = { netlist, setup: defaultSetup(netlist), model: "stuck-at" };
    for (let polls = 0, asked = 1; asked > polls; polls++) {
      asked = 0;
      const { results } = await generate(testbed, {
        budget: { ...DEFAULT_BUDGET, shouldStop: () => asked++ >= polls },
      });
      expect(results.filter(({ status, pattern }) => (status === "detected") !== (pattern !== null))).toEqual([]);
    }
  });

  it("still detects all that it calls detected", async () => {
    const property = fc.asyncProperty(
      testbeds("stuck-at"),
      fc.nat(30),
      fc.boolean(),
      async (testbed, polls, minimalBits) => {
        let asked = 0;
        const { patterns, results } = await generate(testbed, {
          minimalBits,
          budget: { ...DEFAULT_BUDGET, shouldStop: () => asked++ >= polls },
        });
        for (const { fault, status, pattern } of results.filter(({ status }) => status !== "unknown")) {
          const tests = status === "detected" ? [testOfPattern(patterns[pattern])] : allTests(testbed);
          expect(tests.some((test) => detects(testbed, test, [fault]))).toBe(status === "detected");
        }
      },
    );
    await fc.assert(property, runs(40));
  });
});

describe.skipIf(noBenchmarks)("public circuits", () => {
  it("c17 gets 4 patterns whatever the seed", async () => {
    for (let seed = 0; seed < 30; seed++) {
      expect((await generate(published("c17"), { seed })).patterns).toHaveLength(4);
    }
  });

  it.each([
    ["c432", 41],
    ["c499", 52],
    ["c880", 29],
  ])("%s gets at most the %i patterns that Flores published", async (name, most) => {
    expect((await generate(published(name))).patterns.length).toBeLessThanOrEqual(most);
  });

  it("c880 has more free bits and a narrower generator than Flores published", async () => {
    const { selfTest } = await generate(published("c880"), { minimalBits: true });
    expect(selfTest.freeShare).toBeGreaterThan(0.838);
    expect(selfTest.generatorBits.length).toBeLessThanOrEqual(29);
  });
});
