import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { merge } from "../../src/index.js";
import { ROOT, robpath, robpathJson, scratchFolder } from "../support/cli.js";

const COUNTER = "circuits/scan-counter.v";

function shardsOf(run, count, folder = scratchFolder()) {
  return Array.from({ length: count }, (_, index) => {
    const file = join(folder, `${index + 1}.json`);
    const { status, stderr } = robpath("atpg", ...run, "--shard", `${index + 1}/${count}`, "-o", file);
    expect(status, stderr).toBe(0);
    return file;
  });
}

const verdicts = ({ summary: { detected, untestable, unknown, causes } }) => ({
  detected,
  untestable,
  unknown,
  causes,
});

describe("atpg in shards", () => {
  it.each(["--faults stuck-at", "--faults transition --scan loc", "--all --scan los"])(
    "detects with %s what the single run does, by fewer patterns than the shards have",
    async (flags) => {
      const run = [COUNTER, ...flags.split(" ")];
      const shards = shardsOf(run, 3);
      const stil = join(scratchFolder(), "merged.stil");
      const merged = robpathJson("merge", ...shards.toReversed(), "-o", stil);
      expect(verdicts(merged)).toEqual(verdicts(robpathJson("atpg", ...run)));
      expect(verdicts(robpathJson("grade", ...run, "--patterns", stil))).toEqual(verdicts(merged));
      const made = shards.flatMap((file) => JSON.parse(readFileSync(file, "utf8")).parts[0].patterns);
      expect(merged.patterns.length).toBeLessThan(made.length);
      expect(await merge(shards)).toEqual(merged);
    },
  );

  it("needs no file but the shards, whatever folders they read from", () => {
    const shards = [1, 2].map((index) => {
      const folder = scratchFolder();
      const [circuit, library, shard] = ["counter.v", "cells.lib", "shard.json"].map((name) => join(folder, name));
      copyFileSync(join(ROOT, COUNTER), circuit);
      copyFileSync(join(ROOT, "circuits/guide/cells.lib"), library);
      robpath("atpg", circuit, "--liberty", library, "--faults", "stuck-at", "--shard", `${index}/2`, "-o", shard);
      for (const file of [circuit, library]) rmSync(file);
      return shard;
    });
    expect(verdicts(robpathJson("merge", ...shards))).toEqual(
      verdicts(robpathJson("atpg", COUNTER, "--faults", "stuck-at")),
    );
  });

  it("refuses shards of different options, and sets that must be made as a whole", () => {
    const [first] = shardsOf([COUNTER, "--faults", "stuck-at"], 2);
    const [, second] = shardsOf([COUNTER, "--faults", "stuck-at", "--fill", "x"], 2);
    expect(robpath("merge", first, second).stderr).toMatch(/not from the same run/);
    for (const flags of ["multiple-stuck-at", "stuck-at --minimal-bits", "transition --timing-aware"]) {
      const { status, stderr } = robpath("atpg", COUNTER, "--faults", ...flags.split(" "), "--shard", "1/2");
      expect([status, stderr]).toEqual([2, expect.stringContaining("--shard does not go with --")]);
    }
  });
});
