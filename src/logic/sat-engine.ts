// Answers questions about literals by SAT. The solver's variables are the graph's nodes, number for number.

import type { Budget } from "../run/budget.js";
import { statistics } from "../run/statistics.js";
import type { Guide } from "../sat/guide.js";
import type { Residue } from "../sat/residue.js";
import { Solver } from "../sat/solver.js";
import { type Aig, AND, FALSE, type Literal, TRUE, VARIABLE } from "./aig.js";
import type { Answer, Engine } from "./engine.js";

export class SatEngine implements Engine {
  readonly name = "sat";
  private readonly solver: Solver;

  constructor(
    private readonly aig: Aig,
    private readonly budget: Budget,
  ) {
    this.solver = new Solver(budget.shouldStop);
  }

  /** Conflicts over all questions so far: a measure of effort that is the same on every machine. */
  get conflicts(): number {
    return this.solver.conflicts;
  }

  /** Literals propagated over all questions: the same, where conflicts are few. */
  get steps(): number {
    return this.solver.steps;
  }

  /** `conflictLimit` can only lower the budget's. */
  solve(literals: readonly Literal[], conflictLimit = this.budget.conflictLimit, guide?: Guide): Answer {
    const solver = this.updatedSolver();
    const { conflicts } = solver;
    const answer = solver.solve(literals, Math.min(conflictLimit, this.budget.conflictLimit), guide);
    statistics.counts.satQueries++;
    statistics.counts.satConflicts += solver.conflicts - conflicts;
    if (answer === "unknown") statistics.reached("conflictLimit");
    return answer;
  }

  /** Whether implications alone show that the literals cannot hold together. If so, `conflict` says which. */
  refutes(literals: readonly Literal[]): boolean {
    return this.updatedSolver().refutes(literals);
  }

  /** Makes a literal hold in every later question. Each model justifies it too, and no conflict lists it. */
  assert(literal: Literal): void {
    this.updatedSolver().assert(literal);
  }

  /**
   * An implication that follows from the gates but would be slow to find, or one that gives a variable its meaning.
   * No model justifies the consequence unless a guide, which may call this in the middle of a search, asks for that.
   */
  imply(premise: Literal, consequence: Literal): void {
    if (premise === FALSE || consequence === TRUE || premise === consequence) return;
    this.updatedSolver().addImplication(premise, consequence);
  }

  /** Keeps this literal's cone, and those of later questions, at hand until `release`. */
  retain(literal: Literal): void {
    this.updatedSolver().retain(literal);
  }

  /** The same for this cone alone. */
  keep(literal: Literal): void {
    this.updatedSolver().keep(literal);
  }

  release(): void {
    this.solver.release();
  }

  /** How many nodes are at hand. */
  get connectedCount(): number {
    return this.solver.connectedCount;
  }

  /** For a guide: 1 true, -1 false, 0 open. */
  value(literal: Literal): number {
    return this.solver.value(literal);
  }

  /** For a guide: the model must justify this literal, which is true. */
  need(literal: Literal): void {
    this.solver.need(literal);
  }

  /** Literals, usually of variables, that the next `solve` leans towards where it has the choice. */
  suggest(literals: readonly Literal[]): void {
    this.solver.suggest(literals);
  }

  modelValue(variable: Literal): 0 | 1 | undefined {
    return this.solver.modelValue(variable);
  }

  model(): Literal[] {
    return this.solver.model();
  }

  /** A literal that is given may stand in for those of the question that imply it. */
  conflict(isGiven?: (literal: Literal) => boolean): Literal[] {
    return this.solver.core(isGiven);
  }

  /** Satisfiable sets of literals with the same residue for these roots can hold with the same sets of roots. */
  residue(literals: readonly Literal[], roots: readonly Literal[]): Residue {
    return this.updatedSolver().residue(literals, roots);
  }

  private updatedSolver(): Solver {
    const { aig, solver } = this;
    solver.reserve(aig.nodeCount);
    for (let node = solver.variableCount; node < aig.nodeCount; node++) {
      if (aig.kinds[node] === VARIABLE) solver.addVariable();
      else if (aig.kinds[node] === AND) solver.addAnd(aig.left[node], aig.right[node]);
      else solver.addXor(aig.left[node], aig.right[node]);
    }
    return solver;
  }
}
