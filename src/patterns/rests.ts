// A fault whose search for a place in a pattern has failed is likely to fail again, so it sits out twice as many
// patterns each time. Patterns are counted by their turns.

import { sharedNumbers } from "../run/relay.js";
import { tuning } from "../run/tuning.js";

/** By fault: the turn in which it is tried again, and the length of its next rest. */
export interface Rests {
  readonly until: Int32Array;
  readonly lengths: Int32Array;
}

export const noRests = (faultCount: number): Rests => ({
  until: sharedNumbers(faultCount),
  lengths: sharedNumbers(faultCount),
});

export function rest({ until, lengths }: Rests, fault: number, turn: number): void {
  until[fault] = turn + 1 + lengths[fault];
  lengths[fault] = Math.min(2 * lengths[fault] + 1, tuning.longestRest);
}
