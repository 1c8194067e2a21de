// Explains a conflict: as a clause to learn (first unique implication point, minimised), or as the assumptions
// that led to it.

import type { Activity } from "./activity.js";
import { type Clauses, SIZE } from "./clauses.js";
import type { Literal, Variable } from "./literal.js";
import { settings } from "./settings.js";
import { BY_CLAUSE, BY_GATE, BY_VARIABLE, CHOSEN, type Reason, type Trail } from "./trail.js";

const UNSEEN = 0;
/** In the clause, or implied by what is. */
const COVERED = 1;
const NOT_COVERED = 2;

export interface Explainer {
  /** Writes the variables from which the gate implied this one into `causes`, from `start` on. Returns their end. */
  explain(variable: Variable, gate: Variable, causes: Variable[], start: number): number;
}

export class Analysis {
  /** The clause just learned: the literal that it asserts, then the one of the highest level among the rest. */
  learned = new Int32Array(1);
  learnedSize = 0;
  glue = 0;
  private marks = new Uint8Array(1);
  private marked = new Int32Array(1);
  private markedCount = 0;
  private readonly levelsSeen: number[] = [];
  private stamp = 0;
  /** A stack of the causes that are being looked at. */
  private readonly causes: Variable[] = [];
  private causeCount = 0;

  constructor(
    private readonly gates: Explainer,
    private readonly clauses: Clauses,
    private readonly trail: Trail,
    private readonly activity?: Activity,
  ) {}

  grow(capacity: number): void {
    this.learned = new Int32Array(capacity);
    this.marks = new Uint8Array(capacity);
    this.marked = new Int32Array(capacity);
  }

  /** Learns from a conflict above the first `assumed` levels, and returns the level at which the clause asserts. */
  learn(conflictVariable: Variable, conflictReason: Reason, assumed: number): number {
    const { trail, marks, marked, learned } = this;
    const { levels, literals, reasons, level } = trail;
    this.mark(conflictVariable);
    let variable = conflictVariable;
    let reason = conflictReason;
    let size = 1;
    for (let open = 0, sorted = 0, position = trail.size; ; reason = reasons[variable]) {
      if ((reason & 3) === BY_CLAUSE) this.clauses.markUsed(reason >> 2);
      this.markCauses(variable, reason);
      for (; sorted < this.markedCount; sorted++) {
        const cause = marked[sorted];
        if (levels[cause] > assumed) this.activity?.bump(cause);
        if (levels[cause] === level) open++;
        else learned[size++] = trail.trueLiteral(cause) ^ 1;
      }
      do variable = literals[--position] >> 1;
      while (marks[variable] === UNSEEN);
      if (--open === 0) break;
    }
    learned[0] = trail.trueLiteral(variable) ^ 1;
    this.minimise(size, assumed);
    this.clearMarks();
    this.activity?.decay();
    return this.learnedSize > 1 ? levels[learned[1] >> 1] : 0;
  }

  /** The highest level in a conflict. It lies below the trail's when a gate was connected after its operands were set. */
  levelOf(conflictVariable: Variable, conflictReason: Reason): number {
    this.mark(conflictVariable);
    this.markCauses(conflictVariable, conflictReason);
    let level = 0;
    for (let i = 0; i < this.markedCount; i++) level = Math.max(level, this.trail.levels[this.marked[i]]);
    this.clearMarks();
    return level;
  }

  /** The assumptions on the trail that a conflict rests on. A literal that is given counts as one. */
  assumptionsBehind(
    conflictVariable: Variable,
    conflictReason: Reason,
    isGiven?: (literal: Literal) => boolean,
  ): Literal[] {
    const { trail, marked } = this;
    const assumptions: Literal[] = [];
    this.mark(conflictVariable);
    this.markCauses(conflictVariable, conflictReason);
    for (let i = 0; i < this.markedCount; i++) {
      const variable = marked[i];
      const literal = trail.trueLiteral(variable);
      if (trail.reasons[variable] === CHOSEN || isGiven?.(literal)) assumptions.push(literal);
      else this.markCauses(variable, trail.reasons[variable]);
    }
    this.clearMarks();
    return assumptions.sort((first, second) => trail.levels[first >> 1] - trail.levels[second >> 1]);
  }

  private minimise(size: number, assumed: number): void {
    const { learned, levelsSeen } = this;
    const { levels, level } = this.trail;
    while (levelsSeen.length <= level) levelsSeen.push(0);
    this.stamp++;
    this.glue = 1;
    for (let i = 1; i < size; i++) {
      const each = levels[learned[i] >> 1];
      if (levelsSeen[each] !== this.stamp && each > assumed) this.glue++;
      levelsSeen[each] = this.stamp;
    }
    let kept = 1;
    for (let i = 1; i < size; i++) {
      const literal = learned[i];
      if (this.areCausesCovered(literal >> 1, 0)) continue;
      learned[kept++] = literal;
      if (levels[literal >> 1] > levels[learned[1] >> 1]) {
        learned[kept - 1] = learned[1];
        learned[1] = literal;
      }
    }
    this.learnedSize = kept;
  }

  private areCausesCovered(variable: Variable, depth: number): boolean {
    const reason = this.trail.reasons[variable];
    const subject = reason >> 2;
    switch (reason & 3) {
      case BY_VARIABLE:
        return this.isCovered(subject, depth);
      case BY_GATE: {
        const start = this.causeCount;
        const end = this.gates.explain(variable, subject, this.causes, start);
        this.causeCount = end;
        let next = start;
        while (next < end && this.isCovered(this.causes[next], depth)) next++;
        this.causeCount = start;
        return next === end;
      }
      case BY_CLAUSE: {
        const { arena } = this.clauses;
        for (let i = 1; i < arena[subject + SIZE]; i++) {
          if (!this.isCovered(arena[subject + i] >> 1, depth)) return false;
        }
        return true;
      }
      default:
        return false;
    }
  }

  private isCovered(variable: Variable, depth: number): boolean {
    const level = this.trail.levels[variable];
    if (level === 0) return true;
    if (this.marks[variable] !== UNSEEN) return this.marks[variable] === COVERED;
    if (depth === settings.satMinimiseDepth || this.levelsSeen[level] !== this.stamp) return false;
    const isCovered = this.areCausesCovered(variable, depth + 1);
    this.marks[variable] = isCovered ? COVERED : NOT_COVERED;
    this.marked[this.markedCount++] = variable;
    return isCovered;
  }

  private markCauses(variable: Variable, reason: Reason): void {
    const subject = reason >> 2;
    if ((reason & 3) === BY_VARIABLE) this.mark(subject);
    else if ((reason & 3) === BY_GATE) {
      const end = this.gates.explain(variable, subject, this.causes, 0);
      for (let i = 0; i < end; i++) this.mark(this.causes[i]);
    } else if ((reason & 3) === BY_CLAUSE) {
      const { arena } = this.clauses;
      for (let i = 1; i < arena[subject + SIZE]; i++) this.mark(arena[subject + i] >> 1);
    }
  }

  private mark(variable: Variable): void {
    if (this.marks[variable] !== UNSEEN || this.trail.levels[variable] === 0) return;
    this.marks[variable] = COVERED;
    this.marked[this.markedCount++] = variable;
  }

  private clearMarks(): void {
    for (let i = 0; i < this.markedCount; i++) this.marks[this.marked[i]] = UNSEEN;
    this.markedCount = 0;
  }
}
