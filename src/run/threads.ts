// Runs a job's units in this thread, and offers them to the pool too once that is worth its start-up.

import { setImmediate } from "node:timers/promises";
import type { Context, Job } from "./context.js";
import { claim, isClaimed, type Parcel, parcelOf } from "./parcel.js";
import type { Pool, Posting } from "./pool.js";
import { tuning } from "./tuning.js";

/** Polling is what watches the clock and shows progress while this thread waits. */
const POLL_MILLISECONDS = 100;

export function runJob<Shared, Unit, Part>(
  job: Job<Shared, Unit, Part>,
  context: Context,
  pool: Pool,
): AsyncGenerator<Part> {
  const run = new JobRun(job, context, pool);
  if (job.isAside && pool.isRunning) run.share();
  return run.parts();
}

interface Offer<Unit> {
  readonly unit: Unit;
  readonly parcel: Parcel;
  readonly ticket: number;
}

class JobRun<Shared, Unit, Part> {
  private readonly units: Iterator<Unit>;
  /** Taken from `units`, and not yet run or offered. */
  private readonly ahead: Unit[] = [];
  /** In their order, until their parts are given out. */
  private readonly offers: Offer<Unit>[] = [];
  private posting?: Posting;

  constructor(
    private readonly job: Job<Shared, Unit, Part>,
    private readonly context: Context,
    private readonly pool: Pool,
  ) {
    this.units = job.units[Symbol.iterator]();
  }

  async *parts(): AsyncGenerator<Part> {
    const { job, context, pool, offers } = this;
    const progress = context.progress(job.label, job.total);
    let task: ((unit: Unit) => Part) | undefined;
    const runHere = (unit: Unit): Part => {
      task ??= job.task(job.shared, context, progress);
      return task(unit);
    };
    const started = performance.now();
    while (!this.posting && this.lookAhead(2) > 0) {
      const isWorthThreads = job.isHeavy || performance.now() - started > tuning.aloneMilliseconds;
      if (pool.most > 1 && this.ahead.length > 1 && isWorthThreads && !context.budget.shouldStop()) this.share();
      else yield runHere(this.ahead.shift() as Unit);
    }
    try {
      for (; offers.length > 0; this.share()) {
        const { ticket } = offers[0];
        while (!pool.parts.has(ticket)) await this.helpOrWait(runHere);
        const part = pool.parts.get(ticket) as Part;
        pool.parts.delete(ticket);
        offers.shift();
        yield part;
      }
    } finally {
      for (const { parcel } of offers) claim(parcel);
      this.posting?.end();
    }
  }

  /** Offers the next units: enough to ride out a slow one, but few large ones, which a stop would have to wait for. */
  share(): void {
    const { job, pool, offers, ahead } = this;
    this.posting ??= pool.post(job, this.lookAhead(pool.most) - (job.isAside ? 0 : 1), this.context);
    let room = tuning.bytesAhead * pool.most;
    for (const { parcel } of offers) if (!isClaimed(parcel)) room -= parcel.byteLength;
    const hasRoom = (): boolean => room > 0 && offers.length < tuning.unitsAhead * pool.most;
    // Those that were looked at go out in any case, since a relay's must all run at once.
    while (ahead.length > 0 || (hasRoom() && this.lookAhead(1) > 0)) {
      const unit = ahead.shift() as Unit;
      const parcel = parcelOf(unit);
      offers.push({ unit, parcel, ticket: this.posting.offer(parcel) });
      room -= parcel.byteLength;
    }
  }

  private async helpOrWait(runHere: (unit: Unit) => Part): Promise<void> {
    const { pool, job } = this;
    const { shouldStop, shouldStopSelecting } = this.context.budget;
    // Lets in the replies so far, and lets a job that was started along with this one offer its units.
    await setImmediate();
    if (pool.parts.has(this.offers[0].ticket)) return;
    this.share();
    const own = this.offers.find(({ parcel }) => claim(parcel));
    if (own) pool.parts.set(own.ticket, await runHere(own.unit));
    else await pool.wait(POLL_MILLISECONDS);
    if (!shouldStop() && job.isSelecting) shouldStopSelecting?.();
  }

  /** Returns how many there are, which is fewer at the end. */
  private lookAhead(count: number): number {
    while (this.ahead.length < count) {
      const unit = this.units.next();
      if (unit.done) break;
      this.ahead.push(unit.value);
    }
    return this.ahead.length;
  }
}
