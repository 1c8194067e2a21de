// Tasks for the tests of threads.

import { threadId } from "node:worker_threads";
import { InputError } from "../../dist/run/input-error.js";
import { runTeam } from "../../dist/run/relay.js";

export const thread = threadId;

const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function failUnless(spared = thread) {
  if (spared !== thread) throw new InputError("not here");
}

/** No unit ends before so many threads are each in one. */
export const meetingTask =
  ({ arrivals, threads, data = { uses: 0 }, spared }) =>
  (unit) => {
    Atomics.add(arrivals, 0, 1);
    while (Atomics.load(arrivals, 0) < threads) pause(1);
    failUnless(spared);
    return { unit, thread, uses: ++data.uses };
  };

/** Each leg notes how many turns have passed it, and takes its time to count its own. */
export function relayTask({ track, turns, passed, spared }, { budget }) {
  function* runner(number) {
    const seen = [];
    for (let turn = number; turn < turns; turn += track.runners) {
      const before = [];
      for (let leg = 0; leg < track.legs; leg++) {
        yield "in order";
        if (turn > 9) failUnless(spared);
        before.push(passed[leg]);
        pause((turn * 7 + leg * 3) % 5 === 0 ? 2 : 0);
        passed[leg] = before[leg] + 1;
      }
      seen.push({ turn, before });
    }
    return seen;
  }
  return (team) => runTeam(track, team, budget, runner);
}
