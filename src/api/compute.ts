// The options of every command that computes, and the context that they make.

import { DEFAULT_BUDGET } from "../run/budget.js";
import { type Context, ENGINE_CHOICES, type EngineChoice, runInThisThread } from "../run/context.js";
import type { Control } from "../run/control.js";
import { inGroup, type OptionTable } from "../run/options.js";
import type { Pool } from "../run/pool.js";
import { statistics } from "../run/statistics.js";
import { runJob } from "../run/threads.js";
import { tuning } from "../run/tuning.js";

export interface ComputeOptions {
  /** Default: `auto`. */
  readonly engine?: EngineChoice;
  /** The most threads. Default: 1. Functions that are not async always use the calling thread alone. */
  readonly jobs?: number;
  /** Seconds, after which the rest is `unknown`. */
  readonly timeLimit?: number;
  /** Of every random choice. Default: 1. */
  readonly seed?: number;
  /** The most ROBDD nodes in one thread. */
  readonly nodeLimit?: number;
  /** The most conflicts in one SAT query. */
  readonly conflictLimit?: number;
}

export const COMPUTE_OPTIONS = inGroup<OptionTable<ComputeOptions>>("Computing:", {
  engine: { kind: "word", choices: ENGINE_CHOICES, describe: "ROBDDs, SAT or both; default: auto" },
  jobs: { kind: "count", describe: "Most threads; default: one per core" },
  timeLimit: { kind: "positive", placeholder: "SECONDS", describe: "Stop then, and leave the rest unknown" },
  seed: { kind: "whole", describe: "Seed of every random choice; default: 1" },
  nodeLimit: { kind: "count", describe: `Most ROBDD nodes per thread; default: ${DEFAULT_BUDGET.nodeLimit}` },
  conflictLimit: { kind: "count", describe: `Most conflicts per SAT query; default: ${DEFAULT_BUDGET.conflictLimit}` },
});

/** What the command line or the library's caller lends to a run. */
export interface Host extends Pick<Context, "tell"> {
  readonly control: Control;
  /** Without one, jobs stay in this thread, and sync. */
  readonly pool?: Pool;
  /** Since the time limit began to count. */
  seconds(): number;
  startStage(label: string): void;
  /** Called often, from the middle of any computation. It may stop the run through `control`. */
  poll(): void;
}

export function contextOf(options: ComputeOptions, host: Host): Context {
  const { control, pool } = host;
  const { engine = "auto", seed = 1, timeLimit } = options;
  const context: Context = {
    engine,
    seed,
    budget: {
      nodeLimit: options.nodeLimit ?? DEFAULT_BUDGET.nodeLimit,
      conflictLimit: options.conflictLimit ?? DEFAULT_BUDGET.conflictLimit,
      shouldStop() {
        host.poll();
        pool?.check();
        return control.isStopped();
      },
      shouldStopSelecting() {
        if (timeLimit === undefined || host.seconds() < tuning.selectingShare * timeLimit) return false;
        control.cutShort();
        return true;
      },
    },
    threads: pool?.most ?? 1,
    progress(label, total) {
      statistics.startStage(label);
      control.startStage();
      host.startStage(label);
      return control.progress(total);
    },
    run: (job) => (pool ? runJob(job, context, pool) : runInThisThread(job, context)),
    tell: host.tell,
  };
  return context;
}
