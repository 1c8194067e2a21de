// What a test of a stuck-at or transition fault must do, as literals: set the line, then carry the difference from
// one dominator to the next, up to an observed endpoint. Faults that flip the same net share all but the first few.

import { type Aig, FALSE, type Literal, TRUE } from "../../logic/aig.js";
import type { EngineName } from "../../logic/engine.js";
import { flip } from "../../netlist/gate-function.js";
import { gateOf, type NetId, type Netlist } from "../../netlist/netlist.js";
import { type Frame, gateSignal, type Signal, steadyFrame } from "../../scan/frame.js";
import { type Observation, observationOf } from "../../scan/observation.js";
import { PathConditions } from "../path/conditions.js";
import type { GateFault } from "./faults.js";
import type { Wavefront } from "./wavefront.js";

/** The circuit under a test. A stuck-at test has no vector before the observed one. */
export interface Frames {
  readonly before?: Frame;
  readonly last: Frame;
}

/** A net's flip gets to `next`, through which it must pass, or else to the end of what was looked at. */
interface Stage {
  readonly literal: Literal;
  readonly next: NetId | null;
  readonly isCutShort: boolean;
}

export function surelyDiffer(aig: Aig, one: Signal, other: Signal): Literal {
  if (one[2] === TRUE && other[2] === TRUE) return aig.xor(one[1], other[1]);
  return aig.or(aig.and(one[0], other[1]), aig.and(one[1], other[0]));
}

export class FaultConditions {
  readonly paths: PathConditions;
  private readonly stages = new Map<NetId, Stage>();
  private readonly observation: Observation;
  private readonly steady: Frame;
  private readonly ends: (Literal | undefined)[] = [];

  constructor(
    private readonly aig: Aig,
    private readonly netlist: Netlist,
    private readonly front: Wavefront,
    private readonly frames: Frames,
    private readonly engine: EngineName = "sat",
  ) {
    const { before, last } = frames;
    this.paths = new PathConditions(aig, netlist, { first: before ?? last, second: last, steady: last, allowed: TRUE });
    this.observation = observationOf(netlist, front.setup, before !== undefined);
    this.steady = steadyFrame(aig, netlist, before ?? last, last);
  }

  /** Literals that hold together exactly when the test detects the fault. */
  exact(fault: GateFault): Literal[] {
    return this.necessary(fault, Number.POSITIVE_INFINITY);
  }

  /** Literals that every test of the fault meets, looking through `reach` dominators and as many gates beyond each. */
  necessary(fault: GateFault, reach: number): Literal[] {
    const literals = this.activation(fault);
    for (let net = flippedNet(fault), stages = 0; net !== null && stages < reach; stages++) {
      let stage = this.stages.get(net);
      if (!stage || (stage.isCutShort && reach === Number.POSITIVE_INFINITY)) {
        stage = this.stageFrom(net, reach);
        this.stages.set(net, stage);
      }
      if (stage.literal !== TRUE) literals.push(stage.literal);
      net = stage.next;
    }
    return literals;
  }

  /** The line has the other level, and that changes what it drives. */
  activation({ net, pin, endpoint, level, along }: GateFault): Literal[] {
    const { before, last } = this.frames;
    const literals = [last.is(net, flip(level))];
    if (before) literals.push(before.is(net, level));
    if (pin !== null) literals.push(this.passes(pin.gate, pin.pin));
    if (endpoint !== null && this.observes(endpoint) !== TRUE) literals.push(this.observes(endpoint));
    if (along) literals.push(...this.paths.fault(along, "non-robust"));
    return literals;
  }

  /** The test observes the endpoint. */
  observes(endpoint: number): Literal {
    this.ends[endpoint] ??= this.observation.literal(this.aig, endpoint, this.frames.last, this.steady);
    return this.ends[endpoint];
  }

  /** The test observes an endpoint at the net. */
  private seen(net: NetId): Literal {
    if (!this.front.isObserved[net]) return FALSE;
    return this.aig.any(this.netlist.nets[net].endpoints.map((endpoint) => this.observes(endpoint)));
  }

  private passes(gate: NetId, pin: number): Literal {
    return this.paths.step("non-robust", gate, pin, null);
  }

  private stageFrom(start: NetId, reach: number): Stage {
    const { aig, front, netlist } = this;
    const good = this.frames.last;
    const seenHere = this.seen(start);
    if (seenHere === TRUE) return { literal: TRUE, next: null, isCutShort: false };
    const { fanout } = netlist.nets[start];
    if (fanout.length === 1 && seenHere === FALSE) {
      return { literal: this.passes(fanout[0].gate, fanout[0].pin), next: fanout[0].gate, isCutShort: false };
    }

    const [zero, one, known] = good.signal(start);
    const faulty = new Map<NetId, Signal>([[start, [one, zero, known]]]);
    let isSeen = seenHere !== FALSE;
    let next: NetId | null = null;
    for (front.spreadFrom(start); front.size > 0 && faulty.size <= reach; ) {
      const latest = front.take();
      const pins = netlist.nets[latest].fanin.map((from) => faulty.get(from) ?? good.signal(from));
      faulty.set(latest, gateSignal(aig, gateOf(netlist, latest).function, pins));
      if (front.size === 0 && !isSeen) next = latest;
      // A difference that goes on beyond an observed net has been seen there, but it can still mask another.
      else front.spreadFrom(latest);
      isSeen ||= front.isObserved[latest] === 1;
    }
    const isCutShort = front.size > 0;
    front.clear();

    const differs = (net: NetId): Literal => surelyDiffer(aig, good.signal(net), faulty.get(net) as Signal);
    const ends = (net: NetId): Literal => (net === next ? TRUE : this.seen(net));
    const gates = [...faulty.keys()].slice(1);
    // The D-chain guides a search, but an ROBDD would only pay for each link of it.
    if (this.engine === "bdd" && !isCutShort) {
      const shown = gates.filter((net) => ends(net) !== FALSE).map((net) => aig.and(ends(net), differs(net)));
      return { literal: aig.or(seenHere, aig.any(shown)), next, isCutShort };
    }

    // The D-chain: a net carries the difference when it differs itself and so does a gate that carries it on.
    const carries = new Map<NetId, Literal>();
    const onward = (net: NetId): Literal =>
      aig.any(netlist.nets[net].fanout.map(({ gate }) => carries.get(gate) ?? (front.isLive[gate] ? TRUE : FALSE)));
    for (const net of gates.reverse())
      carries.set(net, aig.and(differs(net), ends(net) === TRUE ? TRUE : aig.or(ends(net), onward(net))));
    return { literal: aig.or(seenHere, onward(start)), next, isCutShort };
  }
}

/** The net that the fault flips as a whole. Null for a branch to an endpoint, which is seen as it is. */
export function flippedNet({ net, pin, endpoint }: GateFault): NetId | null {
  return endpoint === null ? (pin?.gate ?? net) : null;
}
