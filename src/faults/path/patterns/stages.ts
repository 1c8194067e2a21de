// From path delay faults to a pattern set: find each fault's goal, compact the goals into cubes, and finish those.

import type { Arrangement } from "../../../patterns/arrange.js";
import type { Progress } from "../../../run/budget.js";
import type { Context } from "../../../run/context.js";
import { tuning } from "../../../run/tuning.js";
import { counting } from "../../../run/units.js";
import type { PathFault } from "../../../timing/path.js";
import { forEachFault } from "../fault-units.js";
import { compactGoals } from "./compacting.js";
import { finishPatterns, type GeneratedPatterns } from "./generate.js";
import { generationOf, type PatternRequest } from "./search.js";
import { shareValidators, type Target, TargetFinder, validatorsOf } from "./targets.js";

export async function generatePatterns(
  faults: readonly PathFault[],
  request: PatternRequest,
  arrangement: Arrangement,
  context: Context,
): Promise<GeneratedPatterns> {
  const module = import.meta.url;
  const credit =
    request.netlist.nets.length > tuning.smallCircuitNets ? tuning.refineReserve / faults.length : Infinity;
  const finding = { label: "Finding tests", task: targetingTask, module, shared: { ...request, credit } };
  const targets = shareValidators(await forEachFault(faults, finding, context));
  const goals = [...targets.flatMap(({ goal }) => goal ?? []), ...validatorsOf(targets)];
  const cubes = await compactGoals(goals, { ...request, keepsOpenBits: arrangement.fill === "x" }, context);
  context.progress("Filling and grading", 0);
  return finishPatterns(generationOf(request, context), arrangement, faults, targets, cubes);
}

/** `credit` is each fault's share of the reserve for improving non-robust tests. */
export function targetingTask(
  request: PatternRequest & { readonly credit: number },
  context: Context,
  progress: Progress,
): (faults: readonly PathFault[]) => Target[] {
  const generation = generationOf(request, context);
  return (faults) => {
    const finder = new TargetFinder(generation, request.credit * faults.length);
    return faults.map(counting(progress, (fault) => finder.targetOf(fault)));
  };
}
