// Dynamic compaction: packs as many faults as it can into one cube. Each stays a goal of the solver, which may change
// how it tests them to make room for more.

import { noRests, type Rests, rest } from "../../../patterns/rests.js";
import type { Budget } from "../../../run/budget.js";
import { sharedNumbers } from "../../../run/relay.js";
import { tuning } from "../../../run/tuning.js";
import { spelledOut } from "../cube-lanes.js";
import type { GateTestbed } from "../faults.js";
import { RouteSearch } from "../route-search.js";
import type { GateTest } from "../test-word.js";
import { type FaultGoals, WAITING } from "./fault-goals.js";
import { isObstructed, noObstacles, type Obstacles, rememberObstacle } from "./obstacles.js";

export interface PackingLimits {
  /** Searches that may fail before a cube counts as full. */
  readonly failures: number;
  /** Conflicts in the search for a further fault. */
  readonly conflicts: number;
}

/** What all packers know of each fault. Cubes are counted by their turns. */
export interface PackingHistory {
  /** The turn by which the cube that it was last packed into has been simulated. */
  readonly packedUntil: Int32Array;
  readonly rests: Rests;
  readonly obstacles: Obstacles;
}

export const emptyHistory = (faultCount: number): PackingHistory => ({
  packedUntil: sharedNumbers(faultCount),
  rests: noRests(faultCount),
  obstacles: noObstacles(faultCount),
});

/** Faults are known by their place in the table. */
export class Packer {
  /** The faults that the cube is meant to detect. */
  packed: number[] = [];
  private readonly search: RouteSearch;
  private hasModel = false;
  private failuresLeft = 0;
  private turn = 0;
  private nextTurn = 0;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly goals: FaultGoals,
    private readonly history: PackingHistory,
    private readonly limits: PackingLimits,
    private readonly budget: Budget,
  ) {
    this.search = new RouteSearch(testbed, budget);
  }

  /** Begins a cube, which will have been simulated by `nextTurn`. */
  start(turn: number, nextTurn: number): void {
    [this.turn, this.nextTurn] = [turn, nextTurn];
    this.packed = [];
    this.failuresLeft = this.limits.failures;
  }

  /** Packs those that fit of the faults between these two places, in their order. */
  pack(open: Int32Array, start: number, end: number): void {
    const { search, turn } = this;
    const { literals, spans, states } = this.goals;
    const { packedUntil, rests, obstacles } = this.history;
    for (let place = start; place < end; place++) {
      const index = open[place];
      if (packedUntil[index] > turn) continue;
      if (this.packed.length === 0) this.packFirst(index);
      else if (this.failuresLeft <= 0) return;
      else if (rests.until[index] > turn || states[index] === WAITING) continue;
      else if (!search.mayAdd(literals, spans[2 * index], spans[2 * index + 1])) continue;
      else if (!isObstructed(obstacles, index, search.values)) this.packFurther(index);
    }
  }

  /** Undefined when the first fault has found none. */
  cube(): GateTest | undefined {
    return this.hasModel ? spelledOut(this.testbed, this.search.cube()) : undefined;
  }

  private packFirst(index: number): void {
    const { search, goals } = this;
    do {
      goals.makeCertain(index);
      this.hasModel = search.start() && search.add(goals.of(index), tuning.firstFaultConflicts) === "added";
    } while (!this.hasModel && goals.doubt(index));
    if (!this.hasModel) this.failuresLeft = 0;
    this.take(index);
  }

  private packFurther(index: number): void {
    const { search } = this;
    const { rests, obstacles } = this.history;
    const outcome = search.add(this.goals.of(index), this.limits.conflicts);
    if (outcome === "added") this.take(index);
    else if (outcome === "refuted") rememberObstacle(obstacles, index, search.obstacle);
    else {
      rest(rests, index, this.turn);
      this.failuresLeft = this.budget.shouldStop() ? 0 : this.failuresLeft - 1;
    }
  }

  private take(index: number): void {
    this.packed.push(index);
    this.history.packedUntil[index] = this.nextTurn;
  }
}
