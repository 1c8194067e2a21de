// Patterns for stuck-at or transition faults: classify, compact, fill, and then grade the result as it leaves.

import { type Arrangement, arrangePatterns, rearranged } from "../../../patterns/arrange.js";
import { clockedPatterns } from "../../../patterns/clocked.js";
import type { Pattern } from "../../../patterns/pattern.js";
import type { Context } from "../../../run/context.js";
import { Random } from "../../../run/random.js";
import { isInShare, type Share } from "../../../run/units.js";
import { sourceRules } from "../../../scan/source-rules.js";
import type { Delays } from "../../../timing/delays.js";
import { unlimitedTestbed } from "../causes.js";
import { classifyFaults } from "../classify.js";
import { faultList, type GateFault, type GateTestbed } from "../faults.js";
import { firstDetections, UNDETECTED } from "../grade.js";
import { type GateTest, staticTest } from "../test-word.js";
import { type LongestPath, longestTestablePaths } from "../timing-aware.js";
import { type FaultResult, requireScan, testOf } from "./assess.js";
import { type CompactSet, compactSet, type TestableFault } from "./compact.js";
import { type Limits, limitsAt } from "./effort.js";
import { minimalBitCubes } from "./minimal-bits.js";
import { relaxTests } from "./relax.js";
import { sharedBits, type Tap } from "./shared-bits.js";

export interface GenerateOptions {
  readonly arrangement: Arrangement;
  /** A whole number; 1 by default. */
  readonly effort?: number;
  /** For transition faults: detect each along its longest testable path under these delays. */
  readonly delays?: Delays;
  /** For stuck-at faults: one fault to a pattern, with the fewest specified bits. */
  readonly minimalBits?: boolean;
  /** For a shard. It takes every n-th fault, since the faults that need patterns of their own are neighbours. */
  readonly share?: Share;
}

export interface SelfTestFigures {
  /** Of the bits that a test may choose, over all patterns before they are filled. */
  readonly freeShare: number;
  /** The patterns that are proved to have no shorter cube for their fault. */
  readonly provedMinimal: number;
  readonly generatorBits: readonly (readonly Tap[])[];
}

export interface GatePatternSet {
  readonly patterns: readonly Pattern[];
  readonly results: readonly FaultResult[];
  /** Detected faults that each need a pattern of their own. */
  readonly incompatible?: readonly GateFault[];
  readonly selfTest?: SelfTestFigures;
}

export async function generateGatePatterns(
  testbed: GateTestbed,
  options: GenerateOptions,
  context: Context,
): Promise<GatePatternSet> {
  requireScan(testbed);
  const { netlist, setup, model } = testbed;
  const { arrangement, delays, share } = options;
  const whole = limitsAt(options.effort ?? 1, netlist);
  const limits = share ? { ...whole, bound: { ...whole.bound, queries: 0 } } : whole;
  const faults = faultList(netlist, model).filter((_, place) => !share || isInShare(share, place));

  const classified = await classifyFaults(testbed, faults, context, { unlimited: unlimitedTestbed(testbed) });
  const detected = classified.flatMap(({ fault, test, ease }): TestableFault[] =>
    test ? [{ fault, test, ease }] : [],
  );

  const longest = new Map<GateFault, LongestPath>();
  if (delays) {
    const testable = detected.map(({ fault }) => fault);
    const paths = await longestTestablePaths(testbed, testable, { delays, conflicts: limits.pathConflicts }, context);
    for (const [index, { fault }] of detected.entries()) longest.set(fault, paths[index]);
  }
  const targetOf = (fault: GateFault): GateFault => {
    const along = longest.get(fault)?.found?.along;
    return along ? { ...fault, along } : fault;
  };
  const targets = detected.map(({ fault, test, ease }) => {
    return { fault: targetOf(fault), test: longest.get(fault)?.found?.test ?? test, ease };
  });

  const { cubes, incompatible, selfTest } = options.minimalBits
    ? sparseCubes(testbed, targets, limits, context)
    : await compactCubes(testbed, targets, limits, context, arrangement);
  context.progress("Filling and grading", 0);
  const unfilled = cubes.map(({ v1, v2 }): Pattern => (model === "transition" ? { v1, v2 } : { v: v1 }));
  const isFilled = arrangement.fill === "random" && !options.minimalBits;
  const arranged = isFilled
    ? rearranged(netlist, unfilled, arrangement)
    : arrangePatterns(netlist, setup, unfilled, arrangement);
  const patterns = neededWays(testbed, faults.map(targetOf), arranged);
  const first = firstDetections(testbed, faults.map(targetOf), patterns.map(testOf));
  const results = classified.map(({ fault, status, unlimited }, index): FaultResult => {
    const isDetected = first[index] !== UNDETECTED;
    if (status === (isDetected ? "untestable" : "detected")) {
      throw new Error(`grading contradicts the verdict '${status}' on ${JSON.stringify(fault)}`);
    }
    return isDetected
      ? { fault, status: "detected", pattern: first[index], longest: longest.get(fault) }
      : { fault, status, pattern: null, unlimited };
  });
  return { patterns, results, incompatible: await incompatible?.(), selfTest };
}

/** The tests with their clocks. Of several ways to clock a test, those that detect nothing new are left out. */
function neededWays(testbed: GateTestbed, faults: readonly GateFault[], tests: readonly Pattern[]): Pattern[] {
  const ways = clockedPatterns(testbed.netlist, testbed.setup, tests);
  return ways.every(({ length }) => length === 1) ? ways.flat() : neededPatterns(testbed, faults, ways.flat());
}

/** Drops the patterns that detect nothing new: first in reverse order, then in their own. */
export function neededPatterns(testbed: GateTestbed, faults: readonly GateFault[], all: readonly Pattern[]): Pattern[] {
  const firstComers = (patterns: readonly Pattern[]): Pattern[] => {
    const used = new Set(firstDetections(testbed, faults, patterns.map(testOf)));
    return patterns.filter((_, place) => used.has(place));
  };
  return firstComers(firstComers(all.toReversed()).reverse());
}

type Cubes = { readonly cubes: readonly GateTest[] } & Partial<Pick<CompactSet, "incompatible">> &
  Pick<GatePatternSet, "selfTest">;

/** The tests come filled at random, and rely on it. Any other fill gets the bits that no fault needs. */
async function compactCubes(
  testbed: GateTestbed,
  targets: readonly TestableFault[],
  limits: Limits,
  context: Context,
  arrangement: Arrangement,
): Promise<Cubes> {
  const { tests, incompatible } = await compactSet(testbed, targets, limits, context);
  const faults = targets.map(({ fault }) => fault);
  return { cubes: arrangement.fill === "random" ? tests : relaxTests(testbed, faults, tests), incompatible };
}

function sparseCubes(testbed: GateTestbed, targets: readonly TestableFault[], limits: Limits, context: Context): Cubes {
  const found = minimalBitCubes(
    testbed,
    targets.toSorted((one, other) => one.ease - other.ease),
    {
      conflicts: limits.cubeConflicts,
      budget: context.budget,
      progress: context.progress("Minimizing bits", targets.length),
    },
  );
  const cubes = found.map(({ cube }) => cube);
  const free = sourceRules(testbed.netlist, testbed.setup).flatMap(({ first }, source) =>
    first === "free" ? source : [],
  );
  const specified = cubes.reduce((sum, cube) => sum + cube.replaceAll("-", "").length, 0);
  return {
    cubes: cubes.map(staticTest),
    selfTest: {
      freeShare: 1 - specified / Math.max(1, cubes.length * free.length),
      provedMinimal: found.filter(({ isShortest }) => isShortest).length,
      generatorBits: sharedBits(
        cubes,
        free,
        context.budget.shouldStop() ? 0 : limits.sharingPasses,
        new Random(context.seed),
      ),
    },
  };
}
