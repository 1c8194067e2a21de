// What every piece of long work is given, whether the command line, the library or a thread of the pool runs it.

import type { Budget } from "./budget.js";
import { DEFAULT_BUDGET, type Progress } from "./budget.js";

export const ENGINE_CHOICES = ["auto", "bdd", "sat"] as const;

export type EngineChoice = (typeof ENGINE_CHOICES)[number];

/** Sync in this thread, and async from a pool. */
export type Stream<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface Context {
  readonly engine: EngineChoice;
  readonly seed: number;
  readonly budget: Budget;
  /** How many units of a heavy job `run` has going at once. */
  readonly threads: number;
  /** Starts a stage of work in this thread. */
  progress(label: string, total: number): Progress;
  /** The parts in the order of their units, from as many threads as are allowed and the work is worth. */
  run<Shared, Unit, Part>(job: Job<Shared, Unit, Part>): Stream<Part>;
  /** What the user should know beside the result. Options are named in backquotes, as the library spells them. */
  tell(kind: "note" | "warning", message: string): void;
}

/** Called once in each thread. Engines that learn must be made afresh for each unit. */
export type Task<Shared, Unit, Part> = (shared: Shared, context: Context, progress: Progress) => (unit: Unit) => Part;

/**
 * Long work, cut into units. A unit's part depends on nothing but the unit and `shared`, so a job gives the same answers
 * in one thread, on many, or on many machines. All three are plain data, and parts that go into shards are JSON.
 */
export interface Job<Shared, Unit, Part> {
  /** For the progress bar. */
  readonly label: string;
  /** What the calls to `progress` add up to. */
  readonly total: number;
  readonly task: Task<Shared, Unit, Part>;
  /** The `import.meta.url` of a module that exports `task` under the function's own name. */
  readonly module: string;
  /** An object. A thread keeps the objects in its fields, so a later job that has them too is quick to send. */
  readonly shared: Shared;
  readonly units: Iterable<Unit>;
  /** Whether a single unit is likely to take seconds, so that threads are worth starting at once. */
  readonly isHeavy?: boolean;
  /** Whether the caller has other work before it asks for the parts, so that idle threads should start on them. */
  readonly isAside?: boolean;
  /** Whether its units heed `shouldStopSelecting`. */
  readonly isSelecting?: boolean;
}

/** Runs all work in this thread, in silence unless `own` says otherwise. */
export function localContext(own: Partial<Context> = {}): Context {
  const context: Context = {
    engine: "auto",
    seed: 1,
    budget: DEFAULT_BUDGET,
    threads: 1,
    progress: () => () => {},
    run: (job) => runInThisThread(job, context),
    tell() {},
    ...own,
  };
  return context;
}

export async function collected<Item>(stream: Stream<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

/** At once from this thread, and later from a pool. */
export type Eventually<Value> = Value | Promise<Value>;

export function andThen<Value, Result>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Result>,
): Eventually<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Goes on with all the items, and is as sync or async as the stream. */
export function whenCollected<Item, Result>(
  stream: Stream<Item>,
  next: (items: Item[]) => Eventually<Result>,
): Eventually<Result> {
  return andThen(Symbol.iterator in stream ? [...stream] : collected(stream), next);
}

/** Lazy, and as sync or async as the stream. */
export function mapped<Item, Result>(stream: Stream<Item>, map: (item: Item) => Result): Stream<Result> {
  function* now(items: Iterable<Item>): Generator<Result> {
    for (const item of items) yield map(item);
  }
  async function* later(): AsyncGenerator<Result> {
    for await (const item of stream) yield map(item);
  }
  return Symbol.iterator in stream ? now(stream) : later();
}

/** Runs a job to its end. */
export function partsOf<Shared, Unit, Part>(job: Job<Shared, Unit, Part>, context: Context): Promise<Part[]> {
  return collected(context.run(job));
}

export function* runInThisThread<Shared, Unit, Part>(job: Job<Shared, Unit, Part>, context: Context): Generator<Part> {
  const progress = context.progress(job.label, job.total);
  let run: ((unit: Unit) => Part) | undefined;
  for (const unit of job.units) {
    run ??= job.task(job.shared, context, progress);
    yield run(unit);
  }
}
