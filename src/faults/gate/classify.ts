// Settles every fault: random tests first, then cheap guesses, and a proof either way for what is left.

import type { Budget, Progress } from "../../run/budget.js";
import { type Context, type EngineChoice, partsOf } from "../../run/context.js";
import { Random } from "../../run/random.js";
import { statistics } from "../../run/statistics.js";
import { tuning } from "../../run/tuning.js";
import { counting, unitsOf } from "../../run/units.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { countLanes, LANES, lowestLane } from "../../simulation/parallel.js";
import { CubeLanes } from "./cube-lanes.js";
import { FaultProver, type Verdict } from "./fault-prover.js";
import { FaultSimulator, FaultTable } from "./fault-simulator.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { RouteSearch } from "./route-search.js";
import { type GateTest, staticTest } from "./test-word.js";
import { Wavefront } from "./wavefront.js";

export interface ClassifiedFault {
  readonly fault: GateFault;
  readonly status: "detected" | "untestable" | "unknown";
  /** For a detected fault: a test that simulation has seen detect it. */
  readonly test?: GateTest;
  /** A rough guess at the share of all tests that detect it. */
  readonly ease: number;
}

/** Classifies the given faults in their order. `label` names the stage. */
export async function classifyFaults(
  testbed: GateTestbed,
  faults: readonly GateFault[],
  context: Context,
  label = "Classifying faults",
): Promise<ClassifiedFault[]> {
  const classifier = new Classifier(testbed, faults, context, context.progress(label, faults.length));
  if (tuning.randomTests) classifier.tryRandomTests();
  if (tuning.guessedTests) classifier.tryGuesses();
  // One hard fault must not keep the others waiting, and a test of another often detects it.
  const { conflictLimit } = context.budget;
  const early = context.engine === "bdd" ? [] : [tuning.quickConflicts, tuning.hardConflicts];
  const [first, ...later] = [...early.filter((each) => each < conflictLimit), conflictLimit];
  classifier.proveRest(first);
  for (const limit of later) await classifier.proveApart(limit);
  statistics.leftUnknown(classifier.results.filter(({ status }) => status === "unknown").length);
  return classifier.results.map((result, index) => ({ ...result, ease: classifier.eases[index] }));
}

export function proofTask(
  { testbed, conflictLimit }: { testbed: GateTestbed; conflictLimit: number },
  { engine, budget }: Context,
  progress: Progress,
): (faults: readonly GateFault[]) => Verdict[] {
  const front = new Wavefront(testbed.netlist, testbed.setup);
  return (faults) => {
    const prover = new FaultProver(testbed, front, engine, { ...budget, conflictLimit });
    return faults.map(counting(progress, (fault) => (budget.shouldStop() ? "unknown" : prover.prove(fault))));
  };
}

class Classifier {
  readonly results: Omit<ClassifiedFault, "ease">[];
  readonly eases: Float64Array;
  private open: number[];
  private readonly simulator: FaultSimulator;
  private readonly table: FaultTable;
  private readonly random: Random;
  private readonly budget: Budget;
  private tried = 0;
  /** Detected faults that few tests have detected so far, and by fault how many. */
  private rare: number[] = [];
  private readonly detections: Int32Array;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly faults: readonly GateFault[],
    private readonly context: Context,
    private readonly progress: Progress,
  ) {
    this.results = faults.map((fault) => ({ fault, status: "unknown" }));
    this.open = faults.map((_, index) => index);
    this.eases = new Float64Array(faults.length);
    this.detections = new Int32Array(faults.length);
    this.table = new FaultTable(faults);
    this.budget = context.budget;
    this.random = new Random(context.seed);
    this.simulator = new FaultSimulator(testbed);
  }

  tryRandomTests(): void {
    const worth = this.testbed.netlist.nets.length / tuning.gatesPerQuery;
    for (let poor = 0; poor < tuning.poorRandomWords && this.open.length > 0 && !this.budget.shouldStop(); ) {
      const before = this.open.length;
      this.simulate(new Array<GateTest>(LANES).fill(staticTest("")));
      poor = before - this.open.length > worth ? 0 : poor + 1;
    }
  }

  /** In random order, since neighbours in one word would mostly detect the same faults. */
  tryGuesses(): void {
    const keys = this.faults.map(() => this.random.word());
    const order = this.open.toSorted((one, other) => keys[one] - keys[other]);
    const search = new RouteSearch(this.testbed, this.budget);
    this.inWords(order, (index) => (this.budget.shouldStop() ? undefined : search.guess(this.faults[index])));
  }

  /** In the circuit's order, in which neighbours share their faulty copies. */
  proveRest(conflictLimit: number): void {
    const prover = this.proverWith(conflictLimit, this.context.engine);
    this.accept((index) => (this.budget.shouldStop() ? "unknown" : prover.prove(this.faults[index])));
  }

  /** For hard faults, whose proofs are worth a solver for every few of them. */
  async proveApart(conflictLimit: number): Promise<void> {
    const hard = this.open.filter((index) => this.results[index].status === "unknown");
    if (hard.length === 0 || this.budget.shouldStop()) return;
    const job = {
      label: "Proving hard faults",
      total: hard.length,
      task: proofTask,
      module: import.meta.url,
      shared: { testbed: this.testbed, conflictLimit },
      units: unitsOf(
        hard.map((index) => this.faults[index]),
        tuning.hardFaultsPerUnit,
        tuning.gateFaultUnits,
      ),
      isHeavy: conflictLimit > tuning.hardConflicts,
    };
    const parts = await partsOf(job, this.context);
    const verdicts = new Map(parts.flat().map((verdict, place) => [hard[place], verdict]));
    this.accept((index) => verdicts.get(index) ?? "unknown");
  }

  private accept(verdictOn: (index: number) => Verdict): void {
    const promised: number[] = [];
    this.inWords(this.open, (index) => {
      const verdict = verdictOn(index);
      if (verdict === "untestable") this.settle(index, { fault: this.faults[index], status: verdict });
      if (typeof verdict === "string") return undefined;
      promised.push(index);
      return verdict;
    });
    const missed = promised.find((index) => this.results[index].status !== "detected");
    if (missed !== undefined) throw new Error(`simulation rejects the test of ${JSON.stringify(this.faults[missed])}`);
  }

  private proverWith(conflicts: number, engine: EngineChoice): FaultProver {
    const conflictLimit = Math.min(conflicts, this.budget.conflictLimit);
    return new FaultProver(this.testbed, this.simulator.front, engine, { ...this.budget, conflictLimit });
  }

  private inWords(order: readonly number[], cubeFor: (index: number) => SparseCube | undefined): void {
    const lanes = new CubeLanes(this.testbed);
    const room = LANES * Math.ceil(this.testbed.netlist.nets.length / tuning.netsPerMergedCube);
    for (const index of order) {
      if (this.results[index].status !== "unknown") continue;
      const cube = cubeFor(index);
      if (cube && !lanes.add(cube)) {
        this.simulate(lanes.take());
        lanes.add(cube);
      }
      if (lanes.count >= room) this.simulate(lanes.take());
    }
    if (lanes.count > 0) this.simulate(lanes.take());
  }

  private simulate(cubes: readonly GateTest[]): void {
    const { simulator, faults, results } = this;
    const tests: GateTest[] = [];
    simulator.load(cubes, this.random);
    this.tried += cubes.length;
    const isStillRare = (index: number, lanes: number): boolean => {
      this.detections[index] += countLanes(lanes);
      this.eases[index] = this.detections[index] / this.tried;
      return this.detections[index] < tuning.easeDetections;
    };
    this.rare = this.rare.filter((index) => isStillRare(index, simulator.detectsAt(this.table, index)));
    this.open = this.open.filter((index) => {
      if (results[index].status !== "unknown") return false;
      const lanes = simulator.detectsAt(this.table, index);
      if (lanes === 0) return true;
      const lane = lowestLane(lanes);
      tests[lane] ??= simulator.word.test(lane);
      this.settle(index, { fault: faults[index], status: "detected", test: tests[lane] });
      if (isStillRare(index, lanes)) this.rare.push(index);
      return false;
    });
  }

  private settle(index: number, result: Omit<ClassifiedFault, "ease">): void {
    this.results[index] = result;
    this.progress(1);
  }
}
