// The circuit's nets under one vector, as literals. Values are three-valued, which serves two purposes: unknown
// sources, and steadiness, since a net is steady exactly when it is known with every changing source unknown.

import { type Aig, equalTo, FALSE, type Literal, not, TRUE } from "../logic/aig.js";
import { computeCone } from "../netlist/cones.js";
import { type Bit, flip, type GateFunction, type Implicant, irredundantCovers } from "../netlist/gate-function.js";
import type { NetId, Netlist } from "../netlist/netlist.js";
import { tuning } from "../run/tuning.js";

/** The conditions under which a net is surely 0, surely 1, and either of the two. */
export type Signal = readonly [zero: Literal, one: Literal, known: Literal];

export const UNKNOWN: Signal = [FALSE, FALSE, FALSE];

export const binarySignal = (one: Literal): Signal => [not(one), one, TRUE];

export function ternarySignal(aig: Aig, zero: Literal, one: Literal): Signal {
  return [zero, one, aig.or(zero, one)];
}

/** The condition under which the pins hold the implicant's values. */
export function implicantHolds(aig: Aig, { pins, levels }: Implicant, signals: readonly Signal[]): Literal {
  const literals: Literal[] = [];
  for (let pin = 0; pin < signals.length; pin++)
    if ((pins >> pin) & 1) literals.push(signals[pin][(levels >> pin) & 1]);
  return aig.all(literals);
}

const areKnown = (pins: readonly Signal[]): boolean => pins.every((signal) => signal[2] === TRUE);

export function gateSignal(aig: Aig, gate: GateFunction, pins: readonly Signal[]): Signal {
  if (gate.kind === "and") {
    if (pins.length === 1)
      return gate.nonControlling[0] === gate.output ? pins[0] : [pins[0][1], pins[0][0], pins[0][2]];
    const open = aig.all(pins.map((signal, pin) => signal[gate.nonControlling[pin]]));
    if (areKnown(pins)) return binarySignal(equalTo(open, gate.output));
    const blocked = aig.any(pins.map((signal, pin) => signal[flip(gate.nonControlling[pin])]));
    return gate.output ? ternarySignal(aig, blocked, open) : ternarySignal(aig, open, blocked);
  }
  if (gate.kind === "xor") {
    const known = aig.all(pins.map((signal) => signal[2]));
    const one = equalTo(aig.parity(pins.map((signal) => signal[1])), gate.inverted ? 0 : 1);
    return [aig.and(known, not(one)), aig.and(known, one), known];
  }
  const anyOf = (primes: readonly Implicant[]): Literal =>
    aig.any(primes.map((prime) => implicantHolds(aig, prime, pins)));
  if (!areKnown(pins)) return ternarySignal(aig, anyOf(gate.primes[0]), anyOf(gate.primes[1]));
  const [zeros, ones] = tuning.irredundantCovers ? irredundantCovers(gate) : gate.primes;
  return binarySignal(ones.length <= zeros.length ? anyOf(ones) : not(anyOf(zeros)));
}

/** Known where a net is steady between the two. */
export function steadyFrame(aig: Aig, netlist: Netlist, first: Frame, second: Frame): Frame {
  return new Frame(aig, netlist, (net) => {
    const [before, after] = [first.signal(net), second.signal(net)];
    return ternarySignal(aig, aig.and(before[0], after[0]), aig.and(before[1], after[1]));
  });
}

/** A frame that differs from `base` only on the marked nets. */
export interface Variation {
  readonly base: Frame;
  readonly differs: Uint8Array;
}

/** Builds only the cones that are asked for. */
export class Frame {
  /** The nets that have a signal of this frame's own, in the order in which they got it. */
  readonly built: NetId[] = [];
  private readonly signals = new Map<NetId, Signal>();

  /** `leaf` gives the signal of a source or an unknown net, and is asked once for each. */
  constructor(
    private readonly aig: Aig,
    private readonly netlist: Netlist,
    private readonly leaf: (net: NetId) => Signal,
    private readonly variation?: Variation,
  ) {}

  signal(net: NetId): Signal {
    if (this.variation && !this.variation.differs[net]) return this.variation.base.signal(net);
    const built = this.signals.get(net);
    if (built) return built;
    if (this.netlist.nets[net].gate) computeCone(this.netlist, net, this.isDone, this.compute);
    else this.compute(net);
    return this.signal(net);
  }

  /** The condition under which the net is surely at this level. */
  is(net: NetId, level: Bit): Literal {
    return this.signal(net)[level];
  }

  /** The net's signal if it has been built. An unbuilt source is one that no condition so far depends on. */
  builtSignal(net: NetId): Signal | undefined {
    return this.variation && !this.variation.differs[net]
      ? this.variation.base.builtSignal(net)
      : this.signals.get(net);
  }

  private readonly isDone = (net: NetId): boolean => this.variation?.differs[net] === 0 || this.signals.has(net);

  private readonly compute = (net: NetId): void => {
    const { gate, fanin } = this.netlist.nets[net];
    const pins = fanin.map((from) => this.signal(from));
    this.built.push(net);
    this.signals.set(net, gate ? gateSignal(this.aig, gate.function, pins) : this.leaf(net));
  };
}
