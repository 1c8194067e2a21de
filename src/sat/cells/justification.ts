// Finds what still has to be decided: an option for each literal that new goals need and the model does not hold, and
// a new one for each held literal whose option the trail has contradicted.

import { type Literal, NO_LITERAL } from "../literal.js";
import { settings } from "../settings.js";
import type { Trail } from "../trail.js";
import { CELL, CHOICE, type Formula, FREE } from "./formula.js";
import type { Model } from "./model.js";
import type { Propagation } from "./propagation.js";

/** In place of a decision: choices have been made false, which comes first; or a needed one has no option left. */
export const IMPLIED: Literal = -2;
export const BLOCKED: Literal = -3;

const SAVED = 4;

export class Justification {
  private readonly isNeeded: Uint8Array;
  /** A queue of the needed literals, and the option of each that is done, or -1 if it has become false. */
  private readonly needed: Int32Array;
  private readonly options: Int32Array;
  private neededCount = 0;
  /** How far the choices in the queue are done, and the cells; and how far the trail has been set against the model. */
  private chosen = 0;
  private explained = 0;
  private compared = 0;
  /** The four counts as they stood when each level was left. */
  private readonly saved: number[] = [];

  constructor(
    private readonly formula: Formula,
    private readonly trail: Trail,
    private readonly propagation: Propagation,
    private readonly model: Model,
  ) {
    this.isNeeded = new Uint8Array(2 * formula.count);
    this.needed = new Int32Array(2 * formula.count);
    this.options = new Int32Array(2 * formula.count);
  }

  /** A literal to decide, or `NO_LITERAL` when the goals, which are true, and all earlier ones are justified. */
  nextDecision(goals: readonly Literal[]): Literal {
    const { trail, model, needed } = this;
    const { kinds } = this.formula;
    if (this.neededCount === 0) for (const goal of goals) this.need(goal);
    for (; this.compared < trail.size; this.compared++) {
      const lost = trail.literals[this.compared] ^ 1;
      if (model.holds[lost] > 0) model.forDependents(lost, this.enqueue);
    }
    // Choices come first, since what they imply narrows the rest.
    for (; this.chosen < this.neededCount; this.chosen++) {
      const decision = kinds[needed[this.chosen] >> 1] === CHOICE ? this.justify(this.chosen) : NO_LITERAL;
      if (decision !== NO_LITERAL) return decision;
    }
    for (; this.explained < this.neededCount; this.explained++) {
      const decision = kinds[needed[this.explained] >> 1] === CELL ? this.justify(this.explained) : NO_LITERAL;
      if (decision !== NO_LITERAL) return decision;
    }
    return NO_LITERAL;
  }

  /** Once the goals are justified, makes that part of the model. */
  commit(goals: readonly Literal[]): void {
    this.model.extend(goals, this.needed, this.options, this.neededCount);
  }

  /** The model agrees with all that is on the trail. */
  clear(): void {
    this.truncate(0);
    this.chosen = this.explained = 0;
    this.compared = this.trail.size;
  }

  /** Call before opening a level on top of `level`. */
  save(level: number): void {
    const { saved } = this;
    saved[SAVED * level] = this.neededCount;
    saved[SAVED * level + 1] = this.chosen;
    saved[SAVED * level + 2] = this.explained;
    saved[SAVED * level + 3] = this.compared;
  }

  backtrack(level: number): void {
    const { saved } = this;
    this.truncate(saved[SAVED * level]);
    this.chosen = saved[SAVED * level + 1];
    this.explained = saved[SAVED * level + 2];
    this.compared = saved[SAVED * level + 3];
  }

  private justify(place: number): Literal {
    const { trail, propagation } = this;
    const { values, size } = trail;
    const { firstPart, parts } = this.formula;
    const literal = this.needed[place];
    this.options[place] = -1;
    // A held literal that has become false leaves its dependents to be mended instead.
    if (values[literal] <= 0) return values[literal] < 0 ? NO_LITERAL : literal;
    const option = this.cheapestOption(literal);
    if (option < 0) {
      propagation.block(literal);
      return BLOCKED;
    }
    const end = firstPart[option + 1];
    propagation.isOpen(parts[end - 1]);
    if (trail.size > size) return IMPLIED;
    for (let part = firstPart[option]; part < end; part++) if (values[parts[part]] === 0) return parts[part];
    for (let part = firstPart[option]; part < end; part++) this.need(parts[part]);
    this.options[place] = option;
    return NO_LITERAL;
  }

  /** -1 when every option has a false part. */
  private cheapestOption(literal: Literal): number {
    const { firstOption, firstPart, parts, efforts } = this.formula;
    const { values, phases } = this.trail;
    const { holds } = this.model;
    let best = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let option = firstOption[literal]; option < firstOption[literal + 1]; option++) {
      let cost = 0;
      for (let each = firstPart[option]; each < firstPart[option + 1] && cost < least; each++) {
        const part = parts[each];
        if (values[part] < 0) cost = Number.POSITIVE_INFINITY;
        else if (holds[part] > 0 || this.isNeeded[part]) continue;
        else if (values[part] > 0) cost += settings.cellImpliedCost * efforts[part];
        else if (holds[part ^ 1] > 0) cost += settings.cellRepairCost * (efforts[part] + 1);
        else cost += phases[part >> 1] === (part & 1) ? efforts[part] : settings.cellPhaseCost * efforts[part];
      }
      if (cost >= least) continue;
      best = option;
      least = cost;
    }
    return best;
  }

  private need(literal: Literal): void {
    if (this.model.holds[literal] === 0 && this.formula.kinds[literal >> 1] !== FREE) this.enqueue(literal);
  }

  private readonly enqueue = (literal: Literal): void => {
    if (this.isNeeded[literal] || this.trail.values[literal] < 0) return;
    this.isNeeded[literal] = 1;
    this.needed[this.neededCount++] = literal;
  };

  private truncate(count: number): void {
    for (let i = count; i < this.neededCount; i++) this.isNeeded[this.needed[i]] = 0;
    this.neededCount = count;
  }
}
