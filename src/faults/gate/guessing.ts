// Detects most faults without a proof: by random tests, and then by tests that are guessed along one route.

import type { Progress } from "../../run/budget.js";
import type { Context } from "../../run/context.js";
import { Random } from "../../run/random.js";
import { type Runner, relayParts, runnersFor, runTeam, type Team, type Track, trackFor } from "../../run/relay.js";
import { tuning } from "../../run/tuning.js";
import { LANES } from "../../simulation/parallel.js";
import { FaultDropping, type Ledger, ledgerFor, type Simulated } from "./dropping.js";
import { FaultSimulator } from "./fault-simulator.js";
import { faultAt, faultTable } from "./fault-table.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { RouteSearch } from "./route-search.js";
import { type GateTest, staticTest } from "./test-word.js";

export async function simulateAndGuess(
  testbed: GateTestbed,
  faults: readonly GateFault[],
  context: Context,
  label: string,
): Promise<FaultDropping> {
  const progress = context.progress(label, faults.length);
  const ledger = ledgerFor(faultTable(faults));
  const dropping = new FaultDropping(new FaultSimulator(testbed), ledger, new Random(context.seed));
  if (tuning.randomTests) tryRandomTests(testbed, dropping, context, progress);
  if (tuning.guessedTests) await tryGuesses(testbed, dropping, context, label);
  return dropping;
}

function tryRandomTests(
  { netlist }: GateTestbed,
  dropping: FaultDropping,
  { budget }: Context,
  progress: Progress,
): void {
  const worth = netlist.nets.length / tuning.netsPerRandomFault;
  let open = dropping.ledger.table.size;
  for (let poor = 0; poor < tuning.poorRandomWords && open > 0 && !budget.shouldStop(); ) {
    const found = dropping.simulate(new Array<GateTest>(LANES).fill(staticTest("")));
    progress(found);
    open -= found;
    poor = found > worth ? 0 : poor + 1;
  }
}

interface Guessing extends GateTestbed {
  readonly track: Track;
  readonly ledger: Ledger;
  /** The open faults, which the runners take in rotation. */
  readonly order: Int32Array;
  readonly firstWord: number;
}

/** A turn guesses a word of tests, and simulates it. */
const LEGS = 2;

/** In random order, since neighbours in one word would mostly detect the same faults. */
async function tryGuesses(
  testbed: GateTestbed,
  dropping: FaultDropping,
  context: Context,
  label: string,
): Promise<void> {
  const { open, ledger, word, random } = dropping;
  const { length } = testbed.netlist.nets;
  if (open.length * tuning.netsPerGuess < length || context.budget.shouldStop()) return;
  const keys = new Int32Array(ledger.table.size).map(() => random.word());
  const order = Int32Array.from(open.sort((one, other) => keys[one] - keys[other]));
  const shared = { ...testbed, track: trackFor(runnersFor(length), LEGS), ledger, order, firstWord: word };
  const job = { label, total: order.length, task: guessingTask, module: import.meta.url, shared };
  for (const part of await relayParts(job, context)) dropping.adopt(part);
}

export function guessingTask(
  { track, ledger, order, firstWord, ...testbed }: Guessing,
  { budget, seed }: Context,
  progress: Progress,
): (team: Team) => Promise<Simulated[]> {
  const simulator = new FaultSimulator(testbed);
  function* runner(number: number): Runner<Simulated> {
    const numbers = { first: firstWord + number, step: track.runners };
    const dropping = new FaultDropping(simulator, ledger, new Random(seed + 1 + number), numbers);
    const search = new RouteSearch(testbed, budget);
    const words = dropping.words(
      order.filter((_, place) => place % track.runners === number),
      (index) => (budget.shouldStop() ? undefined : search.guess(faultAt(ledger.table, index))),
      progress,
    );
    for (;;) {
      yield "at once";
      const { value: cubes } = words.next();
      if (!cubes) return { tests: dropping.tests, word: dropping.word };
      yield "in order";
      dropping.simulate(cubes);
    }
  }
  return (team) => runTeam(track, team, budget, runner);
}
