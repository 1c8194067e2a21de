// One function for each command. It returns what the command prints as JSON.

import type { Coverage } from "../faults/path/coverage/job.js";
import type { ListedPair } from "../faults/path/pair-listing.js";
import { settled } from "../report/json.js";
import { checkOptions, type TextSource } from "../run/options.js";
import type { PathRecord } from "../timing/records.js";
import { type CircuitSummary, summarize } from "../timing/summary.js";
import { Call, type CallOptions, callAsync, callSync, loadApiCommand } from "./call.js";
import { type Circuit, designOf } from "./circuit.js";
import { type Document, documentOf, type JobCommand, type Outcome } from "./command.js";
import analyzeCommand, { type AnalysisFields, type AnalyzeOptions } from "./commands/analyze.js";
import type { AtpgOptions } from "./commands/atpg.js";
import type { CoverageOptions } from "./commands/coverage.js";
import type { DeliverOptions, DeliveryFields } from "./commands/deliver.js";
import type { ExceptionsFields, ExceptionsOptions } from "./commands/exceptions.js";
import falsePathsCommand, { type FalsePathsFields } from "./commands/false-paths.js";
import type { FlopsFields, FlopsOptions } from "./commands/flops.js";
import type { GradeOptions } from "./commands/grade.js";
import type { InsertionFields, InsertScanOptions } from "./commands/insert-scan.js";
import type { MarginsFields, MarginsOptions } from "./commands/margins.js";
import pairsCommand, { type PairsFields, type PairsOptions } from "./commands/pairs.js";
import type { PathsFields } from "./commands/paths.js";
import type { ReportFields } from "./commands/report.js";
import type { StatesFields, StatesOptions } from "./commands/states.js";
import type { SynthesisFields } from "./commands/synthesize.js";
import type { TestsFields, TestsOptions } from "./commands/tests.js";
import type { ComputeOptions } from "./compute.js";
import type { PatternFields } from "./pattern-outcome.js";
import type { StudyOptions } from "./study.js";

/** The common fields of a document, and a command's own. */
export type Result<Fields> = Document & Fields;
export type Analysis = Result<AnalysisFields>;
export type FalsePaths = Result<FalsePathsFields>;

export interface Pairs extends Omit<PairsFields, "pairs"> {
  /** Computed as it is iterated. `count` and `truncated` follow it. */
  readonly pairs: Iterable<ListedPair>;
}

type Options<Own> = Own & CallOptions;

/** The document's `summary`. Its other fields are on the circuit itself. */
export function info(circuit: Circuit): CircuitSummary {
  return summarize(designOf(circuit).netlist);
}

export function analyze(
  circuit: Circuit,
  options: Options<AnalyzeOptions> & { summary: true },
): Omit<Analysis, "paths" | "classes">;
export function analyze(circuit: Circuit, options?: Options<AnalyzeOptions>): Analysis;
export function analyze(circuit: Circuit, options: Options<AnalyzeOptions> = {}): Partial<Analysis> {
  return callSync(analyzeCommand, circuit, options);
}

export function falsePaths(circuit: Circuit, options: Options<StudyOptions> = {}): FalsePaths {
  return callSync(falsePathsCommand, circuit, options);
}

/** `path` is the names along it, or one of the paths that `analyze` gave. Without it the options select one path. */
export function pairs(circuit: Circuit, path: readonly string[] | PathRecord, options?: Options<PairsOptions>): Pairs;
export function pairs(circuit: Circuit, options: Options<PairsOptions>): Pairs;
export function pairs(
  circuit: Circuit,
  first: readonly string[] | PathRecord | Options<PairsOptions>,
  second: Options<PairsOptions> = {},
): Pairs {
  const names = "nets" in first ? (first.points ?? first.nets) : first;
  const given = Array.isArray(names)
    ? { ...second, path: [names], paths: undefined }
    : (first as Options<PairsOptions>);
  const options = checkOptions(pairsCommand.options, given);
  const { query, listing } = pairsCommand.run(
    designOf(circuit, options, given.onMessage),
    options,
    new Call(options, given).context,
  );
  return {
    path: listing.path,
    set: listing.setName,
    scan: query.setup.scan,
    delayUnit: query.delays.unit,
    engine: listing.set.engine,
    pairs: { [Symbol.iterator]: () => listing[Symbol.iterator]() },
    get truncated() {
      return listing.hasMore;
    },
    get count() {
      return listing.count;
    },
  };
}

export function paths(circuit: Circuit, options: Options<StudyOptions> = {}): Promise<Result<PathsFields>> {
  return callAsync("paths", circuit, options);
}

export function deliver(circuit: Circuit, options: Options<DeliverOptions> = {}): Promise<Result<DeliveryFields>> {
  return callAsync("deliver", circuit, options);
}

export function exceptions(circuit: Circuit, options: Options<ExceptionsOptions>): Promise<Result<ExceptionsFields>> {
  return callAsync("exceptions", circuit, options);
}

export function flops(circuit: Circuit, options: Options<FlopsOptions> = {}): Promise<Result<FlopsFields>> {
  return callAsync("flops", circuit, options);
}

export function states(circuit: Circuit, options: Options<StatesOptions> = {}): Promise<Result<StatesFields>> {
  return callAsync("states", circuit, options);
}

export function coverage(circuit: Circuit, options: Options<CoverageOptions> = {}): Promise<Result<Coverage>> {
  return callAsync("coverage", circuit, options);
}

export function margins(circuit: Circuit, options: Options<MarginsOptions> = {}): Promise<Result<MarginsFields>> {
  return callAsync("margins", circuit, options);
}

export function atpg(circuit: Circuit, options: Options<AtpgOptions> = {}): Promise<Result<PatternFields>> {
  return callAsync("atpg", circuit, options);
}

export function grade(circuit: Circuit, options: Options<GradeOptions>): Promise<Result<PatternFields>> {
  return callAsync("grade", circuit, options);
}

export function tests(circuit: Circuit, options: Options<TestsOptions>): Promise<Result<TestsFields>> {
  return callAsync("tests", circuit, options);
}

export function report(circuit: Circuit, options: Options<StudyOptions> = {}): Promise<Result<ReportFields>> {
  return callAsync("report", circuit, options);
}

export function insertScan(
  circuit: Circuit,
  options: Options<InsertScanOptions> = {},
): Promise<Result<InsertionFields>> {
  return callAsync("insert-scan", circuit, options);
}

export function synthesize(circuit: Circuit, options: Options<ComputeOptions> = {}): Promise<Result<SynthesisFields>> {
  return callAsync("synthesize", circuit, options);
}

/** Joins the files that the command line's `--shard` wrote into the result of the single run, or for `atpg` one set. */
export async function merge(
  shards: readonly TextSource[],
): Promise<Analysis | Result<Coverage | DeliveryFields | MarginsFields | PatternFields>> {
  const { command, head, parts, stopped } = (await import("./commands/merge.js")).mergeShards(shards);
  if (command === "atpg") {
    const { inputsOf, mergePatterns } = await import("./pattern-shards.js");
    const inputs = inputsOf(head);
    const outcome = await mergePatterns(inputs, parts, new Call(inputs.options, {}).context);
    return settled(documentOf(command, outcome, () => stopped));
  }
  const { assemble } = (await loadApiCommand(command)) as JobCommand<unknown, unknown, unknown, Outcome<Coverage>>;
  return settled(documentOf(command, assemble(head, parts), () => stopped));
}
