// Removes patterns whose goals the others meet too, as filling and later patterns often make them.

import { lowestLane } from "../../../simulation/parallel.js";
import { TEST_CLASSES } from "../../../simulation/test-class.js";
import type { TargetedCube } from "./compact.js";
import { isPlain } from "./goal-table.js";
import { PairLanes } from "./pair-lanes.js";
import { FaultList } from "./rows.js";
import type { Generation } from "./search.js";

/** The patterns that are needed, in their order. */
export function prune(generation: Generation, patterns: readonly TargetedCube[]): TargetedCube[] {
  const { netlist, setup } = generation;
  const lanes = new PairLanes(netlist, setup);
  const pinned = patterns.filter(({ goals }) => !goals.every((goal) => isPlain(generation, goal)));
  const plainGoals = patterns.flatMap(({ goals }) => goals.filter((goal) => isPlain(generation, goal)));

  const faults = new FaultList(
    lanes.rows,
    plainGoals.map(({ fault }) => fault),
  );
  const ranks = plainGoals.map((goal) => TEST_CLASSES.indexOf(goal.class));

  /** Gives each goal to the first pattern that meets it, and keeps those that got any. */
  const firstComers = (optional: readonly TargetedCube[]): TargetedCube[] => {
    const queue = [...pinned, ...optional];
    const used = new Set<TargetedCube>();
    let left = [...plainGoals.keys()];
    for (const start of lanes.blocks(queue)) {
      left = left.filter((goal) => {
        const detecting = lanes.detecting(faults, goal, ranks[goal]);
        if (detecting !== 0) used.add(queue[start + lowestLane(detecting)]);
        return detecting === 0;
      });
    }
    return optional.filter((pattern) => used.has(pattern));
  };

  const kept = new Set(pinned);
  const richestFirst = patterns
    .filter((pattern) => !kept.has(pattern))
    .sort((first, second) => second.goals.length - first.goals.length);
  for (const pattern of firstComers(firstComers(richestFirst).reverse())) kept.add(pattern);
  return patterns.filter((pattern) => kept.has(pattern));
}
