// Finds the bits of a test that its detections rest on, by tracing values back from where each fault is seen, in
// the fault-free circuit and in the faulty one. Three-valued simulation detects the faults from those bits alone.

import type { NetId } from "../../netlist/netlist.js";
import { type LaneValues, laneValue } from "../../simulation/parallel.js";
import { X } from "../../simulation/simulate.js";
import { EffectTracer } from "./effect-tracer.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { type GateTest, staticTest, TestWord } from "./test-word.js";

/** The fault-free circuit under one vector, and the nets whose values must stay known. */
interface Side {
  readonly values: LaneValues;
  readonly needed: Uint8Array;
}

export class BitTracer {
  private readonly word: TestWord;
  private readonly effects: EffectTracer;
  private readonly first: Side;
  private readonly last: Side;
  /** Where slow paths are to be shut out: the nets that are steady. */
  private readonly steady?: Side;

  constructor(private readonly testbed: GateTestbed) {
    const { netlist } = testbed;
    this.word = new TestWord(testbed);
    this.effects = new EffectTracer(this.word);
    const sideOf = (values: LaneValues): Side => ({ values, needed: new Uint8Array(netlist.nets.length) });
    this.first = sideOf(this.word.first);
    this.last = this.word.last === this.word.first ? this.first : sideOf(this.word.last);
    this.steady = this.word.observation.slow && sideOf(this.word.observation.slow.steady);
  }

  /** The test with `-` for every bit that these faults, all of which it detects, can do without. */
  cubeFor(test: GateTest, faults: readonly GateFault[]): GateTest {
    const { word, first, last } = this;
    this.effects.load([test]);
    first.needed.fill(0);
    last.needed.fill(0);
    this.steady?.needed.fill(0);
    for (const fault of faults) this.trace(fault);
    this.keepAllowed(first);
    if (last !== first) this.keepAllowed(last);
    const kept = (vector: string, { needed }: Side, which: "first" | "second"): string =>
      word.rules.map((rule, source) => (rule[which] === "free" && needed[source] ? vector[source] : "-")).join("");
    const v1 = kept(test.v1, first, "first");
    return last === first ? staticTest(v1) : { v1, v2: kept(test.v2, last, "second") };
  }

  private trace(fault: GateFault): void {
    const { first, last } = this;
    this.need(last, fault.net);
    if (first !== last) this.need(first, fault.net);
    if (fault.along) {
      const { nets } = fault.along.path;
      this.need(first, nets[0]);
      this.need(last, nets[0]);
      for (const from of nets.flatMap((net) => this.testbed.netlist.nets[net].fanin)) {
        if (laneValue(last.values, from, 0) !== X) this.need(last, from);
      }
    }
    const { endpoint, values } = this.effects.trace(fault, 0, (net) => last.needed[net] === 1);
    this.keepObserved(endpoint);
    for (const [net] of values) this.need(last, net);
  }

  /** Keeps the bits by which the test observes the endpoint. */
  private keepObserved(endpoint: number): void {
    const { first, last, steady } = this;
    const { observation } = this.word;
    const guard = observation.waysTo(endpoint).find((each) => observation.meeting(each, first.values, last.values, 1));
    for (const source of guard?.steady ?? []) for (const side of [first, last]) this.need(side, source);
    for (const net of guard?.quiet.flat() ?? []) this.need(last, net);
    for (const net of observation.slow?.shields(guard?.undisturbed ?? []) ?? []) this.need(steady as Side, net);
  }

  private need(side: Side, root: NetId): void {
    const { values, needed } = side;
    const pending = [root];
    for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
      if (needed[net]) continue;
      needed[net] = 1;
      const { gate, fanin } = this.testbed.netlist.nets[net];
      if (side === this.steady && !gate) for (const each of [this.first, this.last]) this.need(each, net);
      const rule = side === this.first ? undefined : this.word.rules[net]?.second;
      if (typeof rule === "object") this.need(this.first, rule.copies);
      if (!gate) continue;
      const pins = fanin.map((from) => laneValue(values, from, 0));
      for (const pin of this.effects.decidingPins(net, pins, (each) => needed[fanin[each]] === 1))
        pending.push(fanin[pin]);
    }
  }

  private keepAllowed(side: Side): void {
    const { netlist, setup } = this.testbed;
    for (const { source, value } of setup.constraints) if (value !== "X") this.need(side, source);
    for (const cube of setup.forbiddenStates) {
      const differing = netlist.flops
        .filter(({ output }, flop) => cube[flop] === "10"[laneValue(side.values, output, 0)])
        .map(({ output }) => output);
      if (!differing.some((source) => side.needed[source])) this.need(side, differing[0]);
    }
  }
}
