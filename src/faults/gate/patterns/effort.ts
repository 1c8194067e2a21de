// What each level of effort allows, in one table. Every limit counts work, so that results do not depend on the clock.

import type { Netlist } from "../../../netlist/netlist.js";
import { tuning } from "../../../run/tuning.js";
import type { CompactionPlan } from "./compact.js";

export interface Limits extends CompactionPlan {
  /** Conflicts in the search for one fault's longest path. */
  readonly pathConflicts: number;
  /** Conflicts in the search for one cube with fewer bits. */
  readonly cubeConflicts: number;
  readonly sharingPasses: number;
  /** Conflicts on one fault before patterns are added to ease the proof for multiple faults. */
  readonly patience: number;
}

export function limitsAt(effort: number, netlist: Netlist): Limits {
  const isSmall = netlist.nets.length <= tuning.smallCircuitNets;
  return {
    rounds: effort * (isSmall ? 5 : 1),
    failures: (isSmall ? 100 : Math.max(40, netlist.nets.length / tuning.netsPerFailure)) * effort,
    conflicts: (isSmall ? 30 : 6) * effort,
    rareDetections: effort === 1 && !isSmall ? 4 : 24,
    coverSteps: 2000 * effort,
    bound: {
      queries: 100 + (isSmall ? 3000 : 2200) * effort,
      steps: isSmall ? Infinity : 1e6 + 1.5e7 * effort ** 2,
      conflicts: isSmall ? 100 : 1 + 10 * effort,
      reach: isSmall ? Infinity : tuning.boundGates,
    },
    pathConflicts: 30 + 300 * effort ** 2,
    cubeConflicts: 200 * effort ** 2,
    sharingPasses: effort * (isSmall ? 200 : 10),
    patience: 10 * Math.max(1, effort) ** 2,
  };
}
