// Learned clauses in one array, each watched by its first two literals, and the deletion of the least useful.

import { grown, type Literal } from "./literal.js";
import { BY_CLAUSE, type Trail } from "./trail.js";

/** The index in the arena of a clause's first literal. Its header lies just before. */
export type ClauseRef = number;

export const SIZE = -1;
/** How many decision levels the clause tied together when it was learned. */
const GLUE = -2;
/** When the clause last took part in a conflict, counted in clauses learned. */
const LAST_USE = -3;
const HEADER = 3;

/** A clause of little glue counts as having been used this much later. */
const GLUE_BONUS = [0, 30_000, 30_000, 8000, 4000, 2000, 1000];

export class Clauses {
  arena = new Int32Array(1024);
  count = 0;
  /** Pairs of a clause and one of its literals that, when true, saves looking at it. */
  watches = new Int32Array(1024);
  /** By literal: where in `watches` the clauses lie that must be looked at when it becomes false. */
  watchStarts = new Int32Array(2);
  watchSizes = new Int32Array(2);
  private watchCapacities = new Int32Array(2);
  private arenaEnd = 0;
  private watchesEnd = 0;
  private clock = 0;

  grow(capacity: number): void {
    this.watchStarts = grown(this.watchStarts, 2 * capacity);
    this.watchSizes = grown(this.watchSizes, 2 * capacity);
    this.watchCapacities = grown(this.watchCapacities, 2 * capacity);
  }

  add(literals: Int32Array, size: number, glue: number): ClauseRef {
    const clause = this.arenaEnd + HEADER;
    this.arenaEnd = clause + size;
    if (this.arenaEnd > this.arena.length) this.arena = grown(this.arena, 2 * this.arenaEnd);
    const { arena } = this;
    arena[clause + SIZE] = size;
    arena[clause + GLUE] = glue;
    arena[clause + LAST_USE] = ++this.clock;
    for (let i = 0; i < size; i++) arena[clause + i] = literals[i];
    this.attach(clause);
    return clause;
  }

  markUsed(clause: ClauseRef): void {
    this.arena[clause + LAST_USE] = this.clock;
  }

  /**
   * Assigns what the clauses imply now that the literal is false, and returns one that is false, or 0. A learned
   * clause follows from the gates, so nothing is lost by leaving out what it says of those that are not connected.
   */
  propagate(falsified: Literal, trail: Trail, isConnected?: Uint8Array): ClauseRef {
    const { arena } = this;
    const { values } = trail;
    let { watches } = this;
    const start = this.watchStarts[falsified];
    const end = start + this.watchSizes[falsified];
    let kept = start;
    let conflict = 0;
    for (let next = start; next < end; next += 2) {
      const clause = watches[next];
      let blocker = watches[next + 1];
      if (values[blocker] <= 0 && conflict === 0) {
        blocker = arena[clause] ^ arena[clause + 1] ^ falsified;
        if (values[blocker] <= 0) {
          const clauseEnd = clause + arena[clause + SIZE];
          let other = clause + 2;
          while (other < clauseEnd && values[arena[other]] < 0) other++;
          arena[clause] = blocker;
          if (other < clauseEnd) {
            arena[clause + 1] = arena[other];
            arena[other] = falsified;
            this.watch(arena[clause + 1], clause, blocker);
            watches = this.watches;
            continue;
          }
          arena[clause + 1] = falsified;
          if (values[blocker] < 0) conflict = clause;
          else if (!isConnected || isConnected[blocker >> 1]) trail.assign(blocker, (clause << 2) | BY_CLAUSE);
        }
      }
      watches[kept++] = clause;
      watches[kept++] = blocker;
    }
    this.watchSizes[falsified] = kept - start;
    return conflict;
  }

  /** Deletes the less useful half, except for clauses that are reasons on the trail. */
  reduce(trail: Trail): void {
    const { arena, arenaEnd } = this;
    const worthOf = (clause: ClauseRef): number => arena[clause + LAST_USE] + (GLUE_BONUS[arena[clause + GLUE]] ?? 0);
    const worths = new Int32Array(this.count);
    for (let clause = HEADER, i = 0; clause < arenaEnd; clause += arena[clause + SIZE] + HEADER) {
      worths[i++] = worthOf(clause);
      this.watchSizes[arena[clause]] = this.watchSizes[arena[clause + 1]] = 0;
    }
    const median = worths.sort()[this.count >> 1];
    this.arenaEnd = this.count = 0;
    for (let clause = HEADER, size = 0; clause < arenaEnd; clause += size + HEADER) {
      size = arena[clause + SIZE];
      const first = arena[clause];
      const isReason = trail.values[first] > 0 && trail.reasons[first >> 1] === ((clause << 2) | BY_CLAUSE);
      if (!isReason && worthOf(clause) <= median) continue;
      const moved = this.arenaEnd + HEADER;
      arena.copyWithin(this.arenaEnd, clause - HEADER, clause + size);
      this.arenaEnd = moved + size;
      if (isReason) trail.reasons[first >> 1] = (moved << 2) | BY_CLAUSE;
      this.attach(moved);
    }
  }

  private attach(clause: ClauseRef): void {
    this.watch(this.arena[clause], clause, this.arena[clause + 1]);
    this.watch(this.arena[clause + 1], clause, this.arena[clause]);
    this.count++;
  }

  /** May replace `watches`, but leaves the lists of other literals where they are. */
  private watch(literal: Literal, clause: ClauseRef, blocker: Literal): void {
    const size = this.watchSizes[literal];
    if (size === this.watchCapacities[literal]) this.moveWatches(literal, 2 * size + 4);
    const end = this.watchStarts[literal] + size;
    this.watches[end] = clause;
    this.watches[end + 1] = blocker;
    this.watchSizes[literal] = size + 2;
  }

  private moveWatches(literal: Literal, capacity: number): void {
    const from = this.watchStarts[literal];
    const to = this.watchesEnd;
    this.watchesEnd += capacity;
    if (this.watchesEnd > this.watches.length) this.watches = grown(this.watches, 2 * this.watchesEnd);
    for (let i = 0; i < this.watchSizes[literal]; i++) this.watches[to + i] = this.watches[from + i];
    this.watchStarts[literal] = to;
    this.watchCapacities[literal] = capacity;
  }
}
