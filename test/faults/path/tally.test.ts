import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { CATEGORIES } from "../../../src/faults/path/path-graphs.js";
import { sweptGroups, tallyBySweeps } from "../../../src/faults/path/sweep/tally.js";
import { tallyCategories } from "../../../src/faults/path/tally.js";
import { readBench } from "../../../src/formats/bench.js";
import { DEFAULT_BUDGET } from "../../../src/run/budget.js";
import { tune, tuning } from "../../../src/run/tuning.js";
import { countPaths } from "../../../src/timing/path-count.js";
import { benchFile, noBenchmarks } from "../../support/benchmarks.js";
import { allPaths } from "../../support/exhaustive.js";
import { randomCircuit, runs } from "../../support/random-circuit.js";
import { exhaustiveSets } from "./path-sets.js";

const NONE = Object.fromEntries(CATEGORIES.map((category) => [category, 0n]));
const total = (tally) => Object.values(tally).reduce((sum, count) => sum + count);

function tallyOf(netlist, paths) {
  const tally = { ...NONE };
  for (const { category } of paths.map(exhaustiveSets(netlist))) tally[category]++;
  return tally;
}

/** Each stage reads the one before on both pins of an XOR, which doubles the paths. */
const doubling = (stages) => Array.from({ length: stages }, (_, i) => `n${i + 1} = XOR(n${i}, n${i})`).join("\n");

test.each(["bdd", "sat", "auto"])("the %s engine agrees with simulating every vector, under any filter", (choice) => {
  fc.assert(
    fc.property(randomCircuit({ flops: 2, gates: 8, cells: true }), fc.nat(), fc.nat(3), (netlist, pick, kind) => {
      const [source, net, endpoint] = [netlist.inputs, netlist.nets, netlist.endpoints].map(
        ({ length }) => pick % length,
      );
      const [filter, admits] = [
        [{}, () => true],
        [{ from: [source] }, (path) => path.nets[0] === source],
        [{ through: [{ net }] }, (path) => path.nets.includes(net)],
        [{ to: [endpoint] }, (path) => path.endpoint === endpoint],
      ][kind];
      const paths = allPaths(netlist).filter(admits);
      let reported = 0;
      const tally = tallyCategories(netlist, filter, choice, DEFAULT_BUDGET, (amount) => (reported += amount));
      expect(tally).toEqual(tallyOf(netlist, paths));
      expect(reported).toBe(paths.length);
      if (choice === "sat") return;
      // So few nodes leave some groups of endpoints to the walk, where SAT settles them.
      const budget = choice === "auto" && pick % 2 ? { ...DEFAULT_BUDGET, nodeLimit: 8 } : DEFAULT_BUDGET;
      const swept = tallyBySweeps(netlist, filter, sweptGroups(netlist, filter).flat(), choice, budget);
      expect(CATEGORIES.map((category) => BigInt(swept[category] ?? 0))).toEqual(Object.values(tally));
    }),
    runs(120),
  );
});

test("a sweep agrees with SAT where some nets are unknown", () => {
  const property = fc.property(randomCircuit({ flops: 2, gates: 14, cells: true, unknowns: 2 }), (netlist) => {
    const swept = tallyBySweeps(netlist, {}, sweptGroups(netlist, {}).flat(), "bdd", DEFAULT_BUDGET);
    const walked = tallyCategories(netlist, {}, "sat", DEFAULT_BUDGET);
    expect(CATEGORIES.map((category) => BigInt(swept[category] ?? 0))).toEqual(Object.values(walked));
  });
  fc.assert(property, runs(100));
});

test.each(["bdd", "sat"])("the %s engine settles all that lies behind a blocked prefix at once", (choice) => {
  const text = `INPUT(a)\nINPUT(b)\nOUTPUT(n80)\nnb = NOT(b)\nn0 = AND(a, b, nb)\n${doubling(80)}`;
  const tally = tallyCategories(readBench(text, "blocked.bench"), { from: [0] }, choice, DEFAULT_BUDGET);
  expect(tally).toEqual({ ...NONE, false: 2n ** 80n });
});

test("the paths that time did not reach are unknown", () => {
  const netlist = readBench(`INPUT(n0)\nOUTPUT(n80)\n${doubling(80)}`, "doubling.bench");
  let polls = 0;
  const tally = tallyCategories(netlist, {}, "bdd", { ...DEFAULT_BUDGET, shouldStop: () => ++polls > 500 });
  expect(tally["fall-only"]).toBeGreaterThan(0n);
  expect(tally.unknown).toBe(2n ** 80n - tally["fall-only"]);
});

test("a deep circuit does not overflow the stack", () => {
  const chain = Array.from({ length: 15_000 }, (_, i) => `n${i + 1} = AND(n${i}, b)`).join("\n");
  const netlist = readBench(`INPUT(n0)\nINPUT(b)\nOUTPUT(n15000)\n${chain}`, "deep.bench");
  expect(tallyCategories(netlist, { from: [0] }, "bdd", DEFAULT_BUDGET)).toEqual({ ...NONE, paired: 1n });
});

describe.skipIf(noBenchmarks)("public circuits", () => {
  const read = (name) => readBench(readFileSync(benchFile(name), "utf8"), name);

  test("s1196 equals an independent ROBDD package", () => {
    const expected = { ...NONE, paired: 1571n, unpaired: 55n, "rise-only": 399n, "fall-only": 108n, false: 965n };
    expect(tallyCategories(read("s1196"), {}, "bdd", DEFAULT_BUDGET)).toEqual(expected);
  });

  test("a race between two variable orders leaves the counts as they are", () => {
    const { sweptRivalNodes } = tuning;
    onTestFinished(() => tune({ sweptRivalNodes }));
    tune({ sweptRivalNodes: 0 });
    const netlist = read("c880");
    const swept = tallyBySweeps(netlist, {}, sweptGroups(netlist, {}).flat(), "bdd", DEFAULT_BUDGET);
    const walked = tallyCategories(netlist, {}, "sat", DEFAULT_BUDGET);
    expect(CATEGORIES.map((category) => BigInt(swept[category] ?? 0))).toEqual(Object.values(walked));
  });

  test("the top bit of a multiplier ends within its node limit, with every path accounted for", () => {
    const netlist = read("c6288");
    const filter = { from: [0], to: [31] };
    const tally = tallyCategories(netlist, filter, "bdd", { ...DEFAULT_BUDGET, nodeLimit: 2000 });
    expect(tally.unknown).toBeGreaterThan(0n);
    expect(total(tally)).toBe(countPaths(netlist, filter));
  });
});
