// Runs a command for a caller of the library: in its thread, or in another while its event loop waits for a signal.

import { on } from "node:events";
import { Worker } from "node:worker_threads";
import { settled } from "../report/json.js";
import { type Context, partsOf } from "../run/context.js";
import { Control, THREAD_LIMITS } from "../run/control.js";
import { InputError, type Place } from "../run/input-error.js";
import { checkOptions, refuseOthers } from "../run/options.js";
import { Pool } from "../run/pool.js";
import { type Circuit, designOf } from "./circuit.js";
import { type Command, type Document, documentOf, type JobCommand, type Outcome, readingOptions } from "./command.js";
import { type ComputeOptions, contextOf } from "./compute.js";
import type { Design } from "./design.js";
import type { DirectingOptions } from "./directions.js";
import { idleOptionNotes } from "./idle-options.js";

export interface CallOptions {
  /** Called as each stage of the work starts, and as it gets on. `fraction` is of the stage, from 0 to 1. */
  readonly onProgress?: (progress: { readonly stage: string; readonly fraction: number }) => void;
  /** Gets what the command line prints as notes and warnings. */
  readonly onMessage?: (kind: "note" | "warning", message: string) => void;
  /** Ends the work as Ctrl-C does: the result has the verdicts so far, and `stopped: "interrupt"`. */
  readonly signal?: AbortSignal;
}

/** What `call-thread.ts` is given. */
export interface ThreadCall {
  readonly name: string;
  readonly design: Design;
  readonly options: ComputeOptions;
  readonly memory: SharedArrayBuffer;
}

/** What it sends back. */
export type Reply =
  | { readonly kind: "progress"; readonly progress: Parameters<NonNullable<CallOptions["onProgress"]>>[0] }
  | { readonly kind: "note" | "warning"; readonly message: string }
  | { readonly kind: "refusal"; readonly reason: string; readonly place?: Place }
  | { readonly kind: "done"; readonly document: unknown };

export class Call {
  readonly context: Context;
  private readonly started = performance.now();
  private stage = "";
  private percent = 0;

  constructor(
    private readonly options: ComputeOptions,
    private readonly listeners: CallOptions,
    pool?: Pool,
    private readonly control = new Control(),
  ) {
    this.context = contextOf(options, {
      control,
      pool,
      seconds: () => this.seconds,
      startStage: (stage) => {
        this.stage = stage;
        this.percent = -1;
        this.poll();
      },
      poll: () => this.poll(),
      tell: (kind, message) => listeners.onMessage?.(kind, message),
    });
  }

  noteIdleOptions(name: string, design: Design): void {
    for (const note of idleOptionNotes(name, design, { ...this.options })) this.context.tell("note", note);
  }

  document<Fields>(name: string, outcome: Outcome<Fields>): Document & Fields {
    const document = settled(documentOf(name, outcome, () => this.control.cutReason));
    for (const warning of outcome.warnings?.() ?? []) this.context.tell("warning", warning);
    return document;
  }

  private get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private poll(): void {
    const { control, listeners } = this;
    const { timeLimit } = this.options;
    const percent = Math.floor(100 * control.fractionDone);
    if (percent !== this.percent) {
      this.percent = percent;
      listeners.onProgress?.({ stage: this.stage, fraction: percent / 100 });
    }
    if (listeners.signal?.aborted) control.stop("interrupt");
    else if (timeLimit !== undefined && this.seconds >= timeLimit) control.stop("time-limit");
  }
}

export function callSync<Options extends ComputeOptions, Head, Part, Fields>(
  command: JobCommand<Options, Head, Part, Outcome<Fields>>,
  circuit: Circuit,
  given: Options & CallOptions,
): Document & Fields {
  const options = checkOptions(command.options, given);
  const call = new Call(options, given);
  const design = designOf(circuit, options as DirectingOptions, call.context.tell);
  call.noteIdleOptions(command.name, design);
  const plan = command.plan(design, options, call.context);
  // With no threads, nothing is waited for.
  const { head, job } = plan as Awaited<typeof plan>;
  return call.document(command.name, command.assemble(head, call.context.run(job)));
}

/** Each command is the default export of its file, and is loaded when it is called. */
export async function loadApiCommand(name: string): Promise<Command> {
  return ((await import(new URL(`./commands/${name}.js`, import.meta.url).href)) as { default: Command }).default;
}

export async function callAsync<Fields>(
  name: string,
  circuit: Circuit,
  given: CallOptions,
): Promise<Document & Fields> {
  const { onProgress, onMessage, signal, ...own } = given;
  const command = await loadApiCommand(name);
  refuseOthers(command.options, own, name);
  const options = checkOptions(command.options, own);
  const request = {
    name,
    design: designOf(circuit, readingOptions(command, options as DirectingOptions), onMessage),
    options,
    memory: new Control().memory,
  };
  // Computing never yields to the event loop, which is where most signals are fired.
  return (await (signal ? callApart(request, given, signal) : callHere(request, given))) as Document & Fields;
}

export async function callHere(
  { name, design, options, memory }: ThreadCall,
  listeners: CallOptions,
): Promise<unknown> {
  const command = (await loadApiCommand(name)) as Command<ComputeOptions>;
  const pool = new Pool(options.jobs ?? 1, memory);
  const call = new Call(options, listeners, pool, new Control(memory));
  call.noteIdleOptions(name, design);
  try {
    if ("run" in command) return call.document(name, await command.run(design, options, call.context));
    const { head, job } = await command.plan(design, options, call.context);
    return call.document(name, command.assemble(head, await partsOf(job, call.context)));
  } finally {
    await pool.close();
  }
}

async function callApart(
  request: ThreadCall,
  { onProgress, onMessage }: CallOptions,
  signal: AbortSignal,
): Promise<unknown> {
  const stop = (): void => new Control(request.memory).stop("interrupt");
  if (signal.aborted) stop();
  signal.addEventListener("abort", stop);
  const worker = new Worker(new URL("./call-thread.js", import.meta.url), {
    workerData: request,
    resourceLimits: THREAD_LIMITS,
    execArgv: [],
  });
  try {
    for await (const [reply] of on(worker, "message") as AsyncIterable<[Reply]>) {
      if (reply.kind === "done") return reply.document;
      if (reply.kind === "refusal") throw new InputError(reply.reason, reply.place);
      if (reply.kind === "progress") onProgress?.(reply.progress);
      else onMessage?.(reply.kind, reply.message);
    }
    return undefined;
  } finally {
    signal.removeEventListener("abort", stop);
    await worker.terminate();
  }
}
