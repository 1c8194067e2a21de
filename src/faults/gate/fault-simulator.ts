// Finds which of 32 tests detect a fault. A fault flips one net, so all faults that flip the same net share one
// simulation of that flip, and it stops at the first gate that the whole change must pass.

import type { NetId } from "../../netlist/netlist.js";
import type { Random } from "../../run/random.js";
import { LANES, type LaneValues } from "../../simulation/parallel.js";
import { levelAfter, type PathFault } from "../../timing/path.js";
import { type FaultTable, NO_NET, ROW } from "./fault-table.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { type GateTest, TestWord } from "./test-word.js";
import { Wavefront } from "./wavefront.js";

/** A test detects a fault when an observed endpoint is known with and without it, and differs. */
export class FaultSimulator {
  readonly word: TestWord;
  readonly front: Wavefront;
  /** By endpoint and by net: the lanes in which a wrong value there is seen. */
  private readonly endpointLanes: Int32Array;
  private readonly netLanes: Int32Array;
  /** Equal to the fault-free values between calls. */
  private readonly faulty: LaneValues;
  private readonly changed: Int32Array;
  /** By net: the lanes in which it is known whether flipping it is detected, and those in which it is. */
  private readonly settled: Int32Array;
  private readonly visible: Int32Array;
  /** By net: the lanes in which it has been flipped, the gate that the rest of that flip passes, and in which lanes. */
  private readonly flipped: Int32Array;
  private readonly funnels: Int32Array;
  private readonly funnelLanes: Int32Array;
  private readonly chain: Int32Array;

  constructor(readonly testbed: GateTestbed) {
    const { length } = testbed.netlist.nets;
    this.word = new TestWord(testbed);
    this.front = new Wavefront(testbed.netlist, testbed.setup);
    this.faulty = this.word.simulator.createValues();
    this.endpointLanes = new Int32Array(testbed.netlist.endpoints.length);
    this.netLanes = new Int32Array(length);
    this.changed = new Int32Array(length);
    this.visible = new Int32Array(length);
    this.settled = new Int32Array(length);
    this.flipped = new Int32Array(length);
    this.funnels = new Int32Array(length);
    this.funnelLanes = new Int32Array(length);
    this.chain = new Int32Array(length);
  }

  /** See `TestWord.load`. */
  load(cubes: readonly GateTest[], random?: Random): void {
    this.word.load(cubes, random);
    this.faulty.set(this.word.last);
    for (const each of [this.settled, this.visible, this.flipped]) each.fill(0);
    const { endpointLanes, netLanes } = this;
    const { endpoints } = this.testbed.netlist;
    this.word.observation.lanes(this.word.first, this.word.last, cubes, endpointLanes);
    for (const { net } of endpoints) netLanes[net] = 0;
    for (const [endpoint, { net }] of endpoints.entries()) netLanes[net] |= endpointLanes[endpoint];
  }

  /** Loads 32 random fillings of one cube. */
  loadFillings(cube: GateTest, random: Random): void {
    this.load(new Array<GateTest>(LANES).fill(cube), random);
  }

  /** Leaves out all other lanes until the next load. */
  keepTo(lane: number): void {
    this.word.lanes &= 1 << lane;
  }

  /** The lanes whose tests detect the fault. */
  detects({ net, pin, endpoint, level, along }: GateFault): number {
    const lanes = this.activating(2 * net + level, along);
    return lanes && this.observing(lanes, net, pin?.gate ?? NO_NET, pin?.pin ?? endpoint ?? -1);
  }

  /** The same for a fault in a table. */
  detectsAt({ rows, paths }: FaultTable, index: number): number {
    const row = ROW * index;
    const lanes = this.activating(rows[row], paths?.[index]);
    return lanes && this.observing(lanes, rows[row] >> 1, rows[row + 1], rows[row + 2]);
  }

  /** The same for several, each into its place. */
  detectEach(table: FaultTable, indexes: Int32Array, into: Int32Array): void {
    for (let place = 0; place < indexes.length; place++) into[place] = this.detectsAt(table, indexes[place]);
  }

  /** The lanes in which the gate's output is known and follows this pin. */
  passes(gate: NetId, pin: number): number {
    const { faulty } = this;
    const { simulator } = this.word;
    simulator.evaluateHolding(faulty, gate, pin, 0);
    const zero = faulty[2 * gate];
    const one = faulty[2 * gate + 1];
    simulator.evaluateHolding(faulty, gate, pin, 1);
    const lanes = (zero & faulty[2 * gate + 1]) | (one & faulty[2 * gate]);
    this.restore(gate);
    return lanes;
  }

  private activating(keptLevel: number, along: PathFault | undefined): number {
    const { first, last } = this.word;
    let lanes = this.word.lanes & last[keptLevel ^ 1];
    if (first !== last) lanes &= first[keptLevel];
    return along && lanes ? this.testing(along, lanes) : lanes;
  }

  private observing(among: number, net: NetId, gate: NetId, branch: number): number {
    if (gate === NO_NET) return branch < 0 ? this.visibleLanes(net, among) : among & this.endpointLanes[branch];
    const hopeful = among & (this.visible[gate] | ~this.settled[gate]);
    return hopeful && this.visibleLanes(gate, hopeful & this.passes(gate, branch));
  }

  /** Those of the lanes that test the path non-robustly. */
  private testing({ path: { nets, pins }, edge }: PathFault, among: number): number {
    const end = 2 * nets[0] + levelAfter(edge);
    let lanes = among & this.word.first[end ^ 1] & this.word.last[end];
    for (let step = 0; lanes && step < pins.length; step++) lanes &= this.passes(nets[step + 1], pins[step]);
    return lanes;
  }

  /** A hard fault asks about few lanes, in which a flip soon dies out. A net that is asked about again flips in all. */
  private visibleLanes(start: NetId, among: number): number {
    const { visible, settled, flipped, funnels, funnelLanes, chain } = this;
    let length = 0;
    for (let net = start, wanted = among & ~settled[net]; wanted !== 0; wanted &= ~settled[net]) {
      if ((wanted & ~flipped[net]) !== 0) this.flip(net, flipped[net] === 0 ? wanted : -1);
      chain[length++] = net;
      wanted &= funnelLanes[net];
      if (wanted !== 0) net = funnels[net];
    }
    while (length > 0) {
      const net = chain[--length];
      const lanes = funnelLanes[net];
      if (lanes !== 0) visible[net] |= lanes & visible[funnels[net]];
      settled[net] |= flipped[net] & (lanes === 0 ? -1 : ~lanes | settled[funnels[net]]);
    }
    return among & visible[start];
  }

  /** Follows the net's flip until it has died out, been seen in every lane, or narrowed to one gate. */
  private flip(net: NetId, among: number): void {
    const { faulty, front, changed, netLanes } = this;
    const { last: good, simulator, lanes } = this.word;
    const flipped = among & lanes & ~this.settled[net] & (good[2 * net] | good[2 * net + 1]);
    let unseen = flipped & ~netLanes[net];
    this.flipped[net] = among;
    this.funnelLanes[net] = 0;
    this.visible[net] |= flipped & ~unseen;
    if (unseen === 0) return;

    faulty[2 * net] ^= flipped;
    faulty[2 * net + 1] ^= flipped;
    front.spreadFrom(net);
    let count = 0;
    while (front.size > 0 && unseen !== 0) {
      const gate = front.take();
      simulator.evaluate(faulty, gate);
      changed[count++] = gate;
      const zero = faulty[2 * gate];
      const one = faulty[2 * gate + 1];
      if ((((zero ^ good[2 * gate]) | (one ^ good[2 * gate + 1])) & unseen) === 0) continue;
      const differs = unseen & ((zero & good[2 * gate + 1]) | (one & good[2 * gate]));
      if (front.size === 0) {
        this.funnels[net] = gate;
        this.funnelLanes[net] = differs;
      } else {
        unseen &= ~(differs & netLanes[gate]);
        front.spreadFrom(gate);
      }
    }
    front.clear();
    this.visible[net] |= flipped & ~unseen;
    this.restore(net);
    while (count > 0) this.restore(changed[--count]);
  }

  private restore(net: NetId): void {
    this.faulty[2 * net] = this.word.last[2 * net];
    this.faulty[2 * net + 1] = this.word.last[2 * net + 1];
  }
}
