// Orders patterns so that each begins near where the one before it ends: a nearest-neighbour tour, in which an open
// bit costs nothing and keeps the value that it had.

import type { Netlist } from "../netlist/netlist.js";
import { tuning } from "../run/tuning.js";
import { countLanes, LANES, ParallelSimulator } from "../simulation/parallel.js";
import type { Vector } from "../simulation/simulate.js";
import { firstVector, lastVector, type Pattern } from "./pattern.js";

/** Two words for each 32 nets: those at 0, and those at 1. */
type PackedNets = Int32Array;

/** The indexes of the patterns or cubes, in the order to apply them. */
export function quietOrder(netlist: Netlist, patterns: readonly Pattern[]): number[] {
  const simulator = new ParallelSimulator(netlist);
  const firsts = packNets(simulator, patterns.map(firstVector));
  const lasts = packNets(simulator, patterns.map(lastVector));
  const current: PackedNets = new Int32Array(firsts[0]?.length ?? 0);
  const candidates = Math.max(tuning.orderCandidates, tuning.orderWords / (patterns.length * current.length));
  const left = [...patterns.keys()];
  const order: number[] = [];
  while (left.length > 0) {
    let nearest = 0;
    let least = Infinity;
    for (let place = 0; place < left.length && place < candidates; place++) {
      const changes = changesUpTo(least, current, firsts[left[place]]);
      if (changes < least) [nearest, least] = [place, changes];
    }
    const [next] = left.splice(nearest, 1);
    order.push(next);
    overwrite(current, firsts[next]);
    overwrite(current, lasts[next]);
  }
  return order;
}

function packNets(simulator: ParallelSimulator, vectors: readonly Vector[]): PackedNets[] {
  const netCount = simulator.netlist.nets.length;
  const packed = vectors.map(() => new Int32Array(2 * Math.ceil(netCount / 32)));
  const values = simulator.createValues();
  const square = new Int32Array(LANES);
  for (let start = 0; start < vectors.length; start += LANES) {
    simulator.simulate(vectors.slice(start, start + LANES), values);
    const own = packed.slice(start, start + LANES);
    for (let word = 0; word < own[0].length; word++) {
      const first = LANES * (word & ~1) + (word & 1);
      for (let row = 0; row < LANES; row++) square[row] = first + 2 * row < 2 * netCount ? values[first + 2 * row] : 0;
      transpose(square);
      for (let lane = 0; lane < own.length; lane++) own[lane][word] = square[lane];
    }
  }
  return packed;
}

/** Of 32 rows of 32 bits, by exchanging ever smaller blocks across the diagonal. */
function transpose(rows: Int32Array): void {
  for (let size = 16, low = 0xffff; size > 0; size >>= 1, low ^= low << size) {
    for (let row = 0; row < LANES; row = (row + size + 1) & ~size) {
      const differing = ((rows[row] >>> size) ^ rows[row + size]) & low;
      rows[row] ^= differing << size;
      rows[row + size] ^= differing;
    }
  }
}

function changesUpTo(limit: number, from: PackedNets, to: PackedNets): number {
  let changes = 0;
  for (let word = 0; word < from.length && changes < limit; word += 2) {
    changes += countLanes((from[word] & to[word + 1]) | (from[word + 1] & to[word]));
  }
  return changes;
}

function overwrite(current: PackedNets, next: PackedNets): void {
  for (let word = 0; word < current.length; word++) current[word] = (current[word] & ~next[word ^ 1]) | next[word];
}
