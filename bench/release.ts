// Release 0.1.0 as a baseline, built from this repository's history.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { inRepository, type Measurement, measure, Skipped, scratchFolder } from "./measure.js";

const COMMIT = "b107a36";

let built = process.env.ROBPATH_RELEASE;

/** The first call builds the release, unless ROBPATH_RELEASE names a folder where it is built. */
export function measureRelease(...args: string[]): Measurement {
  built ??= build();
  const main = join(built, "dist/cli/main.js");
  if (!existsSync(main)) throw new Skipped(`${main} is missing`);
  return measure(process.execPath, [main, ...args]);
}

function build(): string {
  const folder = scratchFolder();
  const archive = join(folder, "release.tar");
  run(inRepository(""), "git", "archive", "--output", archive, COMMIT);
  run(folder, "tar", "-xf", archive);
  // Installs the release's own dependencies, and builds it.
  run(folder, "npm", "ci");
  return folder;
}

function run(cwd: string, program: string, ...args: string[]): void {
  const { status, error, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  if (status === 0) return;
  throw new Skipped(
    `commit ${COMMIT} cannot be built; ${program} says: ${error?.message ?? (stderr || stdout).trim()}`,
  );
}
