// Settles every fault: random tests first, then cheap guesses, and a proof either way for what is left.

import type { Progress } from "../../run/budget.js";
import { type Context, partsOf } from "../../run/context.js";
import { Random } from "../../run/random.js";
import { statistics } from "../../run/statistics.js";
import { tuning } from "../../run/tuning.js";
import { unitsOf } from "../../run/units.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { FaultDropping, ledgerFor } from "./dropping.js";
import { FaultProver } from "./fault-prover.js";
import { FaultSimulator } from "./fault-simulator.js";
import { faultTable } from "./fault-table.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { simulateAndGuess } from "./guessing.js";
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
  const limits = [...early.filter((each) => each < conflictLimit), conflictLimit];

  const dropping = await simulateAndGuess(testbed, faults, context, label);
  const settled = new Map<number, FaultStatus>();
  const { open } = dropping;
  if (unlimited && open.length > 0) {
    const left = open.map((index) => faults[index]);
    const freed = await simulateAndGuess(unlimited, left, context, "Finding redundant faults");
    await prove({ ...unlimited, conflictLimit: limits[0] }, left, freed, context, 0);
    for (const [place, index] of open.entries()) {
      if (statusIn(freed, place) !== "unknown") settled.set(index, statusIn(freed, place));
      dropping.isUntestable[index] = freed.isUntestable[place];
    }
  }
  for (const [turn, limit] of limits.entries()) {
    await prove({ ...testbed, conflictLimit: limit }, faults, dropping, context, turn);
  }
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

interface ProofRequest extends GateTestbed {
  readonly conflictLimit: number;
}

/** For each fault of a unit: a test, or why it has none. */
type Proofs = readonly (GateTest | "untestable" | "unknown")[];

/** In the circuit's order, in which neighbours share their faulty copies. */
async function prove(
  request: ProofRequest,
  faults: readonly GateFault[],
  dropping: FaultDropping,
  context: Context,
  turn: number,
): Promise<void> {
  const { open } = dropping;
  if (open.length === 0 || context.budget.shouldStop()) return;
  const job = {
    label: turn === 0 ? "Proving faults" : "Proving hard faults",
    total: open.length,
    task: proofTask,
    module: import.meta.url,
    shared: request,
    units: unitsOf(
      open.map((index) => faults[index]),
      turn === 0 ? tuning.quickFaultsPerUnit : tuning.hardFaultsPerUnit,
      tuning.gateFaultUnits,
    ),
    isHeavy: turn > 0 || request.netlist.nets.length > tuning.smallCircuitNets,
  };
  const proofs = (await partsOf(job, context)).flat();
  for (const [place, proof] of proofs.entries()) if (proof === "untestable") dropping.isUntestable[open[place]] = 1;
  dropping.simulate([...new Set(proofs.filter((proof) => typeof proof !== "string"))]);
  dropping.confirm(open.filter((_, place) => typeof proofs[place] !== "string"));
}

export function proofTask(
  { conflictLimit, ...testbed }: ProofRequest,
  { engine, budget, seed }: Context,
  progress: Progress,
): (faults: readonly GateFault[]) => Proofs {
  const simulator = new FaultSimulator(testbed);
  return (faults) => {
    const prover = new FaultProver(testbed, simulator.front, engine, { ...budget, conflictLimit });
    const dropping = new FaultDropping(simulator, ledgerFor(faultTable(faults)), new Random(seed));
    const promised: number[] = [];
    const cubeFor = (index: number): SparseCube | undefined => {
      const verdict = budget.shouldStop() ? "unknown" : prover.prove(faults[index]);
      if (verdict === "untestable") dropping.isUntestable[index] = 1;
      if (typeof verdict === "string") return undefined;
      promised.push(index);
      return verdict;
    };
    for (const cubes of dropping.words(dropping.open, cubeFor, progress)) dropping.simulate(cubes);
    dropping.confirm(promised);
    return faults.map(
      (_, index) => dropping.testOf(index) ?? (dropping.isUntestable[index] ? "untestable" : "unknown"),
    );
  };
}
