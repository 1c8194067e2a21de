// Builds one cube after another, each for as many faults as can be added to it.

import type { Literal } from "../../logic/aig.js";
import type { Budget } from "../../run/budget.js";
import { statistics } from "../../run/statistics.js";
import { tuning } from "../../run/tuning.js";
import { CellSolver, type Outcome } from "../../sat/cells/solver.js";
import type { SparseCube } from "../../scan/pair-space.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { type Routes, routesOf } from "./routes.js";

export class RouteSearch {
  readonly routes: Routes;
  private readonly solver: CellSolver;

  constructor(
    testbed: GateTestbed,
    private readonly budget: Budget,
  ) {
    this.routes = routesOf(testbed);
    this.solver = new CellSolver(this.routes.formula);
  }

  /** See `CellSolver`. */
  get values(): Int8Array {
    return this.solver.values;
  }

  get obstacle(): readonly Literal[] {
    return this.solver.obstacle;
  }

  /** Starts a cube that keeps to the setup. False when none is found. */
  start(): boolean {
    this.solver.clear();
    return this.solver.add([this.routes.allowed], tuning.firstFaultConflicts) === "added";
  }

  /** False when a glance rules out the goals between these two places. */
  mayAdd(goals: readonly Literal[], start: number, end: number): boolean {
    const { solver } = this;
    for (let each = start; each < end; each++) if (solver.values[goals[each]] < 0) return false;
    for (let each = start; each < end; each++) if (!solver.isOpen(goals[each])) return false;
    return true;
  }

  add(goals: readonly Literal[], conflictLimit: number): Outcome {
    const { solver } = this;
    const { conflicts } = solver;
    const outcome = solver.add(goals, Math.min(conflictLimit, this.budget.conflictLimit));
    if (outcome !== "refuted") statistics.counts.satQueries++;
    statistics.counts.satConflicts += solver.conflicts - conflicts;
    return outcome;
  }

  cube(): SparseCube {
    return this.routes.sparseCube(this.solver.bits());
  }

  /** A cube that is likely to detect the fault. */
  guess(fault: GateFault): SparseCube | undefined {
    const isFound = this.start() && this.add(this.routes.goalsOf(fault), tuning.guessConflicts) === "added";
    return isFound ? this.cube() : undefined;
  }
}
