// What 0.1.0 offered keeps working, and the files that it wrote keep opening. It wrote the fixtures: never edit them.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { isAtLeast } from "../src/simulation/test-class.js";
import { ROOT, robpath, robpathJson, scratchFolder } from "./support/cli.js";

const FOLDER = "test/fixtures/0.1.0";
const textOf = (name) => readFileSync(join(ROOT, FOLDER, name), "utf8");
const fixture = (name) => JSON.parse(textOf(`${name}.json`));
const released = fixture("index");
const built = (module) => import(join(ROOT, "dist", module));

/** Fields that hold one of several right answers, such as which test was picked. They must keep only their kind. */
const CHOICES = new Set(
  "test engine pattern patterns switching sequences propagation outputs states incompatibleFaults lowerBound".split(
    " ",
  ),
);
/** Test coverage now leaves out only redundant faults, so it can be lower than it was. */
const LOWERED = ".summary.testCoverage";
const kindOf = (value) => (Array.isArray(value) ? "list" : value === null ? "null" : typeof value);

/** Each place where `now` lacks something that `then` has. New fields are no difference. */
function losses(then, now, place = "") {
  if (kindOf(then) !== kindOf(now)) return [`${place}: ${JSON.stringify(then)} became ${JSON.stringify(now)}`];
  if (place === LOWERED && now <= then) return [];
  if (typeof then !== "object" || then === null) return then === now ? [] : [`${place}: ${then} became ${now}`];
  if (Array.isArray(then) && then.length !== now.length) return [`${place}: ${then.length} items became ${now.length}`];
  return Object.keys(then).flatMap((key) =>
    CHOICES.has(key) && !place.endsWith("circuit")
      ? lostFields(then[key], now[key], `${place}.${key}`)
      : losses(then[key], now[key], `${place}.${key}`),
  );
}

function lostFields(then, now, place) {
  if (kindOf(then) !== kindOf(now)) return [`${place}: ${kindOf(then)} became ${kindOf(now)}`];
  if (Array.isArray(then)) return then.length > 0 ? lostFields(then[0], now[0], `${place}.0`) : [];
  return kindOf(then) === "object" ? Object.keys(then).flatMap((key) => (key in now ? [] : `${place}.${key}`)) : [];
}

describe("release 0.1.0", () => {
  it.each(Object.entries(released.documents))("%s has the same JSON", (name, line) => {
    expect(losses(fixture(name), robpathJson(...line.split(" ")))).toEqual([]);
  });

  it.each(released.patterns)("$file opens whole and detects no less", ({ file, grade, patterns, detected }) => {
    const { summary, setup, paths } = robpathJson("grade", ...grade.split(" "), "--patterns", join(FOLDER, file));
    expect(summary.patterns).toBe(patterns);
    if (setup.scan !== "none") return expect(summary.detected).toBeGreaterThanOrEqual(detected);

    // These files leave wrong values in flip-flops, which 0.1.0 counted as detected. Each test still has its class.
    const faultsIn = (listed) => listed.flatMap(({ faults }) => faults);
    const then = faultsIn(fixture("patterns-path-none").paths);
    const weaker = faultsIn(paths).filter(
      (now, index) => then[index].pattern !== null && !isAtLeast(now.captured ?? now.class, then[index].class),
    );
    expect([faultsIn(paths).length, weaker]).toEqual([then.length, []]);
  });

  it.each(["json", "vec", "stil"])("a .%s file opens whole on a chip whose vectors have gained a bit", (kind) => {
    const [design, file] = ["edges.v", `patterns.${kind}`].map((name) => join(`${FOLDER}-chip`, name));
    const then = JSON.parse(readFileSync(join(ROOT, `${FOLDER}-chip/patterns.json`), "utf8"));
    const { circuit, summary } = robpathJson("grade", design, "--faults", "transition", "--patterns", file);
    expect([then.circuit.flops.length, circuit.flops.length]).toEqual([2, 3]);
    expect(summary.patterns).toBe(then.summary.patterns);
    expect(summary.detected).toBeGreaterThanOrEqual(then.summary.detected);
  });

  it.each(released.shards)("the shards of %s merge", (name) => {
    const shards = [1, 2].map((index) => join(FOLDER, `shard-${name}-${index}.json`));
    expect(losses(fixture(`merge-${name}`), robpathJson("merge", ...shards))).toEqual([]);
  });

  it("a .seq file keeps its header and its kinds of line", () => {
    const file = join(scratchFolder(), "now.seq");
    robpath(...released.sequence.split(" "), "-o", file);
    const parts = (text) => {
      const [header, steps] = text.split(/^(?=reset )(.*)/ms);
      return [header, new Set(steps.match(/[a-z]+/g))];
    };
    expect(parts(readFileSync(file, "utf8"))).toEqual(parts(textOf("sequence.seq")));
  });

  it.each(Object.entries(released.flags))("%s takes its flags", (command, flags) => {
    // Unknown flags are refused in the order given, before any value is looked at.
    const { stderr } = robpath(command, ...flags.split(" "), "--last-of-all");
    expect(stderr).toContain("has no option --last-of-all");
  });

  it("the modules keep their exports", async () => {
    expect(Object.keys(await built("index.js"))).toEqual(expect.arrayContaining(released.exports.robpath));
    expect(Object.keys(await built("bdd/index.js"))).toEqual(expect.arrayContaining(released.exports["robpath/bdd"]));
  });

  it("the library's functions keep their options and results", async () => {
    const { analyze, falsePaths, info, pairs, readCircuit } = await built("index.js");
    const circuit = await readCircuit(join(ROOT, "circuits/two-flop.bench"));
    const adder = await readCircuit(join(ROOT, "circuits/carry-skip.bench"), { format: "bench" });
    const path = ["x", "nx", "u4", "y"];
    const safe = pairs(circuit, path, { set: "safe" });
    const now = {
      circuit,
      info: info(circuit),
      analyze: analyze(circuit, { paths: [path], scan: "loc", constraints: { x: "X" } }),
      falsePaths: falsePaths(adder, { longest: 1 }),
      pairs: { ...safe, pairs: [...safe.pairs] },
    };
    expect(losses(fixture("library"), now)).toEqual([]);
    expect(now.info).toEqual(fixture("library").info);
  });
});
