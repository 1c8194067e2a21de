// An incremental CDCL solver for many related queries over one growing set of definitions. Each assumption has a
// decision level of its own, at which its cone is connected, and the levels that a query shares with the one before
// are kept. The search never jumps back into them.

import { Activity } from "./activity.js";
import { Analysis } from "./analysis.js";
import { Clauses } from "./clauses.js";
import { AND, FREE, Gates, XOR } from "./gates.js";
import { GROWN, type Guide } from "./guide.js";
import { Justification } from "./justification.js";
import { grown, type Literal, NO_LITERAL, type Variable } from "./literal.js";
import { Phases } from "./phases.js";
import { Propagation } from "./propagation.js";
import { type Residue, ResidueFinder } from "./residue.js";
import { settings } from "./settings.js";
import { BY_CLAUSE, CHOSEN, Trail } from "./trail.js";

const TRUE: Literal = 1;

export type Answer = "satisfiable" | "unsatisfiable" | "unknown";

/** Propagated literals between two calls of `shouldStop`, and how many of them a conflict counts as. */
const POLL_STEPS = 20_000;
const CONFLICT_STEPS = 200;

export class Solver {
  /** Over all queries. */
  conflicts = 0;
  private readonly gates = new Gates();
  private readonly trail = new Trail();
  private readonly clauses = new Clauses();
  private readonly activity = new Activity();
  private readonly propagation = new Propagation(this.gates, this.clauses, this.trail);
  private readonly analysis = new Analysis(this.gates, this.clauses, this.trail, this.activity);
  private readonly justification = new Justification(this.gates, this.trail);
  private readonly residues = new ResidueFinder(this.gates, this.trail);
  private readonly phases = new Phases(this.gates, this.trail);
  private readonly facts: Literal[] = [];
  private areFactsConsistent = true;
  private isRetaining = false;
  /** The first `assumedCount` are on the trail without conflict. One more is the assumption that failed. */
  private readonly assumed: Literal[] = [];
  private assumedCount = 0;
  /** For each assumption, how many variables were connected before it. */
  private readonly connectedBefore: number[] = [];
  /** How many of the connected variables have been evaluated: now, and when each level was left. */
  private evaluated = 0;
  private readonly evaluatedAt: number[] = [];
  /** By variable: the literal of it that was learned to hold always, or 0. */
  private units = new Int32Array(1);
  private newUnits: Literal[] = [];
  private suggestions: readonly Literal[] = [];
  private clauseLimit = settings.satFirstClauses;
  private nextPoll = 0;

  constructor(private readonly shouldStop: () => boolean = () => false) {}

  // Definitions. The two operands are of different variables, neither of them the constant.

  get variableCount(): number {
    return this.gates.count;
  }

  /** Makes room for so many variables in one step. */
  reserve(count: number): void {
    if (count <= this.units.length) return;
    const capacity = Math.max(256, count, 2 * this.units.length);
    this.units = grown(this.units, capacity);
    for (const part of [this.gates, this.trail, this.clauses, this.activity, this.analysis, this.justification]) {
      part.grow(capacity);
    }
  }

  addVariable(): Literal {
    return this.define(FREE, 0, 0);
  }

  addAnd(left: Literal, right: Literal): Literal {
    return this.define(AND, left, right);
  }

  addXor(left: Literal, right: Literal): Literal {
    return this.define(XOR, left & ~1, right & ~1) ^ ((left ^ right) & 1);
  }

  /** Makes a literal hold in every later query. */
  assert(literal: Literal): void {
    this.retract(0);
    this.facts.push(literal);
    this.areFactsConsistent &&= this.enter(literal);
  }

  /** Holds in every query that depends on the premise. A guide may add these in the middle of a search. */
  addImplication(premise: Literal, consequence: Literal): void {
    this.gates.addImplication(premise, consequence);
  }

  /**
   * Connects a literal's cone, and from now on disconnects nothing. That spares queries on one large cone from
   * connecting it again and again. Afterwards `value` tells what holds in every query.
   */
  retain(literal: Literal): void {
    this.isRetaining = true;
    this.keep(literal);
  }

  /** Connects a literal's cone until `release`. Those of later queries come and go as ever. */
  keep(literal: Literal): void {
    this.settleUnits();
    this.gates.connect(literal >> 1);
    this.areFactsConsistent &&= this.enter(TRUE);
  }

  /** Disconnects all but the facts. */
  release(): void {
    this.retract(0);
    this.isRetaining = false;
    this.trail.clear();
    this.gates.disconnectTo(0);
    this.evaluated = 0;
    for (const fact of this.facts) this.areFactsConsistent &&= this.enter(fact);
  }

  get connectedCount(): number {
    return this.gates.connectedCount;
  }

  // For guides

  /** 1 true, -1 false, 0 open. */
  value(literal: Literal): number {
    return this.trail.values[literal];
  }

  /** The model must justify this literal, which is true. */
  need(literal: Literal): void {
    this.justification.need(literal >> 1);
  }

  /** Literals propagated over all queries. */
  get steps(): number {
    return this.propagation.steps;
  }

  // Queries

  /** Whether propagation alone shows that the assumptions cannot hold together. */
  refutes(assumptions: readonly Literal[]): boolean {
    let shared = 0;
    if (this.newUnits.length > 0) this.settleUnits();
    const limit = Math.min(this.assumedCount, assumptions.length);
    while (shared < limit && this.assumed[shared] === assumptions[shared]) shared++;
    this.retract(shared);
    if (!this.areFactsConsistent) return true;
    for (let i = shared; i < assumptions.length; i++) if (!this.assume(assumptions[i])) return true;
    return false;
  }

  solve(assumptions: readonly Literal[], conflictLimit = Number.POSITIVE_INFINITY, guide?: Guide): Answer {
    const { suggestions, justification } = this;
    if (suggestions.length > 0) this.suggestions = [];
    if (this.refutes(assumptions)) return "unsatisfiable";
    if (suggestions.length > 0) this.phases.adopt(suggestions);
    justification.clear();
    this.activity.clearCandidates();
    for (let i = assumptions.length - 1; i >= 0; i--) justification.need(assumptions[i] >> 1);
    for (const fact of this.facts) justification.need(fact >> 1);
    return this.search(conflictLimit, guide);
  }

  /** What the assumptions, which must be satisfiable, mean for further ones taken from among the roots. */
  residue(assumptions: readonly Literal[], roots: readonly Literal[]): Residue {
    if (this.refutes(assumptions)) throw new Error("contradictory assumptions have no residue");
    return this.residues.find(roots);
  }

  /** Literals that the next `solve` leans towards where it has the choice. */
  suggest(literals: readonly Literal[]): void {
    this.suggestions = literals;
  }

  // Results, valid until the next query

  /** After `satisfiable`: the literal's value, or undefined when the model does without it. */
  modelValue(literal: Literal): 0 | 1 | undefined {
    if (!this.justification.isNeeded[literal >> 1]) return undefined;
    return this.trail.values[literal] > 0 ? 1 : 0;
  }

  /** After `satisfiable`: the literals of free variables that make up the model. */
  model(): Literal[] {
    const { needed, neededCount } = this.justification;
    const literals: Literal[] = [];
    for (let i = 0; i < neededCount; i++) {
      if (needed[i] > 0 && this.gates.kinds[needed[i]] === FREE) literals.push(this.trail.trueLiteral(needed[i]));
    }
    return literals;
  }

  /**
   * After `unsatisfiable` or a refutation: assumptions that cannot hold together, in their order. A literal that is
   * given may stand in for the assumptions that imply it.
   */
  core(isGiven?: (literal: Literal) => boolean): Literal[] {
    if (!this.areFactsConsistent) return [];
    const { conflictVariable, conflictReason } = this.propagation;
    const core = this.analysis.assumptionsBehind(conflictVariable, conflictReason, isGiven);
    if (conflictReason === CHOSEN) core.push(this.assumed[this.assumedCount]);
    return core;
  }

  private define(kind: number, left: Literal, right: Literal): Literal {
    this.reserve(this.gates.count + 1);
    return this.gates.add(kind, left, right);
  }

  private assume(literal: Literal): boolean {
    this.assumed[this.assumedCount] = literal;
    this.connectedBefore[this.assumedCount] = this.gates.connectedCount;
    this.openLevel();
    if (!this.enter(literal)) return false;
    this.assumedCount++;
    return true;
  }

  /** Takes back all but the first `count` assumptions. */
  private retract(count: number): void {
    if (this.trail.level <= count) return;
    const wasAssumed = count < this.assumed.length;
    this.trail.backtrack(count);
    if (wasAssumed && !this.isRetaining) this.gates.disconnectTo(this.connectedBefore[count]);
    this.evaluated = this.evaluatedAt[count];
    this.assumed.length = this.assumedCount = count;
  }

  /** Connects a literal's cone, makes the literal true and propagates. */
  private enter(literal: Literal): boolean {
    const { propagation } = this;
    this.gates.connect(literal >> 1);
    if (!this.evaluateConnected()) return false;
    return (this.trail.values[literal] > 0 || propagation.imply(literal, CHOSEN)) && propagation.run();
  }

  /** False on a conflict. */
  private evaluateConnected(): boolean {
    const { propagation, units } = this;
    const { connected, connectedCount } = this.gates;
    const { values } = this.trail;
    for (let i = this.evaluated; i < connectedCount; i++) {
      const variable = connected[i];
      if (variable < 0 && !propagation.apply(-variable)) return false;
      if (variable < 0 || values[2 * variable] !== 0) continue;
      if (units[variable] === 0) propagation.evaluate(variable);
      else this.assignUnit(units[variable]);
    }
    this.evaluated = connectedCount;
    return true;
  }

  private openLevel(): void {
    this.evaluatedAt[this.trail.level] = this.evaluated;
    this.trail.openLevel();
  }

  private assignUnit(literal: Literal): void {
    this.trail.assign(literal, CHOSEN);
    this.trail.levels[literal >> 1] = 0;
  }

  /** A unit belongs at the level that connects its variable, so the assumptions are made anew. */
  private settleUnits(): void {
    this.retract(0);
    this.areFactsConsistent &&= this.enter(TRUE);
    for (const unit of this.newUnits) {
      if (!this.gates.isConnected[unit >> 1] || this.trail.values[unit] > 0) continue;
      this.areFactsConsistent &&= this.enter(unit);
    }
    this.newUnits = [];
  }

  private search(conflictLimit: number, guide?: Guide): Answer {
    const { trail, propagation, justification, assumedCount } = this;
    let conflicts = 0;
    let restarts = 0;
    let isActive = false;
    let nextRestart = settings.satEasyConflicts;
    for (;;) {
      const isLate = this.evaluated < this.gates.connectedCount;
      if ((isLate && !this.evaluateConnected()) || !propagation.run()) {
        this.conflicts++;
        guide?.restart();
        if (isLate) {
          const level = this.analysis.levelOf(propagation.conflictVariable, propagation.conflictReason);
          this.backjump(Math.max(level, assumedCount));
        }
        if (trail.level === assumedCount) return this.fail();
        this.learn();
        conflicts++;
        continue;
      }
      if (conflicts > conflictLimit || this.isStopped()) return "unknown";
      if (conflicts >= nextRestart) {
        nextRestart = conflicts + settings.satRestartConflicts * luby(++restarts);
        // Activity finds proofs, but strays in a large formula that a guide would soon satisfy.
        isActive = !guide || restarts % 2 === 0;
        this.backjump(assumedCount);
        continue;
      }
      if (this.clauses.count >= this.clauseLimit) {
        this.clauses.reduce(trail);
        this.clauseLimit = Math.max(this.clauseLimit, this.clauses.count) + settings.satClauseStep;
      }
      const active: Variable = isActive ? this.activity.pick(trail.values, trail.level) : 0;
      let decision = active ? 2 * active + 1 - trail.phases[active] : guide ? guide.nextDecision() : NO_LITERAL;
      if (decision === GROWN) continue;
      if (decision === NO_LITERAL) decision = justification.nextDecision();
      if (decision === NO_LITERAL) return "satisfiable";
      justification.save(trail.level - assumedCount);
      this.openLevel();
      trail.assign(decision, CHOSEN);
    }
  }

  private fail(): Answer {
    if (this.assumedCount === 0) this.areFactsConsistent = false;
    else this.assumedCount--;
    return "unsatisfiable";
  }

  private learn(): void {
    const { analysis, propagation, assumedCount } = this;
    const level = analysis.learn(propagation.conflictVariable, propagation.conflictReason, assumedCount);
    this.backjump(Math.max(level, assumedCount));
    const asserted = analysis.learned[0];
    if (analysis.learnedSize === 1) {
      this.units[asserted >> 1] = asserted;
      this.newUnits.push(asserted);
      this.assignUnit(asserted);
    } else {
      const clause = this.clauses.add(analysis.learned, analysis.learnedSize, analysis.glue);
      this.trail.assign(asserted, (clause << 2) | BY_CLAUSE);
    }
  }

  private backjump(level: number): void {
    if (this.trail.level === level) return;
    this.trail.backtrack(level);
    this.evaluated = this.evaluatedAt[level];
    this.activity.backtrack(level);
    this.justification.backtrack(level - this.assumedCount);
  }

  private isStopped(): boolean {
    const steps = this.propagation.steps + CONFLICT_STEPS * this.conflicts;
    if (steps < this.nextPoll) return false;
    if (this.shouldStop()) return true;
    this.nextPoll = steps + POLL_STEPS;
    return false;
  }
}

/** The sequence 1, 1, 2, 1, 1, 2, 4, …, from index 1. */
function luby(index: number): number {
  let rest = index;
  while ((rest & (rest + 1)) !== 0) rest -= (1 << (31 - Math.clz32(rest))) - 1;
  return (rest + 1) >> 1;
}
