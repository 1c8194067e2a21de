// Settles the faults that simulation has left open, as a job: each gets a test, or a proof that it has none.

import type { Progress } from "../../run/budget.js";
import { type Context, partsOf } from "../../run/context.js";
import { Random } from "../../run/random.js";
import { tuning } from "../../run/tuning.js";
import { unitsOf } from "../../run/units.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { FaultDropping, ledgerFor } from "./dropping.js";
import { FaultProver } from "./fault-prover.js";
import { FaultSimulator } from "./fault-simulator.js";
import { faultAt, faultTable } from "./fault-table.js";
import type { GateFault, GateTestbed } from "./faults.js";
import type { GateTest } from "./test-word.js";

export interface ProofEffort {
  readonly conflictLimit: number;
  /** Whether quicker proofs have failed on these faults. */
  readonly isHard: boolean;
}

interface ProofRequest extends GateTestbed, ProofEffort {}

/** For each fault of a unit: a test, or why it has none. */
type Proofs = readonly (GateTest | "untestable" | "unknown")[];

/** `open` is in the circuit's order, in which neighbours share their faulty copies. */
export async function prove(
  dropping: FaultDropping,
  open: readonly number[],
  effort: ProofEffort,
  context: Context,
): Promise<void> {
  if (open.length === 0 || context.budget.shouldStop()) return;
  const { testbed, ledger } = dropping;
  const job = {
    label: effort.isHard ? "Proving hard faults" : "Proving faults",
    total: open.length,
    task: proofTask,
    module: import.meta.url,
    shared: { ...testbed, ...effort },
    units: unitsOf(
      open.map((index) => faultAt(ledger.table, index)),
      effort.isHard ? tuning.hardFaultsPerUnit : tuning.quickFaultsPerUnit,
      tuning.gateFaultUnits,
    ),
    isHeavy: effort.isHard || testbed.netlist.nets.length > tuning.smallCircuitNets,
  };
  const proofs = (await partsOf(job, context)).flat();
  for (const [place, proof] of proofs.entries()) if (proof === "untestable") dropping.isUntestable[open[place]] = 1;
  dropping.simulate([...new Set(proofs.filter((proof) => typeof proof !== "string"))]);
  dropping.confirm(open.filter((_, place) => typeof proofs[place] !== "string"));
}

/** Windows come first: they hold the cause of most untestable faults, and their cubes detect most others. */
export function proofTask(
  { conflictLimit, isHard, ...testbed }: ProofRequest,
  { engine, budget, seed }: Context,
  progress: Progress,
): (faults: readonly GateFault[]) => Proofs {
  const simulator = new FaultSimulator(testbed);
  const windows = isHard ? [tuning.widerGates] : [tuning.nearbyGates, tuning.widerGates];
  return (faults) => {
    const prover = new FaultProver(testbed, simulator.front, engine, { ...budget, conflictLimit });
    const dropping = new FaultDropping(simulator, ledgerFor(faultTable(faults)), new Random(seed));
    const promised: number[] = [];
    for (const reach of [...windows, Infinity]) {
      const cubeFor = (index: number): SparseCube | undefined => {
        const verdict = budget.shouldStop() ? "unknown" : prover.prove(faults[index], reach);
        if (verdict === "untestable") dropping.isUntestable[index] = 1;
        if (typeof verdict === "string") return undefined;
        if (reach === Infinity) promised.push(index);
        return verdict;
      };
      const { open } = dropping;
      const step = (): void => progress(faults.length / open.length / (windows.length + 1));
      for (const cubes of dropping.words(open, cubeFor, step)) dropping.simulate(cubes);
    }
    dropping.confirm(promised);
    return faults.map(
      (_, index) => dropping.testOf(index) ?? (dropping.isUntestable[index] ? "untestable" : "unknown"),
    );
  };
}
