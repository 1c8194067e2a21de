// Settles every fault: random tests first, then cheap guesses, and a proof either way for what is left.

import type { Context } from "../../run/context.js";
import { statistics } from "../../run/statistics.js";
import { tuning } from "../../run/tuning.js";
import type { FaultDropping } from "./dropping.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { simulateAndGuess } from "./guessing.js";
import { prove } from "./proofs.js";
import type { GateTest } from "./test-word.js";

export type FaultStatus = "detected" | "untestable" | "unknown";

export interface ClassifiedFault {
  readonly fault: GateFault;
  readonly status: FaultStatus;
  /** For a detected fault: a test that simulation has seen detect it. */
  readonly test?: GateTest;
  /** A rough guess at the share of all tests that detect it. */
  readonly ease: number;
  /** Its status in `unlimited`, if it was settled there. */
  readonly unlimited?: FaultStatus;
}

export interface ClassifyOptions {
  /** Names the stage. */
  readonly label?: string;
  /** The same logic with no limit on a test. What is untestable there needs no proof here, and has its cause too. */
  readonly unlimited?: GateTestbed;
}

/** Classifies the given faults in their order. */
export async function classifyFaults(
  testbed: GateTestbed,
  faults: readonly GateFault[],
  context: Context,
  { label = "Classifying faults", unlimited }: ClassifyOptions = {},
): Promise<ClassifiedFault[]> {
  // One hard fault must not keep the others waiting, and a test of another often detects it.
  const { conflictLimit } = context.budget;
  const early = context.engine === "bdd" ? [] : [tuning.quickConflicts, tuning.hardConflicts];
  const [quick, ...harder] = [...early.filter((each) => each < conflictLimit), conflictLimit].map((limit, turn) => ({
    conflictLimit: limit,
    isHard: turn > 0,
  }));

  const dropping = await simulateAndGuess(testbed, faults, context, label);
  const settled = new Map<number, FaultStatus>();
  let { open } = dropping;
  if (unlimited && open.length > 0) {
    const left = open.map((index) => faults[index]);
    const freed = await simulateAndGuess(unlimited, left, context, "Finding redundant faults");
    const irredundant = new Set(open.filter((_, place) => freed.testOf(place)));
    // Both at once, so that no thread waits for the other's last hard proof.
    await Promise.all([prove(freed, freed.open, quick, context), prove(dropping, [...irredundant], quick, context)]);
    // A redundant fault that is hard here would be harder with the limits, and would then come back for its cause.
    if (harder.length > 1) await prove(freed, freed.open, harder[0], context);
    for (const [place, index] of open.entries()) {
      if (statusIn(freed, place) !== "unknown") settled.set(index, statusIn(freed, place));
      dropping.isUntestable[index] |= freed.isUntestable[place];
    }
    open = dropping.open.filter((index) => !irredundant.has(index));
  }
  await prove(dropping, open, quick, context);
  for (const effort of harder) await prove(dropping, dropping.open, effort, context);
  statistics.leftUnknown(dropping.open.length);
  return faults.map((fault, index) => ({
    fault,
    status: statusIn(dropping, index),
    test: dropping.testOf(index),
    ease: dropping.easeOf(index),
    unlimited: settled.get(index),
  }));
}

const statusIn = (dropping: FaultDropping, index: number): FaultStatus =>
  dropping.testOf(index) ? "detected" : dropping.isUntestable[index] ? "untestable" : "unknown";
