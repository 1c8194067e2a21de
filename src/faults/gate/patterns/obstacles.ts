// Why faults did not fit into earlier cubes. The same few values tend to rule a fault out again and again, and
// looking them up is far quicker than finding that out anew.

import type { Literal } from "../../../logic/aig.js";
import { sharedNumbers } from "../../../run/relay.js";
import { tuning } from "../../../run/tuning.js";

/** For each fault a row of sets of literals, the latest first, each ended by 0. */
export type Obstacles = Int32Array;

export const noObstacles = (faultCount: number): Obstacles => sharedNumbers(faultCount * tuning.obstacleLiterals);

/** Whether all the literals of one of the fault's sets hold. */
export function isObstructed(obstacles: Obstacles, fault: number, values: Int8Array): boolean {
  const room = tuning.obstacleLiterals;
  for (let each = fault * room, end = each + room; each < end && obstacles[each] !== 0; each++) {
    let holds = true;
    for (; each < end && obstacles[each] !== 0; each++) holds &&= values[obstacles[each]] > 0;
    if (holds && each < end) return true;
  }
  return false;
}

export function rememberObstacle(obstacles: Obstacles, fault: number, literals: readonly Literal[]): void {
  const room = tuning.obstacleLiterals;
  if (literals.length === 0 || literals.length >= room) return;
  const [start, shift] = [fault * room, literals.length + 1];
  obstacles.copyWithin(start + shift, start, start + room - shift);
  obstacles.set(literals, start);
  obstacles[start + literals.length] = 0;
}
