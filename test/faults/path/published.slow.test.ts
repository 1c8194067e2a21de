import { describe, expect, it } from "vitest";
import { analyze, info, readCircuit } from "../../../src/index.js";
import { benchFile, noBenchmarks } from "../../support/benchmarks.js";

// From an independent textbook ROBDD. The "ten" rows of s298, s344, s444, s820, s953 and s1196 are also tables 1 and 2
// of Matrosova, Tychinskiy and Andreeva (2024).
// Circuit, selection, paths and categories, paths with a safe pair, sums of the four counts.
const ANALYSES = [
  ["s27", "all", [28, 24, 0, 2, 0, 2], 24, "300 278 254 254"],
  ["s27", "ten", [28, 24, 0, 2, 0, 2], 24, "300 278 254 254"],
  ["s298", "all", [231, 168, 1, 8, 18, 36], 166, "1763328 1839104 1629184 1627136"],
  ["s298", "ten", [146, 101, 1, 7, 13, 24], 99, "1310208 1349632 1271808 1269760"],
  ["s344", "all", [355, 301, 0, 19, 33, 2], 289, "316080128 350846976 287219712 280928256"],
  ["s344", "ten", [159, 119, 0, 16, 22, 2], 109, "207421440 212164608 181923840 178515968"],
  ["s386", "all", [207, 206, 1, 0, 0, 0], 206, "18364 24184 18120 18120"],
  ["s386", "ten", [139, 138, 1, 0, 0, 0], 138, "6580 8780 6476 6476"],
  ["s444", "all", [535, 312, 18, 45, 108, 52], 252, "283627520 296204288 232587264 216080384"],
  ["s444", "ten", [237, 148, 1, 23, 44, 21], 118, "164970496 161691648 139755520 132339712"],
  [
    "s641",
    "all",
    [1744, 841, 0, 302, 286, 315],
    788,
    "378365946697351168 389294124433408000 337891293873045504 325283576289427456",
  ],
  [
    "s641",
    "ten",
    [358, 156, 0, 73, 58, 71],
    148,
    "133135121363501056 132544408741478400 129911696868245504 128955121752080384",
  ],
  [
    "s713",
    "all",
    [21812, 826, 0, 1350, 1920, 17716],
    200,
    "400667741549232128 533120666816217088 333548841418620928 206999647334432768",
  ],
  [
    "s713",
    "ten",
    [658, 79, 0, 118, 133, 328],
    27,
    "80705837105938432 81045483119706112 76108194874654720 69805794224242688",
  ],
  ["s820", "all", [492, 487, 5, 0, 0, 0], 485, "62522880 64439296 57309184 57193984"],
  ["s820", "ten", [232, 230, 2, 0, 0, 0], 230, "34755072 36534784 33375232 33375232"],
  ["s953", "all", [1156, 1146, 10, 0, 0, 0], 1146, "714941329833984 779092035108864 704111569797120 704111569797120"],
  ["s953", "ten", [338, 336, 2, 0, 0, 0], 336, "536034467119104 561078421422080 534369093550080 534369093550080"],
  ["s1196", "all", [3098, 1571, 55, 399, 108, 965], 1544, "89367027712 80748765184 75654406144 75258961920"],
  ["s1196", "ten", [334, 164, 5, 22, 24, 119], 162, "38679117824 37803212800 35548921856 35546824704"],
  ["s1488", "all", [962, 916, 38, 3, 5, 0], 916, "265296 282408 231723 231723"],
  ["s1488", "ten", [344, 322, 19, 3, 0, 0], 322, "45356 48904 39373 39373"],
];
const SELECTIONS = { all: { all: true }, ten: { perEndpoint: 10, ties: true } };

describe.skipIf(noBenchmarks)("public circuits", () => {
  it.each(ANALYSES)("%s, %s", async (name, selection, categories, withSafePairs, sums) => {
    const { summary, paths } = analyze(await readCircuit(benchFile(name)), SELECTIONS[selection]);
    const sum = (set) => paths.reduce((total, { counts }) => total + BigInt(counts[set]), 0n);
    expect(Object.values(summary)).toEqual([...categories, 0]);
    expect(paths.filter(({ counts }) => counts.safe !== "0").length).toBe(withSafePairs);
    expect(["rise", "fall", "rob", "safe"].map(sum).join(" ")).toBe(sums);
  });

  it.each([
    ["s641", 71],
    ["s1423", 59],
    ["s9234", 51],
    ["c2670", 30],
    ["c5315", 47],
  ])("the longest non-robustly testable path of %s has %i gates", async (name, delay) => {
    const circuit = await readCircuit(benchFile(name));
    const { paths } = analyze(circuit, { longest: 1, testable: "non-robust", engine: "sat" });
    expect(paths.map((path) => path.delay)).toEqual([delay]);
  });

  it("c6288's paths are counted exactly, and its ROBDDs are given up within the budget", async () => {
    const circuit = await readCircuit(benchFile("c6288"));
    expect(2n * BigInt(info(circuit).paths)).toBe(197_886_883_476_589_874_476n);
    const [path] = analyze(circuit, { longest: 1, to: ["4591"], testable: "non-robust", engine: "sat" }).paths;
    const { summary } = analyze(circuit, { paths: [path.nets], engine: "bdd", nodeLimit: 5000 });
    expect(summary).toMatchObject({ paths: 1, unknown: 1 });
    expect(() => analyze(circuit, { all: true })).toThrow(/too many/);
  });
});
