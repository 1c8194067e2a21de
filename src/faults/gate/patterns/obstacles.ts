// Why faults did not fit into earlier cubes. The same few values tend to rule a fault out again and again, and
// looking them up is far quicker than finding that out anew.

import type { Literal } from "../../../logic/aig.js";
import { tuning } from "../../../run/tuning.js";

export class Obstacles {
  /** By fault: sets of literals, the latest first, each ended by 0. */
  private readonly lists: (Int32Array | undefined)[];

  constructor(faultCount: number) {
    this.lists = new Array(faultCount).fill(undefined);
  }

  /** Whether all the literals of one of the fault's sets hold. */
  block(fault: number, values: Int8Array): boolean {
    const list = this.lists[fault];
    let holds = true;
    for (let each = 0; list && each < list.length; each++) {
      if (list[each] !== 0) holds &&= values[list[each]] > 0;
      else if (holds && each > 0 && list[each - 1] !== 0) return true;
      else holds = true;
    }
    return false;
  }

  remember(fault: number, literals: readonly Literal[]): void {
    const room = tuning.obstacleLiterals;
    if (literals.length === 0 || literals.length >= room) return;
    const list = this.lists[fault] ?? new Int32Array(room);
    this.lists[fault] = list;
    list.copyWithin(literals.length + 1, 0);
    list.set(literals);
    list[literals.length] = 0;
  }

  forget(fault: number): void {
    this.lists[fault] = undefined;
  }
}
