// Work that goes in turns, each of which builds on the one before, such as packing one pattern after another.
//
// A few runners take the turns in rotation, each with engines of its own. A turn has a fixed number of legs, and a leg
// waits only for the same leg of earlier turns, so the runners can follow each other on different threads. The result
// is the same on any number of threads as long as a leg reads, of the memory that they share, only what the same leg
// of earlier turns wrote, and what turns wrote that are at least a whole rotation back.

import { setImmediate } from "node:timers/promises";
import type { Budget } from "./budget.js";
import { type Context, type Job, partsOf } from "./context.js";
import { tuning } from "./tuning.js";

/** A leg that shares nothing need not wait for earlier turns. */
export type Leg = "in order" | "at once";

/** Yields before each leg. */
export type Runner<Part> = Generator<Leg, Part, void>;

export interface Track {
  readonly runners: number;
  /** Of each turn. */
  readonly legs: number;
  /** By runner, a cache line apart: how many legs it has finished. */
  readonly finished: Int32Array;
}

/** The numbers of the runners that share a thread. */
export type Team = readonly number[];

const LINE = 16;
const ENDED = 0x7fffffff;
const NAP_MILLISECONDS = 0.1;
/** After so many naps the thread looks up from its work, since the one that it waits for may have died. */
const NAPS = 1000;

/** Numbers that a job's threads all see. */
export function sharedNumbers(length: number, value = 0): Int32Array {
  const numbers = new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
  return value === 0 ? numbers : numbers.fill(value);
}

/** Never by the number of threads, since the result depends on it. */
export const runnersFor = (nets: number): number => (nets > tuning.smallCircuitNets ? tuning.runners : 1);

export const trackFor = (runners: number, legs: number): Track => ({
  runners,
  legs,
  finished: sharedNumbers(LINE * runners),
});

/** Each runner's part, in no fixed order. The task hands its team to `runTeam`. */
export async function relayParts<Shared extends { readonly track: Track }, Part>(
  job: Omit<Job<Shared, Team, Promise<Part[]>>, "units" | "isHeavy">,
  context: Context,
): Promise<Part[]> {
  const runners = [...Array(job.shared.track.runners).keys()];
  const teams = runners.slice(0, context.threads);
  const units = teams.map((team) => runners.filter((runner) => runner % teams.length === team));
  return (await Promise.all(await partsOf({ ...job, units, isHeavy: true }, context))).flat();
}

/** Once the budget has run out no leg waits any more, so the runners must be safe without the order. */
export async function runTeam<Part>(
  track: Track,
  team: Team,
  budget: Budget,
  runnerOf: (number: number) => Runner<Part>,
): Promise<Part[]> {
  const members = team.map((number) => new Member(track, number, runnerOf(number)));
  for (let naps = 0, isInOrder = true; ; ) {
    // The oldest turn comes first, since the others may be waiting for it.
    let oldest: Member<Part> | undefined;
    for (const member of members) {
      if (member.turn < (oldest?.turn ?? Infinity) && (!isInOrder || member.isClear())) oldest = member;
    }
    if (oldest) oldest.runLeg();
    else if (members.every(({ next }) => next.done)) return members.map(({ next }) => next.value as Part);
    else {
      isInOrder = !budget.shouldStop();
      members[0].nap();
      if (++naps % NAPS === 0) await setImmediate();
    }
  }
}

/** For a relay of one. */
export function runAlone<Part>(runner: Runner<Part>): Part {
  for (let next = runner.next(); ; next = runner.next()) if (next.done) return next.value;
}

/**
 * Cuts the numbers below `size` into equal stretches, one for each leg. Yields where each starts and ends in a list of
 * some of those numbers, in increasing order.
 */
export function* stretchesOf(list: Int32Array, size: number, legs: number): Generator<[start: number, end: number]> {
  for (let leg = 1, start = 0; leg <= legs; leg++) {
    let end = start;
    for (let high = list.length; end < high; ) {
      const middle = (end + high) >> 1;
      if (list[middle] * legs < size * leg) end = middle + 1;
      else high = middle;
    }
    yield [start, end];
    start = end;
  }
}

/** A runner that follows no other needs no more than one. */
export const stretchesFor = (runners: number): number => (runners > 1 ? tuning.stretches : 1);

class Member<Part> {
  next: IteratorResult<Leg, Part>;
  private count = 0;

  constructor(
    private readonly track: Track,
    private readonly number: number,
    private readonly runner: Runner<Part>,
  ) {
    this.next = runner.next();
    this.publish();
  }

  /** Infinite once it has ended. */
  get turn(): number {
    const { runners, legs } = this.track;
    return this.next.done ? Infinity : Math.floor(this.count / legs) * runners + this.number;
  }

  runLeg(): void {
    this.next = this.runner.next();
    this.count++;
    this.publish();
  }

  /** Nothing wakes it, which would cost the leader a system call for each leg. */
  nap(): void {
    Atomics.wait(this.track.finished, LINE * this.number + 1, 0, NAP_MILLISECONDS);
  }

  isClear(): boolean {
    if (this.next.value === "at once") return true;
    const { runners, legs, finished } = this.track;
    for (let other = 0; other < runners; other++) {
      // Those behind it have their earlier turn in the rotation before.
      const needed = other < this.number ? this.count : this.count - legs;
      if (Atomics.load(finished, LINE * other) <= needed) return false;
    }
    return true;
  }

  private publish(): void {
    Atomics.store(this.track.finished, LINE * this.number, this.next.done ? ENDED : this.count);
  }
}
