// The goals of one group as rows of numbers. They go by their index, the hardest first, so that looking through them
// reads memory in order.

import type { Literal } from "../../../logic/aig.js";
import type { Launch } from "../../../scan/pair-space.js";
import type { TestFinder } from "../../../sequential/test-finder.js";
import type { VectorPair } from "../../../simulation/simulate.js";
import { TEST_CLASSES } from "../../../simulation/test-class.js";
import type { Goal, GoalConditions } from "./goal.js";
import { FaultList, type Rows } from "./rows.js";
import { CubeSearch, type Generation, goesBack } from "./search.js";

/** Whether any test of the goal's class will do, so that simulation can tell which patterns meet it. */
export const isPlain = (generation: Generation, goal: Goal): boolean => !generation.adjacent && !goal.refinement;

/** Of no use if the budget runs out while it is being made. */
export class GoalTable {
  readonly finder: TestFinder;
  readonly conditions: GoalConditions;
  readonly goals: readonly Goal[];
  /** What the setup demands of every test. */
  readonly basis: readonly Literal[];
  /** The literals of all goals side by side, and where each goal's start. */
  readonly literals: Int32Array;
  readonly starts: Int32Array;
  readonly faults: FaultList;
  /** By goal, the rank of its class, or -1 where simulation cannot tell which patterns meet it. */
  readonly ranks: Int8Array;
  private readonly readers = new Map<Launch, (pair: VectorPair) => Literal[]>();

  constructor(
    readonly generation: Generation,
    rows: Rows,
    unsorted: readonly Goal[],
  ) {
    const search = new CubeSearch(generation);
    this.finder = search.finder;
    this.conditions = search.conditions(generation.adjacent ? unsorted[0].fault.path.nets[0] : undefined);
    const sorted = unsorted
      .map((goal) => ({ goal, literals: this.literalsOf(goal) }))
      .sort((first, second) => second.literals.length - first.literals.length);
    const goals = sorted.map(({ goal }) => goal);
    this.goals = goals;
    this.starts = new Int32Array(goals.length + 1);
    for (const [goal, { literals }] of sorted.entries()) this.starts[goal + 1] = this.starts[goal] + literals.length;
    this.literals = new Int32Array(this.starts[goals.length]);
    for (const [goal, { literals }] of sorted.entries()) this.literals.set(literals, this.starts[goal]);
    this.faults = new FaultList(
      rows,
      goals.map(({ fault }) => fault),
    );
    this.basis = [this.conditions.launch.allowed, this.finder.reachable().possible];
    this.ranks = Int8Array.from(goals, (goal) => (isPlain(generation, goal) ? TEST_CLASSES.indexOf(goal.class) : -1));
  }

  literalsAt(goal: number): Int32Array {
    return this.literals.subarray(this.starts[goal], this.starts[goal + 1]);
  }

  /** The test that the goal came with, as literals of variables. */
  modelAt(goal: number): Literal[] {
    const { launch } = this.conditionsOf(this.goals[goal]);
    const read = this.readers.get(launch) ?? this.finder.pairs.modelReader(launch);
    this.readers.set(launch, read);
    return read(this.goals[goal].test);
  }

  /** Where pairs go back, all of them start with the rising edge, so that both faults of a path can share one. */
  private conditionsOf({ fault }: Goal): GoalConditions {
    return goesBack(this.generation) && fault.edge === "fall" ? this.conditions.reverse : this.conditions;
  }

  private literalsOf(goal: Goal): Int32Array {
    return Int32Array.from(new Set(this.generation.budget.shouldStop() ? [] : this.conditionsOf(goal).of(goal)));
  }
}
