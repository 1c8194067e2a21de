import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { robpath, scratchFolder } from "../support/cli.js";

const RUN = ["analyze", "circuits/multiplier4.bench", "--longest", "900"];

function shardsOf(run, count, folder = scratchFolder()) {
  return Array.from({ length: count }, (_, index) => {
    const file = join(folder, `${index + 1}.json`);
    expect(robpath(...run, "--shard", `${index + 1}/${count}`, "-o", file).status).toBe(0);
    return file;
  });
}

it("gives the same output on any number of threads", () => {
  const run = ["analyze", "circuits/adder32.bench", "--all", "--engine", "sat", "--scan", "loc", "--json"];
  const alone = robpath(...run, "--jobs", "1");
  expect(alone.status).toBe(0);
  expect(robpath(...run, "--jobs", "3")).toEqual(alone);
});

it("merges shards, in any order, into exactly the single run's output", () => {
  const files = shardsOf(RUN, 3).reverse();
  for (const format of [[], ["--json"], ["--csv"]])
    expect(robpath("merge", ...files, ...format)).toEqual(robpath(...RUN, ...format));
});

it("refuses missing, repeated, mismatched and damaged shards", () => {
  const [first, second] = shardsOf(RUN, 2);
  const other = join(scratchFolder(), "other.json");
  const refusal = (...files) => {
    const { status, stderr } = robpath("merge", ...files);
    expect(status).toBe(2);
    return stderr;
  };
  expect(refusal(first)).toMatch(/missing shard 2 of 2/);
  expect(refusal(first, second, first)).toMatch(/1\/2 is repeated/);
  robpath(...RUN, "--engine", "sat", "--shard", "2/2", "-o", other);
  expect(refusal(first, other)).toMatch(/other\.json: not from the same run/);
  const text = readFileSync(second, "utf8");
  for (const [damaged, message] of [
    [text.replace('"edge":"rise"', '"edge":"fall"'), /changed since/],
    [text.slice(0, 500), /not a whole JSON/],
    [text.replace('"shard": {"format":1', '"shard": {"format":9'), /format 9/],
  ]) {
    writeFileSync(other, damaged);
    expect(refusal(first, other)).toMatch(message);
  }
});

it("merges shards of format 1, as the first release wrote them", () => {
  const { status, stdout } = robpath(
    "merge",
    ...[1, 2].map((index) => `test/cli/fixtures/shard-format-1-${index}.json`),
    "--json",
  );
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ summary: { paths: 2, paired: 2 }, delays: { structural: 4 } });
});
