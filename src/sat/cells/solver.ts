// A CDCL solver that gathers goals one after the other into one model. The goals so far and all that they imply share
// one decision level. Their model is kept beside the trail, and a search changes only what the new goals get in the
// way of.

import { Analysis } from "../analysis.js";
import { Clauses } from "../clauses.js";
import { type Literal, NO_LITERAL } from "../literal.js";
import { settings } from "../settings.js";
import { BY_CLAUSE, CHOSEN, Trail } from "../trail.js";
import { CHOICE, type Formula } from "./formula.js";
import { BLOCKED, IMPLIED, Justification } from "./justification.js";
import { Model } from "./model.js";
import { Propagation } from "./propagation.js";

/** The level of the goals so far. Each new one has a level of its own above it. */
const BASE = 1;

/** `refuted` is by implications alone, which costs far less than a search that has `failed`. */
export type Outcome = "added" | "refuted" | "failed";

export class CellSolver {
  /** Over all searches. */
  conflicts = 0;
  /** By literal: 1 where the goals so far imply it, -1 where they imply its opposite, else 0. */
  readonly values: Int8Array;
  /** After `refuted`: literals that the goals so far imply and that rule the new ones out, or none. */
  obstacle: Literal[] = [];
  private readonly trail = new Trail();
  private readonly clauses = new Clauses();
  private readonly propagation: Propagation;
  private readonly analysis: Analysis;
  private readonly model: Model;
  private readonly justification: Justification;
  /** Learned to hold always. They wait at the base level until the next `clear`. */
  private readonly units: Literal[] = [];

  /** The formula must be complete. */
  constructor(private readonly formula: Formula) {
    const { trail, clauses } = this;
    this.propagation = new Propagation(formula, clauses, trail);
    this.analysis = new Analysis(this.propagation, clauses, trail);
    this.model = new Model(formula);
    this.justification = new Justification(formula, trail, this.propagation, this.model);
    for (const part of [trail, clauses, this.analysis]) part.grow(formula.count);
    this.values = trail.values;
    this.openLevel();
  }

  /** Literals of free variables under which all the goals hold, whatever the others are. */
  bits(): Literal[] {
    return this.model.bits();
  }

  /** False when a glance shows that the literal cannot be added. */
  isOpen(literal: Literal): boolean {
    return this.propagation.isOpen(literal);
  }

  /** Adds all of the goals, or none. */
  add(goals: readonly Literal[], conflictLimit: number): Outcome {
    if (this.clauses.count > settings.cellClauses) this.clauses.reduce(this.trail);
    const outcome = this.search(goals, conflictLimit);
    if (outcome === "added") {
      this.justification.commit(goals);
      this.backjump(BASE + goals.length);
      this.trail.mergeInto(BASE);
      this.assumeForced(goals);
    } else this.backjump(BASE);
    this.settle();
    return outcome;
  }

  /** Drops the goals, and keeps what has been learned. */
  clear(): void {
    this.backjump(0);
    this.model.clear();
    for (const unit of this.units.splice(0)) this.trail.assign(unit, CHOSEN);
    this.settle();
    this.openLevel();
  }

  private search(goals: readonly Literal[], conflictLimit: number): Outcome {
    const { trail, propagation } = this;
    let failure: Outcome = "refuted";
    for (let conflicts = 0; ; ) {
      let decision = BLOCKED;
      if (propagation.run()) {
        if (conflicts > conflictLimit) return "failed";
        decision = goals[trail.level - BASE] ?? NO_LITERAL;
        if (decision === NO_LITERAL) {
          failure = "failed";
          decision = this.justification.nextDecision(goals);
          if (decision === NO_LITERAL) return "added";
        } else if (!propagation.isOpen(decision)) return failure === "refuted" ? this.refute(decision) : failure;
      }
      if (decision === BLOCKED) {
        this.learn();
        conflicts++;
      } else if (decision !== IMPLIED && trail.propagated === trail.size) {
        this.openLevel();
        if (trail.values[decision] === 0) trail.assign(decision, CHOSEN);
      }
    }
  }

  private refute(goal: Literal): Outcome {
    const { levels } = this.trail;
    const isEarlier = (literal: Literal): boolean => levels[literal >> 1] <= BASE;
    const hasPlaces = this.propagation.run();
    this.obstacle = hasPlaces ? this.analysis.assumptionsBehind(goal >> 1, CHOSEN, isEarlier).filter(isEarlier) : [];
    return "refuted";
  }

  private learn(): void {
    const { analysis, trail } = this;
    const { conflictVariable, conflictReason } = this.propagation;
    this.conflicts++;
    // A choice may have lost its last option long before it was looked at.
    this.backjump(analysis.levelOf(conflictVariable, conflictReason));
    this.backjump(Math.max(BASE, analysis.learn(conflictVariable, conflictReason, BASE)));
    const asserted = analysis.learned[0];
    if (analysis.learnedSize > 1) {
      trail.assign(
        asserted,
        (this.clauses.add(analysis.learned, analysis.learnedSize, analysis.glue) << 2) | BY_CLAUSE,
      );
      return;
    }
    this.units.push(asserted);
    trail.assign(asserted, CHOSEN);
    trail.levels[asserted >> 1] = 0;
  }

  /** What all the open options of a goal have in common holds from now on, and turns later goals down sooner. */
  private assumeForced(goals: readonly Literal[]): void {
    const { kinds, firstPart, parts } = this.formula;
    const choices = goals.filter((goal) => kinds[goal >> 1] === CHOICE);
    for (const choice of choices) {
      const option = this.model.supports[choice];
      for (let each = firstPart[option]; each < firstPart[option + 1]; each++) {
        const part = parts[each];
        if (this.values[part] > 0 || !this.isForced(choice, part)) continue;
        this.trail.assign(part, CHOSEN);
        if (kinds[part >> 1] === CHOICE) choices.push(part);
      }
    }
  }

  private isForced(choice: Literal, literal: Literal): boolean {
    const { firstOption, firstPart, parts } = this.formula;
    for (let option = firstOption[choice]; option < firstOption[choice + 1]; option++) {
      let part = firstPart[option];
      while (part < firstPart[option + 1] && parts[part] !== literal && this.isOpen(parts[part])) part++;
      if (part === firstPart[option + 1]) return false;
    }
    return true;
  }

  private settle(): void {
    if (!this.propagation.run()) throw new Error("goals that have a model contradict each other");
    this.justification.clear();
  }

  private openLevel(): void {
    this.propagation.save(this.trail.level);
    this.justification.save(this.trail.level);
    this.trail.openLevel();
  }

  private backjump(level: number): void {
    if (this.trail.level <= level) return;
    this.propagation.backtrack(level);
    this.justification.backtrack(level);
    this.trail.backtrack(level);
  }
}
