// One round of dynamic compaction, as a relay. A turn packs a cube from the open faults, one stretch of the table in
// each leg, and in its last leg picks the filling that detects most. So a cube leaves out what the one before has
// packed, though that may not be simulated yet.

import type { Progress } from "../../../run/budget.js";
import type { Context } from "../../../run/context.js";
import { Random } from "../../../run/random.js";
import {
  type Runner,
  relayParts,
  runnersFor,
  runTeam,
  sharedNumbers,
  stretchesFor,
  stretchesOf,
  type Team,
  type Track,
  trackFor,
} from "../../../run/relay.js";
import { tuning } from "../../../run/tuning.js";
import { LANES, lowestLane } from "../../../simulation/parallel.js";
import { FaultSimulator } from "../fault-simulator.js";
import { type FaultTable, faultAt, faultTable } from "../fault-table.js";
import type { GateFault, GateTestbed } from "../faults.js";
import type { GateTest } from "../test-word.js";
import { FaultGoals } from "./fault-goals.js";
import { emptyHistory, Packer, type PackingHistory, type PackingLimits } from "./packer.js";

export interface TestedFault {
  readonly fault: GateFault;
  /** A test that detects it. */
  readonly test: GateTest;
}

interface Round extends GateTestbed {
  readonly track: Track;
  readonly limits: PackingLimits;
  readonly seed: number;
  readonly table: FaultTable;
  /** By fault: a test that detects it. */
  readonly known: readonly GateTest[];
  /** By fault: 1 once a turn's test detects it. Only the last leg of a turn looks at it. */
  readonly isDetected: Int32Array;
  readonly history: PackingHistory;
}

interface Turn {
  readonly turn: number;
  readonly test: GateTest;
}

/** Tests of all the faults, which are packed in their order. When time is up, those that are left keep their own. */
export async function packedTests(
  testbed: GateTestbed,
  faults: readonly TestedFault[],
  limits: PackingLimits,
  seed: number,
  context: Context,
): Promise<GateTest[]> {
  const runners = runnersFor(testbed.netlist.nets.length);
  const shared: Round = {
    ...testbed,
    track: trackFor(runners, stretchesFor(runners) + 1),
    limits,
    seed,
    table: faultTable(faults.map(({ fault }) => fault)),
    known: faults.map(({ test }) => test),
    isDetected: sharedNumbers(faults.length),
    history: emptyHistory(faults.length),
  };
  const job = { label: "Compacting", total: faults.length, task: packingTask, module: import.meta.url, shared };
  const turns = context.budget.shouldStop() ? [] : (await relayParts(job, context)).flat();
  const left = shared.known.filter((_, index) => !shared.isDetected[index]);
  return [...turns.sort((one, other) => one.turn - other.turn).map(({ test }) => test), ...new Set(left)];
}

export function packingTask(round: Round, context: Context, progress: Progress): (team: Team) => Promise<Turn[][]> {
  const simulator = new FaultSimulator(round);
  return (team) =>
    runTeam(round.track, team, context.budget, (number) =>
      new PatternMaker(round, simulator, context, number).turns(progress),
    );
}

class PatternMaker {
  private readonly goals: FaultGoals;
  private readonly packer: Packer;
  private readonly random: Random;
  /** The faults that were open after its last turn. */
  private open: Int32Array;
  private readonly detections: Int32Array;

  constructor(
    private readonly round: Round,
    private readonly simulator: FaultSimulator,
    private readonly context: Context,
    private readonly number: number,
  ) {
    const { table, known, history, limits, seed } = round;
    this.goals = new FaultGoals(round, table, (index) => known[index]);
    this.packer = new Packer(round, this.goals, history, limits, context.budget);
    this.random = new Random(seed + number);
    this.open = new Int32Array(table.size).map((_, index) => index);
    this.detections = new Int32Array(table.size);
  }

  *turns(progress: Progress): Runner<Turn[]> {
    const { packer, round } = this;
    const { runners, legs } = round.track;
    const turns: Turn[] = [];
    for (let turn = this.number; this.open.length > 0 && !this.context.budget.shouldStop(); turn += runners) {
      packer.start(turn, turn + runners);
      for (const [start, end] of stretchesOf(this.open, round.table.size, legs - 1)) {
        yield start < end ? "in order" : "at once";
        packer.pack(this.open, start, end);
      }
      yield "in order";
      this.dropDetected();
      const { length } = this.open;
      if (packer.packed.length > 0 && this.loadCube()) this.chooseTest(turn, turns);
      progress(length - this.dropDetected());
    }
    return turns;
  }

  /** Loads tests of the cube's first fault. False when its route has proved none, so that it needs another turn. */
  private loadCube(): boolean {
    const { simulator, packer } = this;
    const { table, known } = this.round;
    const [first] = packer.packed;
    const cube = packer.cube();
    if (cube) simulator.loadFillings(cube, this.random);
    if (cube && simulator.detectsAt(table, first) !== 0) return true;
    if (this.goals.doubt(first)) return false;
    simulator.load([known[first]]);
    if (simulator.detectsAt(table, first) !== 0) return true;
    throw new Error(`simulation rejects the test of ${JSON.stringify(faultAt(table, first))}`);
  }

  private chooseTest(turn: number, turns: Turn[]): void {
    const { simulator, open } = this;
    const { table, isDetected } = this.round;
    const { packed } = this.packer;
    const detections = this.detections.subarray(0, open.length);
    // The hardest faults choose the lane. In one lane alone a flip is soon seen or lost, which makes the rest cheap.
    const voters = Math.min(open.length, tuning.laneVoters);
    simulator.detectEach(table, open.subarray(0, voters), detections);
    const lane = bestLane(detections.subarray(0, voters), simulator.detectsAt(table, packed[0]));
    simulator.keepTo(lane);
    simulator.detectEach(table, open.subarray(voters), detections.subarray(voters));
    if (markDetected(open, detections, lane, isDetected)) turns.push({ turn, test: simulator.word.test(lane) });
    for (const index of packed) if (!isDetected[index]) this.goals.doubt(index);
  }

  /** Returns how many faults are left. */
  private dropDetected(): number {
    const { open } = this;
    const { isDetected } = this.round;
    let count = 0;
    for (let place = 0; place < open.length; place++) if (!isDetected[open[place]]) open[count++] = open[place];
    this.open = open.subarray(0, count);
    return count;
  }
}

/** False when the lane detects none of the faults. */
function markDetected(open: Int32Array, detections: Int32Array, lane: number, into: Int32Array): boolean {
  let isAny = false;
  for (let place = 0; place < open.length; place++) {
    if (((detections[place] >>> lane) & 1) === 0) continue;
    into[open[place]] = 1;
    isAny = true;
  }
  return isAny;
}

/** Of the candidates, the lane that detects most, the earlier faults counting for more. */
function bestLane(detections: Int32Array, candidates: number): number {
  const scores = new Float64Array(LANES);
  for (let place = 0; place < detections.length; place++) {
    let lanes = detections[place] & candidates;
    if (lanes === candidates) continue;
    for (; lanes !== 0; lanes &= lanes - 1) scores[lowestLane(lanes)] += 1 / (place + LANES);
  }
  return scores.reduce((best, score, lane) => (score > scores[best] ? lane : best), lowestLane(candidates));
}
