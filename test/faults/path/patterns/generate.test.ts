import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { countDetected } from "../../../../src/faults/path/patterns/count-detected.js";
import { conformPatterns } from "../../../../src/patterns/applicable.js";
import { FILLS } from "../../../../src/patterns/fill.js";
import { DEFAULT_BUDGET } from "../../../../src/run/budget.js";
import { defaultSetup, observedEndpoints } from "../../../../src/scan/setup.js";
import { replaySequence } from "../../../../src/sequential/sequence.js";
import { nextState } from "../../../../src/simulation/simulate.js";
import { classOfTest, isAtLeast, sensitizes, simulatePair } from "../../../../src/simulation/test-class.js";
import { benchFile, noBenchmarks } from "../../../support/benchmarks.js";
import { applicablePairs, bestClassOver } from "../../../support/exhaustive.js";
import { randomCircuit, runs } from "../../../support/random-circuit.js";
import { withSetup } from "../../../support/random-setup.js";
import { asRelayOf, tuneForTest } from "../../../support/tuning.js";
import { benchAt, generate } from "./generating.js";

const circuits = randomCircuit({ inputs: 3, flops: 2, gates: 7, cells: true, unknowns: 1 });
const setups = withSetup(circuits, { constrained: true });
const fills = fc.constantFrom(...FILLS);
const upToRobust = (found) => (found === "single-path" ? "robust" : (found ?? "untestable"));
const switches = ({ v1, v2 }) => [...v1].filter((bit, source) => bit !== v2[source]).length;

function expectBestTests({ netlist, setup, faults, patterns, outcomes }, pairs) {
  const best = bestClassOver(netlist, pairs);
  const observed = observedEndpoints(netlist, setup);
  faults.forEach((fault, index) => {
    const { detection, isSettled } = outcomes[index];
    expect(isSettled).toBe(true);
    expect(upToRobust(detection?.class)).toBe(observed[fault.path.endpoint] ? upToRobust(best(fault)) : "untestable");
    if (detection)
      expect(classOfTest(netlist, fault, simulatePair(netlist, patterns[detection.pattern]))).toBe(detection.class);
  });
}

describe("generating patterns", () => {
  it.each([1, 3])(
    "with %i runners gives each fault its best class, by pairs that the setup applies",
    async (runners) => {
      if (runners > 1) tuneForTest({ ...asRelayOf(runners), easyFillConflicts: 0 });
      await fc.assert(
        fc.asyncProperty(setups, fills, fc.constantFrom("auto", "bdd"), async ([netlist, setup], fill, engine) => {
          const result = await generate(netlist, setup, { fill, engine });
          const pairs = applicablePairs(netlist, setup);
          expectBestTests(result, pairs);
          expect(conformPatterns(netlist, setup, result.patterns, (_, cause) => new Error(cause))).toEqual(
            result.patterns,
          );
          if (fill !== "x") for (const pattern of result.patterns) expect(pairs).toContainEqual(pattern);
        }),
        runs(runners > 1 ? 40 : 100),
      );
    },
  );

  it("keeps to the states that reset leads to without scan", async () => {
    await fc.assert(
      fc.asyncProperty(randomCircuit({ inputs: 2, flops: 3, gates: 7, cells: true }), fills, async (netlist, fill) => {
        const setup = { ...defaultSetup(netlist), scan: "none" };
        const pairs = applicablePairs(netlist, setup);
        const from = (state) => pairs.filter(({ v1 }) => v1.endsWith(state));
        const states = new Set([setup.reset]);
        for (const state of states) for (const { v1 } of from(state)) states.add(nextState(netlist, v1));
        const result = await generate(netlist, setup, { fill });
        expectBestTests(result, [...states].flatMap(from));
        for (const { v1, v2, sequence } of result.patterns) {
          expect(replaySequence(netlist, setup, sequence).slice(-2)).toEqual([v1, v2]);
        }
      }),
      runs(25),
    );
  });

  it("with adjacent pairs, gives each fault the best of its path's R_rob, and goes back under enhanced scan", async () => {
    await fc.assert(
      fc.asyncProperty(setups, fills, async ([netlist, setup], fill) => {
        const { faults, patterns, outcomes } = await generate(netlist, setup, { fill, adjacent: true });
        const adjacent = applicablePairs(netlist, setup)
          .filter((pair) => switches(pair) === 1)
          .map((pair) => simulatePair(netlist, pair));
        const observed = observedEndpoints(netlist, setup);
        faults.forEach((fault, index) => {
          const { path } = fault;
          for (const pair of observed[path.endpoint] ? adjacent : []) {
            const ends = [pair.first, pair.second].map(
              (vector) => sensitizes(netlist, path, vector) && vector.value(path.nets.at(-1)),
            );
            const reached = classOfTest(netlist, fault, pair);
            if (!reached || !ends.includes(0) || !ends.includes(1)) continue;
            expect(isAtLeast(outcomes[index].detection?.class, reached)).toBe(true);
          }
        });
        patterns.forEach((pattern, index) => {
          if (fill !== "x") expect(switches(pattern)).toBe(1);
          if (setup.scan === "enhanced") expect(patterns[index ^ 1]).toEqual({ v1: pattern.v2, v2: pattern.v1 });
        });
      }),
      runs(70),
    );
  });

  it("prefers the pair of R_safe where R_rob has another", async () => {
    const netlist = benchAt("circuits/glitch.bench");
    const { faults, outcomes } = await generate(netlist, undefined, { adjacent: true, fill: "1" });
    const late = faults.flatMap(({ path }, index) =>
      netlist.nets[path.nets[1]].name === "late" ? outcomes[index] : [],
    );
    expect(late.map(({ detection }) => detection.class)).toEqual(["single-path", "single-path"]);
  });

  it("keeps the tests found, and claims nothing of the rest, whenever the budget runs out", async () => {
    const netlist = benchAt("circuits/carry-skip.bench");
    const whole = await generate(netlist);
    for (const polls of [0, 30, 300, 900, 1500]) {
      let left = polls;
      const { outcomes } = await generate(netlist, undefined, {
        budget: { ...DEFAULT_BUDGET, shouldStop: () => left-- <= 0 },
      });
      outcomes.forEach(({ detection, isSettled }, index) => {
        if (isSettled) expect(upToRobust(detection?.class)).toBe(upToRobust(whole.outcomes[index].detection?.class));
      });
      if (polls <= 30) expect(outcomes.some(({ isSettled }) => !isSettled)).toBe(true);
    }
  });

  it.skipIf(noBenchmarks)("tests all 3,581 robustly testable faults of s1196, several to a pattern", async () => {
    const set = await generate(benchAt(benchFile("s1196")));
    expect(countDetected(set, "robust")).toEqual({ count: 3581n, isExact: true });
    expect(set.patterns.length).toBeLessThan(3581 / 3);
  });
});
