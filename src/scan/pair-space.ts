// The pairs of vectors that a test setup can apply, as frames of literals.

import { type Aig, equalTo, type Literal, not, TRUE } from "../logic/aig.js";
import { fanoutCone } from "../netlist/cones.js";
import { type NetId, type Netlist, sourceCount } from "../netlist/netlist.js";
import type { VectorPair } from "../simulation/simulate.js";
import { binarySignal, Frame, type Signal, steadyFrame, UNKNOWN } from "./frame.js";
import { legalLiteral } from "./legal-vectors.js";
import { type Observation, observationOf } from "./observation.js";
import type { TestSetup } from "./setup.js";
import { type SourceRule, sourceRules } from "./source-rules.js";

/** A set of pairs: those assignments of the frames' variables under which `allowed` holds. */
export interface Launch {
  readonly first: Frame;
  readonly second: Frame;
  /** Known where a net is steady between the two. */
  readonly steady: Frame;
  readonly allowed: Literal;
  /** Absent where every endpoint counts, whatever the setup. */
  readonly observation?: Observation;
}

/** The pairs of a launch that meet some conditions. */
export interface Demand {
  readonly launch: Launch;
  readonly conditions: readonly Literal[];
}

/** The bits that a cube sets, each as 4 times its source, plus 2 in v2, plus its value. */
export type SparseCube = readonly number[];

/** Without scan this holds every pair whose second state follows from its first, reachable or not. */
export class PairSpace {
  readonly any: Launch;
  readonly rules: readonly SourceRule[];
  /** Making the other sources steady only helps a test, so where v1 is free, adjacent pairs are all that is needed. */
  readonly adjacentSuffices: boolean;
  private readonly observation: Observation;
  private readonly variables: [Literal[], Literal[]] = [[], []];
  /** By variable: the entry of a sparse cube that sets it to 0. */
  private readonly entries = new Map<Literal, number>();
  /** By source, where v1 may leave it unknown: the variable that says so. */
  private readonly unknownFlags = new Map<NetId, Literal>();
  private latest?: { source: NetId; launch: Launch };

  constructor(
    readonly aig: Aig,
    readonly netlist: Netlist,
    readonly setup: TestSetup,
  ) {
    this.rules = sourceRules(netlist, setup);
    this.observation = observationOf(netlist, setup, true);
    const isFullyScanned = setup.scan === "enhanced" || netlist.flops.length === 0;
    this.adjacentSuffices = isFullyScanned && setup.forbiddenStates.length === 0;
    const first: Frame = new Frame(aig, netlist, (net) => this.firstSignal(net));
    this.any = this.launchBetween(first, new Frame(aig, netlist, (net) => this.secondSignal(net, first)));
  }

  /** The pairs of these two frames that the setup allows. */
  launchBetween(first: Frame, second: Frame): Launch {
    const { aig, netlist } = this;
    const steady = steadyFrame(aig, netlist, first, second);
    const allowed = aig.and(this.obeysSetup(first), this.obeysSetup(second));
    return { first, second, steady, allowed, observation: this.observation };
  }

  /** The cheapest set that holds a test of each class for every fault from `source` that has one. */
  from(source: NetId): Launch {
    return this.adjacentSuffices ? this.adjacent(source) : this.any;
  }

  /** The pairs that agree on every controlled source but this one. */
  adjacent(source: NetId): Launch {
    if (this.latest?.source !== source) {
      this.latest = { source, launch: this.adjacentSuffices ? this.flipping(source) : this.holdingOthers(source) };
    }
    return this.latest.launch;
  }

  /**
   * The pair in an engine's model, with `-` for each bit that is still open or that follows from the others.
   * `completePair` fills it in. An adjacent launch relies on an open source getting the same bit in both vectors.
   */
  cube(launch: Launch, modelValue: (variable: Literal) => 0 | 1 | undefined): VectorPair {
    const read = (frame: Frame, which: "first" | "second"): string => {
      let vector = "";
      for (const [source, rule] of this.rules.entries()) {
        const signal = rule[which] === "free" ? frame.builtSignal(source) : undefined;
        const flag = signal && this.unknownFlags.get(source);
        const one = flag === undefined ? signal?.[1] : this.variables[0][source];
        const value = one === undefined ? undefined : modelValue(one & ~1);
        if (flag !== undefined && modelValue(flag) === 1) vector += "X";
        else vector += one === undefined || value === undefined ? "-" : value ^ (one & 1);
      }
      return vector;
    };
    return { v1: read(launch.first, "first"), v2: read(launch.second, "second") };
  }

  /** The other way round: gives the literals that hold under a pair, of the free bits that are built by now. */
  modelReader({ first, second }: Launch): (pair: VectorPair) => Literal[] {
    const onesOf = (frame: Frame, which: "first" | "second"): Int32Array =>
      Int32Array.from(this.rules, (rule, source) => (rule[which] === "free" && frame.builtSignal(source)?.[1]) || 0);
    const [firstOnes, secondOnes] = [onesOf(first, "first"), onesOf(second, "second")];
    return ({ v1, v2 }) => {
      const model: Literal[] = [];
      for (let source = 0; source < firstOnes.length; source++) {
        if (firstOnes[source]) model.push(equalTo(firstOnes[source], v1[source] === "1" ? 1 : 0));
        if (secondOnes[source]) model.push(equalTo(secondOnes[source], v2[source] === "1" ? 1 : 0));
      }
      return model;
    };
  }

  /** The pair of `any` in which these literals of variables hold. */
  sparseCube(model: readonly Literal[]): SparseCube {
    const cube: number[] = [];
    for (const literal of model) {
      const entry = this.entries.get(literal & ~1);
      if (entry !== undefined) cube.push(entry + 1 - (literal & 1));
    }
    return cube;
  }

  /** The variables behind a source's bit of v1: its value if that is free, then whether it is unknown if it may be. */
  firstVariables(source: NetId): Literal[] {
    this.any.first.signal(source);
    return [this.variables[0][source], this.unknownFlags.get(source)].filter((variable) => variable !== undefined);
  }

  private variable(vector: 0 | 1, source: NetId): Signal {
    this.variables[vector][source] ??= this.aig.variable(this.variables[1 - vector][source]);
    this.entries.set(this.variables[vector][source], 4 * source + 2 * vector);
    return binarySignal(this.variables[vector][source]);
  }

  private firstSignal(net: NetId): Signal {
    const rule = this.rules[net]?.first ?? "X";
    if (rule === "free" && this.rules[net].mayBeUnknown) {
      const [, value] = this.variable(0, net);
      const flag = this.aig.variable(value);
      this.unknownFlags.set(net, flag);
      return flaggedSignal(this.aig, value, flag);
    }
    if (rule === "free") return this.variable(0, net);
    return rule === "X" ? UNKNOWN : binarySignal(equalTo(TRUE, rule));
  }

  private secondSignal(net: NetId, first: Frame): Signal {
    const rule = this.rules[net]?.second ?? "X";
    if (rule === "free") return this.variable(1, net);
    if (rule === "X") return UNKNOWN;
    const [zero, one, known] = first.signal(rule.copies);
    return rule.inverted ? [one, zero, known] : [zero, one, known];
  }

  private obeysSetup(frame: Frame): Literal {
    const { aig, netlist, setup } = this;
    const held = setup.constraints.map(({ source, value }) => (value === "X" ? TRUE : frame.is(source, value)));
    return aig.all([...held, legalLiteral(aig, netlist, setup, frame)]);
  }

  private flipping(source: NetId): Launch {
    const { second } = this.any;
    const { observation } = this;
    if (this.rules[source]?.second === "free")
      return { ...flippingLaunch(this.aig, this.netlist, second, source), observation };
    return { first: second, second, steady: second, allowed: TRUE, observation };
  }

  private holdingOthers(source: NetId): Launch {
    const { aig } = this;
    const { first, second, steady, allowed } = this.any;
    const held = [allowed];
    for (let other = 0; other < sourceCount(this.netlist); other++) {
      if (other === source || this.rules[other].first === "X") continue;
      const staysUnknown = aig.and(not(first.signal(other)[2]), not(second.signal(other)[2]));
      held.push(aig.or(steady.signal(other)[2], staysUnknown));
    }
    return { ...this.any, allowed: aig.all(held) };
  }
}

/** A value that counts only while the flag does not mark it as unknown. */
export function flaggedSignal(aig: Aig, value: Literal, flag: Literal): Signal {
  return [aig.and(not(flag), not(value)), aig.and(not(flag), value), not(flag)];
}

/** Adjacent pairs on one copy of the variables: v1 is v2 with the source flipped. */
export function flippingLaunch(aig: Aig, netlist: Netlist, second: Frame, source: NetId): Launch {
  const variation = { base: second, differs: fanoutCone(netlist, [source]) };
  return {
    first: new Frame(aig, netlist, () => binarySignal(not(second.is(source, 1))), variation),
    second,
    steady: new Frame(aig, netlist, () => UNKNOWN, variation),
    allowed: TRUE,
  };
}
