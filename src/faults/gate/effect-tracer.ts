// Follows a fault's effect under a test to where it is seen, and traces the faulty values back from there. What is
// left is a few values of the fault-free circuit, and any test that sets the line and has those detects the fault too.

import { levelsOf } from "../../netlist/cones.js";
import type { Bit } from "../../netlist/gate-function.js";
import { gateOf, type NetId } from "../../netlist/netlist.js";
import { type LaneValues, laneValue } from "../../simulation/parallel.js";
import { evaluateGate, type Value, X } from "../../simulation/simulate.js";
import type { GateFault } from "./faults.js";
import type { GateTest, TestWord } from "./test-word.js";
import { Wavefront } from "./wavefront.js";

export interface Effect {
  readonly endpoint: number;
  /** Fault-free values under the observed vector. */
  readonly values: readonly (readonly [NetId, Bit])[];
}

export class EffectTracer {
  private readonly front: Wavefront;
  /** Equal to the fault-free values between calls. */
  private readonly faulty: LaneValues;
  private readonly depths: Int32Array;

  constructor(readonly word: TestWord) {
    const { netlist, setup } = word.testbed;
    this.front = new Wavefront(netlist, setup);
    this.faulty = word.simulator.createValues();
    this.depths = levelsOf(netlist);
  }

  load(tests: readonly GateTest[]): void {
    const { word } = this;
    word.load(tests);
    this.faulty.set(word.last);
    word.observation.slow?.load(word.first, word.last);
  }

  /** The test in the lane must detect the fault. Nets that are paid for are preferred to others. */
  trace({ net, pin, endpoint, level }: GateFault, lane: number, isPaid?: (net: NetId) => boolean): Effect {
    if (endpoint !== null) return { endpoint, values: [] };
    const { faulty, front } = this;
    const { simulator, last, testbed } = this.word;
    if (pin) simulator.evaluateHolding(faulty, pin.gate, pin.pin, level);
    else faulty.set(level ? [0, -1] : [-1, 0], 2 * net);
    let seenAt = pin?.gate ?? net;
    const cone = new Set([seenAt]);
    let shown = this.showing(seenAt, lane);
    for (; shown === undefined; shown = this.showing(seenAt, lane)) {
      front.spreadFrom(seenAt);
      if (front.size === 0) throw new Error("the test does not detect the fault to be traced");
      seenAt = front.take();
      simulator.evaluate(faulty, seenAt);
      cone.add(seenAt);
    }
    front.clear();

    const [good, wrong] = [new Set([seenAt]), new Set([seenAt])];
    for (const gate of wrong) {
      if (!pin && gate === net) continue;
      const { fanin } = testbed.netlist.nets[gate];
      const held = pin?.gate === gate ? pin.pin : -1;
      const values = fanin.map((from, each) => (each === held ? level : laneValue(faulty, from, lane)));
      const isFree = (each: number): boolean =>
        each === held ||
        (cone.has(fanin[each]) ? wrong.has(fanin[each]) : good.has(fanin[each]) || !!isPaid?.(fanin[each]));
      for (const each of this.decidingPins(gate, values, isFree)) {
        if (each !== held) (cone.has(fanin[each]) ? wrong : good).add(fanin[each]);
      }
    }
    for (const changed of cone) for (const place of [2 * changed, 2 * changed + 1]) faulty[place] = last[place];
    return { endpoint: shown, values: [...good].map((each) => [each, laneValue(last, each, lane) as Bit]) };
  }

  /** Few pins whose values fix the gate's output: those that are paid for already, else the shallowest. */
  decidingPins(net: NetId, values: Value[], isPaid: (pin: number) => boolean): number[] {
    const { netlist } = this.word.testbed;
    const { fanin } = netlist.nets[net];
    const gate = gateOf(netlist, net).function;
    const pins = values.map((_, pin) => pin);
    if (gate.kind === "xor" || pins.length < 2) return pins.filter((pin) => values[pin] !== X);
    const cost = (pin: number): number => (isPaid(pin) ? -1 : this.depths[fanin[pin]]);
    if (gate.kind === "and") {
      const controlling = pins.filter((pin) => values[pin] === 1 - gate.nonControlling[pin]);
      return controlling.length > 0 ? [controlling.reduce((best, pin) => (cost(pin) < cost(best) ? pin : best))] : pins;
    }
    for (const pin of pins.toSorted((one, other) => cost(other) - cost(one))) {
      if (evaluateGate(gate, values.with(pin, X)) !== X) values[pin] = X;
    }
    return pins.filter((pin) => values[pin] !== X);
  }

  /** An observed endpoint at the net, if it is wrong. */
  private showing(net: NetId, lane: number): number | undefined {
    const { first, last, observation, testbed } = this.word;
    if (laneValue(this.faulty, net, lane) + laneValue(last, net, lane) !== 1) return undefined;
    return testbed.netlist.nets[net].endpoints.find((endpoint) =>
      observation.waysTo(endpoint).some((guard) => observation.meeting(guard, first, last, 1 << lane)),
    );
  }
}
