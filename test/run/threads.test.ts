// On the built program, since a thread cannot load TypeScript.

import { describe, expect, it, onTestFinished } from "vitest";
import { contextOf } from "../../dist/api/compute.js";
import { collected, partsOf } from "../../dist/run/context.js";
import { Control } from "../../dist/run/control.js";
import { Pool } from "../../dist/run/pool.js";
import { relayParts, sharedNumbers, trackFor } from "../../dist/run/relay.js";
import { robpath } from "../support/cli.js";
import * as tasks from "./tasks.js";

const module = new URL("./tasks.js", import.meta.url).href;
const range = (length) => [...Array(length).keys()];
const jobOf = (task, shared, more) => ({ label: "", total: 0, module, task, shared, isHeavy: true, ...more });

function contextWith(threads) {
  const control = new Control();
  const pool = new Pool(threads, control.memory);
  onTestFinished(() => pool.close());
  return contextOf({}, { control, pool, seconds: () => 0, startStage() {}, poll() {}, tell() {} });
}

describe("the pool", () => {
  const meeting = (threads, more) =>
    jobOf(tasks.meetingTask, { arrivals: sharedNumbers(1), threads, ...more }, { units: range(threads) });

  it("has as many units going as it has threads, the caller's too, and keeps both threads and data", async () => {
    const [context, data] = [contextWith(3), { uses: 0 }];
    const first = await partsOf(meeting(3, { data }), context);
    const second = await partsOf(meeting(3, { data }), context);
    const threadsOf = (parts) => new Set(parts.map(({ thread }) => thread));
    expect(first.map(({ unit }) => unit)).toEqual([0, 1, 2]);
    expect([threadsOf(first).size, threadsOf(second), data.uses]).toEqual([3, threadsOf(first), 2]);
    expect(second.map(({ uses }) => uses)).toEqual([2, 2, 2]);
  });

  it("starts on a job that is set aside before its parts are asked for", async () => {
    const context = contextWith(2);
    await partsOf(meeting(2), context);
    const job = meeting(1);
    const parts = context.run({ ...job, isAside: true });
    await expect.poll(() => job.shared.arrivals[0], { timeout: 60_000 }).toBe(1);
    expect(await collected(parts)).toHaveLength(1);
  });

  it("throws what another thread has thrown, by its name", async () => {
    const failing = partsOf(meeting(2, { spared: tasks.thread }), contextWith(2));
    await expect(failing).rejects.toMatchObject({ name: "InputError", message: "not here" });
  });
});

describe("a relay", () => {
  const [turns, legs] = [60, 4];
  const relay = (runners, more) =>
    jobOf(tasks.relayTask, { track: trackFor(runners, legs), turns, passed: sharedNumbers(legs), ...more });

  it.each([
    [3, 1],
    [3, 2],
    [3, 3],
    [2, 4],
  ])("of %i runners on %i threads takes each leg in the order of the turns", async (runners, threads) => {
    const seen = (await relayParts(relay(runners), contextWith(threads))).flat();
    const expected = range(turns).map((turn) => ({ turn, before: Array(legs).fill(turn) }));
    expect(seen.sort((one, other) => one.turn - other.turn)).toEqual(expected);
  });

  it("does not wait for ever for a runner whose thread has died", async () => {
    await expect(relayParts(relay(2, { spared: tasks.thread }), contextWith(2))).rejects.toThrow("not here");
  });

  it.each([
    ["--faults", "transition"],
    ["--longest", "400"],
  ])("makes the same patterns for %s %s on any number of threads", (...flags) => {
    const tuned = ["--tune", "smallCircuitNets=0,runners=3,randomTests=0,quickFaultsPerUnit=1,aloneMilliseconds=0"];
    const [one, ...more] = ["1", "2", "3"].map((jobs) =>
      robpath("atpg", "circuits/multiplier4.bench", ...flags, ...tuned, "--json", "--jobs", jobs),
    );
    expect(JSON.parse(one.stdout).summary.patterns).toBeGreaterThan(6);
    expect(more).toEqual([one, one]);
  });
});
