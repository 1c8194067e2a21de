// Runs whole processes and measures them. GNU time does the measuring, alike for Node and for C++.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Measurement {
  readonly output: string;
  /** Seconds of user and system time, over all threads. */
  readonly cpu: number;
  readonly clock: number;
  readonly megabytes: number;
}

export const inRepository = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Ends one comparison, and says why. */
export class Skipped extends Error {}

export function measure(program: string, args: readonly string[]): Measurement {
  const run = spawnSync("time", ["-f", "%U %S %e %M", program, ...args], { encoding: "utf8", maxBuffer: 2 ** 29 });
  if (run.error && run.pid === 0) throw new Skipped("GNU time is not installed");
  if (run.status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${run.stderr}`);
  const [user, system, clock, kilobytes] = (run.stderr.trimEnd().split("\n").at(-1) as string).split(" ").map(Number);
  return { output: run.stdout, cpu: user + system, clock, megabytes: Math.round(kilobytes / 1024) };
}

export function measureRobpath(...args: string[]): Measurement {
  return measure(process.execPath, [inRepository("dist/cli/main.js"), ...args]);
}

/** The same command line in two processes. */
export function measureTwoAtOnce(...args: string[]): Measurement {
  const script = '"$@" >/dev/null & "$@" && wait $!';
  return measure("sh", ["-c", script, "sh", process.execPath, inRepository("dist/cli/main.js"), ...args]);
}

/** A file among the public circuits, or an ISCAS or ITC circuit by its bare name. */
export function publicFile(name: string): string {
  const folder = process.env.ROBPATH_BENCHMARKS;
  if (!folder) throw new Skipped("ROBPATH_BENCHMARKS does not name the folder of public circuits");
  const suite = new Map(Object.entries({ c: "iscas85", s: "iscas89", b: "itc99" })).get(name[0]);
  const file = join(folder, name.includes("/") ? name : `${suite}/${name}.bench`);
  if (!existsSync(file)) throw new Skipped(`${file} is missing`);
  return file;
}

const SKY130 = ["verilog/sky130/sky130hd_tt.lib.gz"];
const NANGATE45 = ["chips/libraries/nangate45_typ.lib.gz", "chips/libraries/fakeram45_64x32.lib"];
const CHIPS = new Map([
  ["ibex", { netlist: "chips/openroad/ibex_sky130hd.v.gz", libraries: SKY130 }],
  ["aes", { netlist: "chips/openroad/aes_sky130hd.v.gz", libraries: SKY130 }],
  ["tinyRocket", { netlist: "chips/openroad/tinyRocket_nangate45.v.gz", libraries: NANGATE45 }],
]);

/** The arguments that name a public circuit, or a chip with its libraries. */
export function circuitArguments(name: string): string[] {
  const { netlist, libraries } = CHIPS.get(name) ?? { netlist: name, libraries: [] };
  return [publicFile(netlist), ...libraries.flatMap((library) => ["--liberty", publicFile(library)])];
}

/** An empty folder that lasts until the process ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "robpath-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

export function printRow(label: string, ...cells: readonly (string | number)[]): void {
  const texts = cells.map((cell) =>
    typeof cell === "number" && !Number.isInteger(cell) ? cell.toFixed(2) : `${cell}`,
  );
  console.log(label.padEnd(30) + texts.map((text) => text.padStart(13)).join(""));
}

export type Comparison = readonly [label: string, ours: Measurement, theirs: Measurement];

/** Prints each row as it comes, and then the mean ratio. */
export function compare(rows: Iterable<Comparison>): void {
  printRow("", "robpath s", "baseline s", "as fast", "robpath MB", "baseline MB");
  const ratios: number[] = [];
  for (const [label, ours, theirs] of rows) {
    ratios.push(theirs.cpu / ours.cpu);
    printRow(label, ours.cpu, theirs.cpu, theirs.cpu / ours.cpu, ours.megabytes, theirs.megabytes);
  }
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  if (ratios.length > 1) printRow("geometric mean", "", "", mean);
}

export async function section(title: string, work: () => void | Promise<void>): Promise<void> {
  console.log(`\n${title}`);
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Skipped)) throw error;
    console.log(`skipped: ${error.message}`);
  }
}

/** Runs the parts that the command line names, or all. */
export async function runParts(
  parts: readonly (readonly [name: string, title: string, work: () => void | Promise<void>])[],
): Promise<void> {
  const wanted = process.argv.slice(2);
  for (const [name, title, work] of parts) if (wanted.length === 0 || wanted.includes(name)) await section(title, work);
}
