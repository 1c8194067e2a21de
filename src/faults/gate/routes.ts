// What a likely test of a fault asks of the fault-free circuit: the line's values, and a sensitized route from it to
// an observed endpoint. That needs no faulty copy, so one formula serves all faults, but reconvergence can make it
// wrong either way. Only simulation says what a test detects.

import { FALSE, type Literal, TRUE, VARIABLE } from "../../logic/aig.js";
import { mapToCells } from "../../logic/cell-map.js";
import { type Bit, flip, sensitizingCubes } from "../../netlist/gate-function.js";
import { gateOf, type NetId } from "../../netlist/netlist.js";
import { Formula } from "../../sat/cells/formula.js";
import type { Frame } from "../../scan/frame.js";
import type { SparseCube } from "../../scan/pair-space.js";
import type { TestSetup } from "../../scan/setup.js";
import { levelAfter } from "../../timing/path.js";
import { flippedNet } from "./conditions.js";
import type { Effect } from "./effect-tracer.js";
import { FaultSpace } from "./fault-space.js";
import type { GateFault, GateTestbed } from "./faults.js";
import { Wavefront } from "./wavefront.js";

/** A net has three literals in a row: that it is surely 0, surely 1, and either of the two. */
const KNOWN = 2;

export class Routes {
  readonly formula = new Formula();
  readonly allowed: Literal;
  private readonly before?: Int32Array;
  private readonly last: Int32Array;
  /** By endpoint: the test observes it. */
  private readonly observes: Int32Array;
  /** By net: a route from it is sensitized. */
  private readonly open: Int32Array;
  /** By pin: its gate follows it. `firstPin` says where each gate's pins start. */
  private readonly passes: Int32Array;
  private readonly firstPin: Int32Array;
  /** By literal of a free variable: its entry in a sparse cube. */
  private readonly entries = new Map<Literal, number>();

  constructor(readonly testbed: GateTestbed) {
    const { nets, endpoints } = testbed.netlist;
    const front = new Wavefront(testbed.netlist, testbed.setup);
    const { aig, frames, conditions, allowed, pairs } = new FaultSpace(testbed, front);
    const signalsOf = (frame: Frame, needsKnown: (net: NetId) => boolean): Int32Array => {
      const signals = new Int32Array(3 * nets.length);
      for (let net = 0; net < nets.length; net++) {
        const [zero, one, known] = frame.signal(net);
        signals[3 * net] = zero;
        signals[3 * net + 1] = one;
        signals[3 * net + KNOWN] = known === TRUE || needsKnown(net) ? known : FALSE;
      }
      return signals;
    };
    const feedsXor = (net: NetId): boolean =>
      nets[net].fanout.some(({ gate }) => nets[gate].gate?.function.kind === "xor");
    this.before = frames.before && signalsOf(frames.before, () => false);
    this.last = signalsOf(frames.last, feedsXor);
    this.observes = Int32Array.from(endpoints, (_, end) => conditions.observes(end));
    const kept = [this.before ?? new Int32Array(0), this.last, this.observes];
    const mapped = mapToCells(aig, [[allowed], ...kept], this.formula);
    for (const literals of kept) literals.set(literals.map(mapped));
    this.allowed = mapped(allowed);
    for (let literal = 2; literal < 2 * aig.nodeCount; literal++) {
      if (aig.kinds[literal >> 1] !== VARIABLE) continue;
      for (const entry of pairs.sparseCube([literal])) this.entries.set(mapped(literal), entry);
    }

    this.firstPin = new Int32Array(nets.length + 1);
    for (let net = 0; net < nets.length; net++) this.firstPin[net + 1] = this.firstPin[net] + nets[net].fanin.length;
    this.passes = new Int32Array(this.firstPin[nets.length]);
    this.open = new Int32Array(nets.length);
    for (let net = nets.length - 1; net >= 0; net--) this.addRoutes(net);
  }

  /** Literals that make a test of the fault likely. With the effect of a known test they make it certain. */
  goalsOf(fault: GateFault, effect?: Effect): Literal[] {
    const { net, pin, endpoint, level, along } = fault;
    const goals = this.edge(net, flip(level));
    if (pin) goals.push(this.passes[this.firstPin[pin.gate] + pin.pin]);
    if (along) {
      const { nets, pins } = along.path;
      goals.push(...this.edge(nets[0], levelAfter(along.edge)));
      for (const [step, each] of pins.entries()) goals.push(this.passes[this.firstPin[nets[step + 1]] + each]);
    }
    const end = endpoint ?? effect?.endpoint;
    goals.push(end === undefined ? this.open[flippedNet(fault) as NetId] : this.observes[end]);
    for (const [side, value] of effect?.values ?? []) goals.push(this.last[3 * side + value]);
    return goals.filter((goal) => goal !== TRUE);
  }

  /** The test in which these literals of free variables hold. */
  sparseCube(bits: readonly Literal[]): SparseCube {
    return bits.flatMap((literal) => this.entries.get(literal) ?? []);
  }

  private edge(net: NetId, level: Bit): Literal[] {
    const { before, last } = this;
    return before ? [last[3 * net + level], before[3 * net + flip(level)]] : [last[3 * net + level]];
  }

  /** The net's readers have theirs. */
  private addRoutes(net: NetId): void {
    const { fanout, endpoints } = this.testbed.netlist.nets[net];
    const options = endpoints.map((endpoint) => [this.observes[endpoint]]);
    for (const { gate, pin } of fanout) {
      const cubes = this.sensitizing(gate, pin);
      this.passes[this.firstPin[gate] + pin] = this.formula.addChoice(cubes);
      for (const cube of cubes) options.push([...cube, this.open[gate]]);
    }
    this.open[net] = this.formula.addChoice(options);
  }

  /** The values of side inputs under which the gate's output is known and follows the pin. */
  private sensitizing(gate: NetId, pin: number): Literal[][] {
    const { fanin } = this.testbed.netlist.nets[gate];
    const logic = gateOf(this.testbed.netlist, gate).function;
    const sides = (levelOf: (side: number) => number | undefined): Literal[] => {
      const literals: Literal[] = [];
      for (let side = 0; side < fanin.length; side++) {
        const level = side === pin ? undefined : levelOf(side);
        if (level !== undefined) literals.push(this.last[3 * fanin[side] + level]);
      }
      return literals;
    };
    if (logic.kind !== "table") return [sides((side) => (logic.kind === "and" ? logic.nonControlling[side] : KNOWN))];
    return sensitizingCubes(logic, pin).map(({ pins, levels }) =>
      sides((side) => ((pins >> side) & 1 ? (levels >> side) & 1 : undefined)),
    );
  }
}

const made = new WeakMap<TestSetup, Routes>();

/** Builds them once for all who ask. */
export function routesOf({ netlist, setup, model }: GateTestbed): Routes {
  const known = made.get(setup);
  if (known?.testbed.netlist === netlist && known.testbed.model === model) return known;
  const routes = new Routes({ netlist, setup, model });
  made.set(setup, routes);
  return routes;
}
