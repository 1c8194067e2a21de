// The threads that help the calling one. They last as long as the run, so each gets the circuit once and keeps its
// compiled code from one job to the next.

import { Worker } from "node:worker_threads";
import type { Budget } from "./budget.js";
import type { Context, Job } from "./context.js";
import { THREAD_LIMITS } from "./control.js";
import type { Parcel } from "./parcel.js";
import { statistics, type Tally } from "./statistics.js";
import { type Tuning, tuning } from "./tuning.js";

export interface ThreadData extends Pick<Context, "engine" | "seed"> {
  readonly limits: Pick<Budget, "nodeLimit" | "conflictLimit">;
  readonly tuning: Tuning;
  readonly memory: SharedArrayBuffer;
}

/** A field of what a job's units share. An object has a key, and no value once the thread has it. */
interface Field {
  readonly name: string;
  readonly key?: number;
  readonly value?: unknown;
}

export interface JobOrder {
  readonly kind: "job";
  readonly job: number;
  readonly module: string;
  /** Of the task among the module's exports. */
  readonly name: string;
  readonly fields: readonly Field[];
  readonly total: number;
}

export type Order =
  | JobOrder
  | { readonly kind: "unit"; readonly job: number; readonly ticket: number; readonly parcel: Parcel }
  | { readonly kind: "end"; readonly job: number }
  | { readonly kind: "forget"; readonly key: number };

export interface Reply {
  readonly ticket: number;
  readonly part: unknown;
  readonly tally: Tally;
}

/** A job that some of the threads know. */
export interface Posting {
  /** Returns the ticket under which the part comes back, if one of them claims the unit. */
  offer(parcel: Parcel): number;
  end(): void;
}

interface Helper {
  readonly worker: Worker;
  readonly keys: Set<number>;
}

export class Pool {
  /** By ticket, until they are taken. */
  readonly parts = new Map<number, unknown>();
  private readonly helpers: Helper[] = [];
  private readonly keys = new WeakMap<object, number>();
  /** What this thread has let go of comes in no later job. */
  private readonly discards = new FinalizationRegistry<number>((key) => {
    for (const { worker, keys } of this.helpers)
      if (keys.delete(key)) worker.postMessage({ kind: "forget", key } satisfies Order);
  });
  private latestNumber = 0;
  private failure?: Error;
  private readonly sleepers = new Set<() => void>();

  /** `most` counts the calling thread too. */
  constructor(
    readonly most: number,
    private readonly memory: SharedArrayBuffer,
  ) {}

  get isRunning(): boolean {
    return this.helpers.length > 0;
  }

  /** Tells up to `wanted` threads of the job, and starts those that are lacking. */
  post<Shared, Unit, Part>(job: Job<Shared, Unit, Part>, wanted: number, context: Context): Posting {
    while (this.helpers.length < Math.min(wanted, this.most - 1)) this.helpers.push(this.start(context));
    const helpers = this.helpers.slice(0, wanted);
    const number = ++this.latestNumber;
    const { module, task, total, shared } = job;
    for (const helper of helpers) {
      const fields = Object.entries(shared as object).map(([name, value]) => this.fieldFor(helper, name, value));
      helper.worker.postMessage({ kind: "job", job: number, module, name: task.name, fields, total } satisfies Order);
    }
    const tell = (order: Order): void => {
      for (const { worker } of helpers) worker.postMessage(order);
    };
    return {
      offer: (parcel) => {
        const ticket = ++this.latestNumber;
        tell({ kind: "unit", job: number, ticket, parcel });
        return ticket;
      },
      end: () => tell({ kind: "end", job: number }),
    };
  }

  /** Until a thread replies or fails, or the time has passed. */
  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.sleepers.add(wake);
    });
  }

  /** Throws what a thread has died of. */
  check(): void {
    if (this.failure) throw this.failure;
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private fieldFor({ keys }: Helper, name: string, value: unknown): Field {
    if (typeof value !== "object" || value === null) return { name, value };
    if (!this.keys.has(value)) {
      this.keys.set(value, ++this.latestNumber);
      this.discards.register(value, this.latestNumber);
    }
    const key = this.keys.get(value) as number;
    if (keys.has(key)) return { name, key };
    keys.add(key);
    return { name, key, value };
  }

  private start({ engine, seed, budget: { nodeLimit, conflictLimit } }: Context): Helper {
    const workerData: ThreadData = { limits: { nodeLimit, conflictLimit }, engine, seed, tuning, memory: this.memory };
    const worker = new Worker(new URL("./pool-thread.js", import.meta.url), {
      workerData,
      resourceLimits: THREAD_LIMITS,
      execArgv: [],
    });
    worker.on("message", ({ ticket, part, tally }: Reply) => {
      statistics.add(tally);
      this.parts.set(ticket, part);
      for (const wake of this.sleepers) wake();
    });
    worker.on("error", (error) => {
      this.failure ??= error;
      for (const wake of this.sleepers) wake();
    });
    return { worker, keys: new Set() };
  }
}
