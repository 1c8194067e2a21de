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

export class Propagation implements Explainer {
  /** After a conflict: a variable, and the reason why it should have the other value. 0 where a cell is to blame. */
  conflictVariable: Variable = 0;
  conflictReason: Reason = 0;
  /** By cell: its place in the formula's `implied`, given the pins that have been propagated. */
  private readonly states: Int32Array;
  private readonly firstEdge: Int32Array;
  private readonly edges: Int32Array;
  /** The edges that have been followed, and how many of them there were when each level was left. */
  private readonly followed: Int32Array;
  private followedCount = 0;
  private readonly saved: number[] = [];
  /** By variable: its place on the trail. */
  private readonly places: Int32Array;

  constructor(
    private readonly formula: Formula,
    private readonly clauses: Clauses,
    private readonly trail: Trail,
  ) {
    const { count, firstPin, pins } = formula;
    const firstEdge = new Int32Array(count + 2);
    for (let pin = 0; pin < firstPin[count]; pin++) firstEdge[(pins[pin] >> 1) + 2]++;
    for (let variable = 0; variable < count; variable++) firstEdge[variable + 2] += firstEdge[variable + 1];
    this.edges = new Int32Array(firstPin[count]);
    for (let cell = 1; cell < count; cell++) {
      for (let pin = firstPin[cell]; pin < firstPin[cell + 1]; pin++) {
        this.edges[firstEdge[(pins[pin] >> 1) + 1]++] = (cell << 4) | (2 * (pin - firstPin[cell]) + (pins[pin] & 1));
      }
    }
    this.firstEdge = firstEdge;
    this.followed = new Int32Array(this.edges.length);
    this.states = formula.tables.slice(0, count);
    this.places = new Int32Array(count);
  }

  /** False on a conflict. */
  run(): boolean {
    const { trail, clauses, states, firstEdge, edges, followed, places } = this;
    const { values, literals } = trail;
    const { implied, firstPin, pins } = this.formula;
    const { watchSizes } = clauses;
    let count = this.followedCount;
    let next = trail.propagated;
    let conflict: Reason = 0;
    for (; next < trail.size && conflict === 0; next++) {
      const literal = literals[next];
      places[literal >> 1] = next;
      for (let each = firstEdge[literal >> 1], end = firstEdge[(literal >> 1) + 1]; each < end; each++) {
        const edge = edges[each] ^ (literal & 1);
        const cell = edge >> 4;
        const state = states[cell] | (1 << (edge & BIT));
        states[cell] = state;
        followed[count++] = edge;
        let rest = implied[state];
        if (rest === CONTRADICTION) {
          conflict = (cell << 2) | BY_GATE;
          break;
        }
        for (; rest !== 0; rest &= rest - 1) {
          const bit = 31 - Math.clz32(rest & -rest);
          const consequence = (bit < 2 ? 2 * cell : pins[firstPin[cell] + (bit >> 1)]) ^ (bit & 1);
          if (values[consequence] === 0) trail.assign(consequence, (cell << 2) | BY_GATE);
        }
      }
      const clause = watchSizes[literal ^ 1] !== 0 && conflict === 0 ? clauses.propagate(literal ^ 1, trail) : 0;
      if (clause !== 0) conflict = (clause << 2) | BY_CLAUSE;
    }
    this.followedCount = count;
    trail.propagated = trail.size;
    if (conflict === 0) return true;
    for (; next < trail.size; next++) places[literals[next] >> 1] = next;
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
    this.saved[level] = this.followedCount;
  }

  backtrack(level: number): void {
    const { states, followed, followedCount } = this;
    this.followedCount = this.saved[level];
    for (let i = this.followedCount; i < followedCount; i++) states[followed[i] >> 4] ^= 1 << (followed[i] & BIT);
  }

  /** Few of the pins that were set before the variable, and that contradict its opposite. */
  private explainCell(variable: Variable, cell: Variable, causes: Variable[], start: number): number {
    const { firstPin, pins, tables, implied } = this.formula;
    const { places, trail } = this;
    const before = variable === 0 ? trail.size : places[variable];
    const first = firstPin[cell];
    let state = tables[cell];
    let earlier = 0;
    for (let pin = 0; first + pin < firstPin[cell + 1]; pin++) {
      const other = pins[first + pin] >> 1;
      const value = trail.values[pins[first + pin]];
      if (other === variable) state |= (value > 0 ? 2 : 1) << (2 * pin);
      else if (value !== 0 && places[other] < before) {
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
        if (values[parts[part]] < 0) earliest = Math.min(earliest, this.places[parts[part] >> 1]);
      }
      causes[end++] = literals[earliest] >> 1;
    }
    return end;
  }
}
