// Dynamic compaction, as a relay. In each turn a pattern starts from the hardest goal that is left, and takes on every
// further goal that SAT can meet along with it, from one stretch of the table in each leg.

import { leaveOpen } from "../../../patterns/fill.js";
import { noRests, type Rests, rest } from "../../../patterns/rests.js";
import type { Progress } from "../../../run/budget.js";
import { type Runner, sharedNumbers, stretchesFor, stretchesOf, type Track, trackFor } from "../../../run/relay.js";
import { tuning } from "../../../run/tuning.js";
import type { Test } from "../../../scan/setup.js";
import { LANES, lowestLane } from "../../../simulation/parallel.js";
import type { Goal } from "./goal.js";
import type { GoalTable } from "./goal-table.js";
import { GrowingCube } from "./growing-cube.js";
import type { PairLanes } from "./pair-lanes.js";

/** A test with open bits, which meets its goals however they are filled. */
export interface TargetedCube extends Test {
  readonly goals: Goal[];
}

export interface TurnCube extends TargetedCube {
  readonly turn: number;
}

/**
 * Groups that can be compacted apart. An adjacent pair serves one source; any other goals stay together, since
 * cutting them in two already costs over a tenth more patterns.
 */
export function groupsOf(goals: readonly Goal[], adjacent: boolean): Goal[][] {
  const groups = new Map<number, Goal[]>();
  for (const goal of goals) {
    const key = adjacent ? goal.fault.path.nets[0] : 0;
    if (!groups.get(key)?.push(goal)) groups.set(key, [goal]);
  }
  return [...groups.values()];
}

/** What the runners share, by each goal's index in the table. */
export interface Board {
  readonly track: Track;
  readonly served: Int32Array;
  readonly rests: Rests;
}

export const boardFor = (goalCount: number, runners: number): Board => ({
  track: trackFor(runners, stretchesFor(runners)),
  served: sharedNumbers(goalCount),
  rests: noRests(goalCount),
});

/** One runner. Goals that it has not served when the budget runs out are left to the caller. */
export class Compaction {
  private readonly cubes: TurnCube[] = [];
  /** Its latest cubes, as loaded into the lanes. */
  private block: Test[] = [];
  private readonly cube: GrowingCube;
  private left: Int32Array;
  /** The turn, the goals of its cube, and the place in `left` where the candidates end. */
  private turn = 0;
  private goals: Goal[] = [];
  private horizon = 0;
  private isFresh = false;

  constructor(
    private readonly table: GoalTable,
    private readonly board: Board,
    private readonly lanes: PairLanes,
    private readonly progress: Progress,
  ) {
    this.cube = new GrowingCube(table);
    this.left = Int32Array.from(table.goals.keys());
  }

  *turns(first: number): Runner<TurnCube[]> {
    const { track } = this.board;
    const { generation, goals } = this.table;
    for (this.turn = first; !generation.budget.shouldStop(); this.turn += track.runners) {
      const isBlockFull = this.block.length === LANES;
      this.goals = [];
      for (const [start, end] of stretchesOf(this.left, goals.length, track.legs)) {
        yield start < end ? "in order" : "at once";
        if (isBlockFull) for (let place = start; place < end; place++) this.isServed(this.left[place]);
        this.grow(start, end);
      }
      if (this.goals.length === 0) break;
      if (isBlockFull) [this.block, this.left] = [[], this.left.filter((goal) => !this.cube.isStruckOff(goal))];
      this.add({ ...(this.isFresh ? this.cube.test() : this.goals[0].test), goals: this.goals, turn: this.turn });
    }
    return this.cubes;
  }

  /** Takes on those that fit of the goals between these two places. */
  private grow(start: number, end: number): void {
    const { cube, left, turn } = this;
    const { rests } = this.board;
    let place = start;
    for (; place < end && this.goals.length === 0; place++) {
      if (this.isServed(left[place])) continue;
      this.isFresh = cube.start(left[place]);
      this.horizon = place + tuning.mergeCandidates;
      this.serve(left[place], this.goals);
    }
    for (const last = Math.min(end, this.horizon); place < last && !cube.isFull; place++) {
      place = cube.nextUnbarred(left, place, last);
      const goal = left[place];
      if (place === last || this.isServed(goal) || rests.until[goal] > turn) continue;
      if (this.table.generation.budget.shouldStop()) return;
      const answer = cube.offer(goal);
      if (answer === "satisfiable") this.serve(goal, this.goals);
      else if (answer === "unknown") rest(rests, goal, turn);
    }
  }

  private add(cube: TurnCube): void {
    const { generation, finder } = this.table;
    this.cubes.push(cube);
    this.block.push(leaveOpen(generation.netlist, finder.pairs.rules, cube));
    if (!generation.adjacent) this.lanes.load(this.block);
  }

  /** Drops the goal if another runner has served it, or one of the latest cubes meets it by chance. */
  private isServed(goal: number): boolean {
    const { faults, ranks } = this.table;
    if (this.board.served[goal]) this.cube.strikeOff(goal);
    if (this.cube.isStruckOff(goal)) return true;
    if (this.block.length === 0 || ranks[goal] < 0) return false;
    const lanes = this.lanes.detecting(faults, goal, ranks[goal]);
    if (lanes !== 0) this.serve(goal, this.cubes[this.cubes.length - this.block.length + lowestLane(lanes)].goals);
    return lanes !== 0;
  }

  private serve(goal: number, served: Goal[]): void {
    this.board.served[goal] = 1;
    this.cube.strikeOff(goal);
    served.push(this.table.goals[goal]);
    this.progress(1);
  }
}
