// Draws the consequences of the trail through cells and learned clauses, and says afterwards what each rested on.
// Choices are looked at only when asked about.

import type { Explainer } from "../analysis.js";
import type { Clauses } from "../clauses.js";
import type { Literal, Variable } from "../literal.js";
import { settings } from "../settings.js";
import { BY_CLAUSE, BY_GATE, type Reason, type Trail } from "../trail.js";
import { CHOICE, type Formula } from "./formula.js";
import { CONTRADICTION } from "./function.js";

/** An edge is a cell, and in its low four bits the number of the bit of `Pins` that a true variable sets. */
const BIT = 15;

/**
 * A variable's record: its cell's place in the formula's `implied`, given the pins that have been propagated; its own
 * place on the trail; and where its edges start and end. Its pins lie just before its edges, the last first.
 */
const STATE = 0;
const PLACE = 1;
const FIRST_EDGE = 2;
const EDGES_END = 3;

const recordOf = (variable: Variable): number => variable << 2;

export class Propagation implements Explainer {
  /** After a conflict: a variable, and the reason why it should have the other value. 0 where a cell is to blame. */
  conflictVariable: Variable = 0;
  conflictReason: Reason = 0;
  /**
   * The records, the pins and edges, and then the edges that have been followed. In one array they take a sixth less
   * time, since each array that a loop reads costs registers and checks.
   */
  private readonly store: Int32Array;
  /** Where the followed edges end: now, and when each level was left. */
  private followedEnd: number;
  private readonly saved: number[] = [];

  constructor(
    private readonly formula: Formula,
    private readonly clauses: Clauses,
    private readonly trail: Trail,
  ) {
    const { count, firstPin, pins, tables } = formula;
    const store = new Int32Array(recordOf(count) + 3 * firstPin[count]);
    for (let pin = 0; pin < firstPin[count]; pin++) store[recordOf(pins[pin] >> 1) + EDGES_END]++;
    let end = recordOf(count);
    for (let variable = 0; variable < count; variable++) {
      const record = recordOf(variable);
      const edgeCount = store[record + EDGES_END];
      for (let pin = firstPin[variable + 1] - 1; pin >= firstPin[variable]; pin--) store[end++] = pins[pin];
      store[record + STATE] = tables[variable];
      store[record + FIRST_EDGE] = store[record + EDGES_END] = end;
      end += edgeCount;
    }
    for (let cell = 1; cell < count; cell++) {
      for (let pin = firstPin[cell]; pin < firstPin[cell + 1]; pin++) {
        const edge = (cell << 4) | (2 * (pin - firstPin[cell]) + (pins[pin] & 1));
        store[store[recordOf(pins[pin] >> 1) + EDGES_END]++] = edge;
      }
    }
    this.store = store;
    this.followedEnd = end;
  }

  /** False on a conflict. */
  run(): boolean {
    const { trail, clauses, store } = this;
    const { values, literals } = trail;
    const { implied } = this.formula;
    const { watchSizes } = clauses;
    let followed = this.followedEnd;
    let next = trail.propagated;
    let conflict: Reason = 0;
    for (; next < trail.size && conflict === 0; next++) {
      const literal = literals[next];
      const own = recordOf(literal >> 1);
      store[own | PLACE] = next;
      for (let each = store[own | FIRST_EDGE], end = store[own | EDGES_END]; each < end; each++) {
        const edge = store[each] ^ (literal & 1);
        const cell = recordOf(edge >> 4);
        const state = store[cell | STATE] | (1 << (edge & BIT));
        store[cell | STATE] = state;
        store[followed++] = edge;
        let rest = implied[state];
        if (rest === 0) continue;
        const reason = ((edge >> 4) << 2) | BY_GATE;
        if (rest === CONTRADICTION) {
          conflict = reason;
          break;
        }
        for (const output = store[cell | FIRST_EDGE] - 1; rest !== 0; rest &= rest - 1) {
          const bit = 31 - Math.clz32(rest & -rest);
          const consequence = store[output - (bit >> 1)] ^ (bit & 1);
          if (values[consequence] === 0) trail.assign(consequence, reason);
        }
      }
      const clause = watchSizes[literal ^ 1] !== 0 && conflict === 0 ? clauses.propagate(literal ^ 1, trail) : 0;
      if (clause !== 0) conflict = (clause << 2) | BY_CLAUSE;
    }
    this.followedEnd = followed;
    trail.propagated = trail.size;
    if (conflict === 0) return true;
    for (; next < trail.size; next++) store[recordOf(literals[next] >> 1) | PLACE] = next;
    this.conflictVariable = (conflict & 3) === BY_CLAUSE ? clauses.arena[conflict >> 2] >> 1 : 0;
    this.conflictReason = conflict;
    return false;
  }

  /** Whether the literal may hold, at a glance. Each choice that is found to have no option left is made false. */
  isOpen(literal: Literal, depth = 0): boolean {
    const { values } = this.trail;
    if (values[literal] !== 0) return values[literal] > 0;
    const { kinds, firstOption, firstPart, parts } = this.formula;
    if (kinds[literal >> 1] !== CHOICE || depth > settings.cellLookahead) return true;
    for (let option = firstOption[literal]; option < firstOption[literal + 1]; option++) {
      const last = firstPart[option + 1] - 1;
      let part = firstPart[option];
      while (part < last && values[parts[part]] >= 0) part++;
      if (part === last && this.isOpen(parts[last], depth + 1)) return true;
    }
    this.trail.assign(literal ^ 1, (literal << 1) | BY_GATE);
    return false;
  }

  /** Records the conflict that a true choice has no option left. */
  block(choice: Literal): void {
    this.conflictVariable = choice >> 1;
    this.conflictReason = (choice << 1) | BY_GATE;
  }

  explain(variable: Variable, gate: Variable, causes: Variable[], start: number): number {
    const isChoice = this.formula.kinds[gate] === CHOICE;
    return isChoice ? this.explainChoice(gate, causes, start) : this.explainCell(variable, gate, causes, start);
  }

  /** Call before opening a level on top of `level`. */
  save(level: number): void {
    this.saved[level] = this.followedEnd;
  }

  backtrack(level: number): void {
    const { store, followedEnd } = this;
    this.followedEnd = this.saved[level];
    for (let i = this.followedEnd; i < followedEnd; i++)
      store[recordOf(store[i] >> 4) | STATE] ^= 1 << (store[i] & BIT);
  }

  private placeOf(variable: Variable): number {
    return this.store[recordOf(variable) | PLACE];
  }

  /** Few of the pins that were set before the variable, and that contradict its opposite. */
  private explainCell(variable: Variable, cell: Variable, causes: Variable[], start: number): number {
    const { firstPin, pins, tables, implied } = this.formula;
    const { trail } = this;
    const before = variable === 0 ? trail.size : this.placeOf(variable);
    const first = firstPin[cell];
    let state = tables[cell];
    let earlier = 0;
    for (let pin = 0; first + pin < firstPin[cell + 1]; pin++) {
      const other = pins[first + pin] >> 1;
      const value = trail.values[pins[first + pin]];
      if (other === variable) state |= (value > 0 ? 2 : 1) << (2 * pin);
      else if (value !== 0 && this.placeOf(other) < before) {
        state |= (value > 0 ? 1 : 2) << (2 * pin);
        earlier |= 1 << pin;
      }
    }
    let end = start;
    for (; earlier !== 0; earlier &= earlier - 1) {
      const pin = 31 - Math.clz32(earlier & -earlier);
      const without = state & ~(3 << (2 * pin));
      if (implied[without] === CONTRADICTION) state = without;
      else causes[end++] = pins[first + pin] >> 1;
    }
    return end;
  }

  /** Of each option, the part that was false first. */
  private explainChoice(choice: Variable, causes: Variable[], start: number): number {
    const { firstOption, firstPart, parts } = this.formula;
    const { values, literals, size } = this.trail;
    let end = start;
    for (let option = firstOption[2 * choice]; option < firstOption[2 * choice + 1]; option++) {
      let earliest = size;
      for (let part = firstPart[option]; part < firstPart[option + 1]; part++) {
        if (values[parts[part]] < 0) earliest = Math.min(earliest, this.placeOf(parts[part] >> 1));
      }
      causes[end++] = literals[earliest] >> 1;
    }
    return end;
  }
}
