// One run of the program, from its arguments to its exit status.

import { availableParallelism } from "node:os";
import { type Outcome, readingOptions } from "../api/command.js";
import { type ComputeOptions, contextOf } from "../api/compute.js";
import { loadDesign } from "../api/design.js";
import type { TextFile } from "../api/files.js";
import { idleOptionNotes } from "../api/idle-options.js";
import { type Context, partsOf } from "../run/context.js";
import { isInputError } from "../run/input-error.js";
import { Pool } from "../run/pool.js";
import { statistics } from "../run/statistics.js";
import { extensionsOf, type Invocation, parseArguments } from "./arguments.js";
import type { CliCommand, View } from "./command.js";
import { loadCommand } from "./command-list.js";
import { readBytes, readText, shownName } from "./files.js";
import { applyTuning, printStatistics } from "./measuring.js";
import { Output, type Showing } from "./output.js";
import {
  askLauncher,
  ClosedPipe,
  control,
  hideProgress,
  launch,
  print,
  showProgress,
  startStage,
  tell,
  terminalWidth,
} from "./terminal.js";

async function execute(invocation: Invocation): Promise<void> {
  const { command, options, table, files } = invocation;
  const named = Object.keys(table).filter((name) => table[name].kind.startsWith("file") && options[name] !== undefined);
  const inputs = [...files, ...named.flatMap((name) => options[name] as string | string[])];
  const output =
    options.shard === undefined
      ? new Output(options, extensionsOf(command), inputs)
      : new Output({ ...options, json: options.json || options.output === undefined }, ["json"], inputs);
  applyTuning(options.tune ?? []);
  await output.write(command ? await run(command, invocation, output) : await merge(files, output));
  if (options.stats) printStatistics();
}

function programContext(options: ComputeOptions): Context {
  const { timeLimit: seconds, jobs = availableParallelism() } = options;
  if (seconds !== undefined) askLauncher({ kind: "time-limit", seconds });
  const pool = new Pool(jobs, control.memory);
  return contextOf(options, { control, pool, seconds: process.uptime, startStage, poll: showProgress, tell });
}

async function run(command: CliCommand, invocation: Invocation, output: Output): Promise<Showing> {
  const { name, table, files, typed } = invocation;
  const context = programContext(invocation.options as ComputeOptions);
  const { api } = command;
  const { destination } = output;
  const options = { ...(command.prepare?.(invocation.options, destination) ?? invocation.options) };
  const shards = options.shard === undefined ? undefined : await import("../api/shards.js");
  const place = shards?.parsePlace(`${options.shard}`);
  statistics.startStage("Reading");
  for (const [option, { kind }] of Object.entries(table)) {
    if (kind === "file" && options[option] !== undefined) options[option] = await readText(options[option] as string);
  }
  const bytes = await readBytes(files[0]);
  const reading = readingOptions(api, options);
  const [file, moreFiles] = [shownName(files[0]), await readTexts(files.slice(1))];
  const design = await loadDesign(bytes, file, reading, context, moreFiles);
  output.spare(design.included ?? []);
  for (const note of idleOptionNotes(name, design, options, typed, destination.format)) tell("note", note);
  const view = (outcome: Outcome): View => command.view(outcome, { options, destination, context });
  const showing = { command: name, view, stopped: () => control.cutReason };
  const asShard = { ...showing, view: () => ({ text: () => "" }) };
  if ("run" in api && place) {
    const inputs = { circuit: { file, base64: Buffer.from(bytes).toString("base64") }, moreFiles, options };
    const outcome = await (await import("../api/pattern-shards.js")).patternShard(design, inputs, place, context);
    return { ...asShard, outcome: () => outcome };
  }
  if ("run" in api) {
    const outcome = await api.run(design, options, context);
    statistics.startStage("Writing");
    return { ...showing, outcome: () => outcome };
  }
  const { head, job } = await api.plan(design, options, context);
  if (shards && place)
    return { ...asShard, outcome: () => shards.runShard(name, place, head as Outcome, job, context) };
  const parts = output.isShownTwice ? await partsOf(job, context) : context.run(job);
  return { ...showing, outcome: () => api.assemble(head, parts) };
}

async function readTexts(files: readonly string[]): Promise<TextFile[]> {
  const texts: TextFile[] = [];
  for (const file of files) texts.push(await readText(file));
  return texts;
}

async function merge(files: readonly string[], { destination }: Output): Promise<Showing> {
  const { mergeShards } = await import("../api/commands/merge.js");
  const { command, head, parts, stopped } = mergeShards(await readTexts(files));
  const { api, view, prepare } = await loadCommand(command);
  const showing = (outcome: () => Outcome, context: Context): Showing => ({
    command,
    outcome,
    view: (shown) => view(shown, { options: {}, destination, context }),
    stopped: () => stopped ?? control.cutReason,
  });
  if (!("run" in api)) return showing(() => api.assemble(head, parts), programContext({}));
  const { inputsOf, mergePatterns } = await import("../api/pattern-shards.js");
  const inputs = inputsOf(head);
  const context = programContext(inputs.options);
  const options = { ...inputs.options, ...prepare?.({}, destination) };
  const outcome = await mergePatterns({ ...inputs, options }, parts, context);
  return showing(() => outcome, context);
}

async function exitStatus(): Promise<number> {
  try {
    const invocation = await parseArguments(launch.argv, terminalWidth);
    if (typeof invocation === "string") print(invocation);
    else await execute(invocation);
    if (control.stopReason === "interrupt") tell("warning", "interrupted; these are the verdicts so far");
    else if (control.cutReason) tell("warning", "the time limit ended the run; these are the verdicts so far");
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    if (!isInputError(error)) throw error;
    for (const note of error.notes ?? []) tell("note", note);
    tell("error", error.message);
    if (control.stopReason !== "interrupt") return 2;
  } finally {
    hideProgress();
  }
  return control.stopReason === "interrupt" ? 130 : 0;
}

void exitStatus().then(process.exit);
