// One cube after another takes on goals. A goal is first tried with the cube's bits as they are, which needs only its
// own cone. Failing that, the earlier goals are kept but not their bits, though the search starts from those.

import { FALSE, type Literal, not, TRUE } from "../../../logic/aig.js";
import type { Answer } from "../../../logic/engine.js";
import { SatEngine } from "../../../logic/sat-engine.js";
import { tuning } from "../../../run/tuning.js";
import type { Test } from "../../../scan/setup.js";
import { Clashes } from "./clashes.js";
import type { GoalTable } from "./goal-table.js";
import { CubeSearch } from "./search.js";

export class GrowingCube {
  /** By goal, the literal that last ruled it out and is likely to again. `FALSE` once it is struck off. */
  private readonly suspects: Int32Array;
  private readonly search: CubeSearch;
  /** Assumes the cube's bits where `search` assumes its goals. Absent without scan, where a test has no open bits. */
  private readonly filler?: SatEngine;
  /** The cube's bits, among the goals that the filler has met. */
  private filled: readonly Literal[] = [];
  /** By literal, the number of the latest cube that assumes it, or that cannot take it on. */
  private readonly heldBy: Int32Array;
  private readonly barredBy: Int32Array;
  private readonly clashes: Clashes;
  private number = 0;
  private assumed: Literal[] = [];
  private refusalsLeft = 0;
  private lastGain = 0;

  constructor(private readonly table: GoalTable) {
    this.search = new CubeSearch(table.generation, table.finder);
    const { setup, budget } = table.generation;
    if (setup.scan !== "none" && tuning.warmStarts) this.filler = new SatEngine(table.finder.aig, budget);
    this.suspects = new Int32Array(table.goals.length).fill(TRUE);
    this.heldBy = new Int32Array(2 * table.finder.aig.nodeCount);
    this.barredBy = new Int32Array(this.heldBy.length);
    this.clashes = new Clashes(this.heldBy.length);
  }

  get isFull(): boolean {
    return this.refusalsLeft <= 0 || this.search.work - this.lastGain >= tuning.mergeSteps;
  }

  /** Begins a new cube. False when no test of the goal is found again. */
  start(goal: number): boolean {
    const { basis, generation } = this.table;
    this.number++;
    this.assumed = [...basis];
    this.filled = [];
    this.clashes.clear();
    this.hold([TRUE, ...basis]);
    const isFound = this.ask(goal) === "satisfiable";
    const refusals = generation.setup.scan === "none" ? tuning.sequenceRefusals : tuning.mergeRefusals;
    this.refusalsLeft = isFound ? refusals : 0;
    return isFound;
  }

  /** Takes the goal on if that is `satisfiable`. */
  offer(goal: number): Answer {
    const literals = this.table.literalsAt(goal);
    if (literals.every(this.isHeld)) return "satisfiable";
    const isClashing = this.clashes.isMetBy(literals, this.isHeld);
    const answer = isClashing ? "unsatisfiable" : this.ask(goal, tuning.mergeConflicts);
    if (answer !== "satisfiable") this.refusalsLeft--;
    return answer;
  }

  test(): Test {
    return this.search.cube();
  }

  strikeOff(goal: number): void {
    this.suspects[goal] = FALSE;
  }

  isStruckOff(goal: number): boolean {
    return this.suspects[goal] === FALSE;
  }

  /** The first place from `start` on, or else `end`, whose goal has no literal that the cube is known to refuse. */
  nextUnbarred(candidates: Int32Array, start: number, end: number): number {
    const { barredBy, suspects, number } = this;
    const { literals, starts } = this.table;
    for (let next = start; next < end; next++) {
      const goal = candidates[next];
      if (barredBy[suspects[goal]] === number) continue;
      const last = starts[goal + 1];
      let place = starts[goal];
      while (place < last && barredBy[literals[place]] !== number) place++;
      if (place === last) return next;
      if (literals[place] !== FALSE) suspects[goal] = literals[place];
    }
    return end;
  }

  private readonly isHeld = (literal: Literal): boolean => this.heldBy[literal] === this.number;

  private hold(literals: Iterable<Literal>): void {
    for (const literal of literals) this.heldBy[literal] = this.barredBy[not(literal)] = this.number;
  }

  /** Adds the goal's literals to those assumed, if they can all hold. */
  private ask(goal: number, conflictLimit?: number): Answer {
    const { search, table, assumed } = this;
    const before = assumed.length;
    const literals = table.literalsAt(goal);
    for (const literal of literals) if (!this.isHeld(literal)) assumed.push(literal);
    const answer = search.refutes(assumed) ? "unsatisfiable" : this.solve(goal, conflictLimit);
    if (answer === "satisfiable") {
      this.hold(literals);
      this.lastGain = search.work;
      return answer;
    }
    const culprits = search.conflict().filter((literal) => !this.isHeld(literal));
    if (culprits.length === 1) this.barredBy[culprits[0]] = this.number;
    else if (culprits.length > 1 && tuning.rememberedClashes) this.clashes.add(culprits);
    assumed.length = before;
    return answer;
  }

  private solve(goal: number, conflictLimit?: number): Answer {
    const { search, filler, table, filled } = this;
    if (filler && filled.length > 0 && this.fillsIn(filler, goal)) return "satisfiable";
    if (filler) search.suggest(table.modelAt(goal).concat(filled.length > 0 ? search.model() : []));
    const answer = search.solve(table.conditions.launch, this.assumed, conflictLimit);
    if (answer === "satisfiable") this.filled = search.model();
    return answer;
  }

  /** Meets the goal with open bits alone, if that can be done. */
  private fillsIn(filler: SatEngine, goal: number): boolean {
    const { table } = this;
    const question = this.filled.concat([...table.literalsAt(goal)]);
    let answer = filler.solve(question, tuning.easyFillConflicts);
    // A suggestion costs a pass over all the cube's cones.
    if (answer === "unknown") {
      filler.suggest(table.modelAt(goal));
      answer = filler.solve(question, tuning.fillConflicts);
    }
    if (answer !== "satisfiable") return false;
    const model = filler.model();
    // In their old order, so that the filler keeps its assumptions and their cones.
    this.filled = [...new Set(question.concat(model))];
    this.search.adopt(table.conditions.launch, model);
    return true;
  }
}
