import { onTestFinished } from "vitest";
import { TUNING_TABLE, tune } from "../../src/run/tuning.js";

/** Until the current test ends. */
export function tuneForTest(values) {
  tune(values);
  onTestFinished(() => tune(Object.fromEntries(Object.keys(values).map((name) => [name, TUNING_TABLE[name][0]]))));
}

/** Treats a small circuit as a large one. */
export const asRelayOf = (runners) => ({ smallCircuitNets: 0, runners, stretches: 5 });
