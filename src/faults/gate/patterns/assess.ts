// What a set of patterns does for stuck-at or transition faults.

import { firstVector, lastVector, type Pattern } from "../../../patterns/pattern.js";
import type { Context } from "../../../run/context.js";
import { InputError } from "../../../run/input-error.js";
import { unlimitedTestbed } from "../causes.js";
import { classifyFaults, type FaultStatus } from "../classify.js";
import { faultList, type GateFault, type GateTestbed } from "../faults.js";
import { firstDetections, UNDETECTED } from "../grade.js";
import type { GateTest } from "../test-word.js";
import type { LongestPath } from "../timing-aware.js";
import { asScanned, firstShowings } from "./from-reset.js";

export interface FaultResult {
  readonly fault: GateFault;
  /** An `undetected` fault has a test, but not among the patterns. */
  readonly status: "detected" | "undetected" | "untestable" | "unknown";
  /** The first pattern that detects it, along its longest path if it has one. */
  readonly pattern: number | null;
  readonly longest?: LongestPath;
  /** See `ClassifiedFault`. */
  readonly unlimited?: FaultStatus;
}

export const testOf = (pattern: Pattern): GateTest => ({
  v1: firstVector(pattern),
  v2: lastVector(pattern),
  masked: pattern.masked,
  clocks: pattern.clocks,
  halfCycle: pattern.halfCycle,
});

/** Without scan a fault acts in every cycle from reset on, which one or two vectors do not model. */
export function requireScan({ netlist, setup, model }: GateTestbed): void {
  if (setup.scan === "none" && netlist.flops.length > 0) {
    const grading = "without it, 'grade' simulates single faults under a sequence of your own";
    throw new InputError(`${model} faults need scan: use \`scan\` enhanced, loc or los; ${grading}`);
  }
}

/** Faults that the patterns miss are classified, to tell those that no pattern could detect. */
export async function gradeGatePatterns(
  testbed: GateTestbed,
  patterns: readonly Pattern[],
  context: Context,
): Promise<FaultResult[]> {
  const faults = faultList(testbed.netlist, testbed.model);
  const scanned = asScanned(testbed);
  const { first, isWhole } =
    scanned === testbed
      ? { first: firstDetections(testbed, faults, patterns.map(testOf), patterns), isWhole: true }
      : firstShowings(testbed, faults, patterns, context);
  const missed = faults.filter((_, index) => first[index] === UNDETECTED);

  const classified = await classifyFaults(scanned, missed, context, {
    label: "Classifying missed faults",
    unlimited: unlimitedTestbed(scanned),
  });
  let next = 0;
  return faults.map((fault, index) => {
    if (first[index] !== UNDETECTED) return { fault, status: "detected", pattern: first[index] };
    const { status, unlimited } = classified[next++];
    return {
      fault,
      status: status !== "detected" ? status : isWhole ? "undetected" : "unknown",
      pattern: null,
      unlimited,
    };
  });
}
