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
  /** How many gates were looked at, if those were not all. */
  readonly reach?: number;
}

export function surelyDiffer(aig: Aig, one: Signal, other: Signal): Literal {
  if (one[2] === TRUE && other[2] === TRUE) return aig.xor(one[1], other[1]);
  return aig.or(aig.and(one[0], other[1]), aig.and(one[1], other[0]));
}

function differAtAll(aig: Aig, one: Signal, other: Signal): Literal {
  return aig.or(aig.xor(one[0], other[0]), aig.xor(one[1], other[1]));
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
      if (!stage || (stage.reach ?? reach) < reach) {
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
    const seenHere = this.seen(start);
    if (seenHere === TRUE) return { literal: TRUE, next: null };
    const { fanout } = netlist.nets[start];
    if (fanout.length === 1 && seenHere === FALSE) {
      return { literal: this.passes(fanout[0].gate, fanout[0].pin), next: fanout[0].gate };
    }
    const whole = stageGates(front, start, reach, seenHere !== FALSE);
    const { gates, next } = whole ?? { gates: nearestGates(netlist, front, start, reach), next: null };
    const good = this.frames.last;
    const faulty = this.faultyCopy(start, gates);
    // What is known outside a window may change with what is unknown inside, so there any change counts.
    const differ = whole ? surelyDiffer : differAtAll;
    const differs = (net: NetId): Literal => differ(aig, good.signal(net), faulty.get(net) as Signal);
    const ends = (net: NetId): Literal => (net === next ? TRUE : this.seen(net));
    // The D-chain guides a search, but an ROBDD would only pay for each link of it.
    if (this.engine === "bdd" && whole) {
      const shown = gates.filter((net) => ends(net) !== FALSE).map((net) => aig.and(ends(net), differs(net)));
      return { literal: aig.or(seenHere, aig.any(shown)), next };
    }

    // The D-chain: a net carries the difference when it differs itself and so does a gate that carries it on.
    const carries = new Map<NetId, Literal>();
    const onward = (net: NetId): Literal =>
      aig.any(netlist.nets[net].fanout.map(({ gate }) => carries.get(gate) ?? (front.isLive[gate] ? TRUE : FALSE)));
    for (const net of gates.reverse())
      carries.set(net, aig.and(differs(net), ends(net) === TRUE ? TRUE : aig.or(ends(net), onward(net))));
    return { literal: aig.or(seenHere, onward(start)), next, reach: whole ? undefined : reach };
  }

  /** The gates with the net flipped, and with all others as they should be. */
  private faultyCopy(start: NetId, gates: readonly NetId[]): Map<NetId, Signal> {
    const { aig, netlist } = this;
    const good = this.frames.last;
    const [zero, one, known] = good.signal(start);
    const faulty = new Map<NetId, Signal>([[start, [one, zero, known]]]);
    for (const gate of gates) {
      const pins = netlist.nets[gate].fanin.map((from) => faulty.get(from) ?? good.signal(from));
      faulty.set(gate, gateSignal(aig, gateOf(netlist, gate).function, pins));
    }
    return faulty;
  }
}

/** The gates that a flip may change, up to one that all of it must pass. Undefined when they are more than `reach`. */
function stageGates(
  front: Wavefront,
  start: NetId,
  reach: number,
  isSeenAtStart: boolean,
): { gates: NetId[]; next: NetId | null } | undefined {
  const gates: NetId[] = [];
  let isSeen = isSeenAtStart;
  for (front.spreadFrom(start); front.size > 0 && gates.length < reach; ) {
    const latest = front.take();
    gates.push(latest);
    if (front.size === 0 && !isSeen) return { gates, next: latest };
    // A difference that goes on beyond an observed net has been seen there, but it can still mask another.
    front.spreadFrom(latest);
    isSeen ||= front.isObserved[latest] === 1;
  }
  const isWhole = front.size === 0;
  front.clear();
  return isWhole ? { gates, next: null } : undefined;
}

/**
 * A window of the gates nearest to the net, in their order. A flip that is seen must first get out of it, and until it
 * has, all that the window reads from outside is fault-free. So that is a condition on every test.
 */
function nearestGates({ nets }: Netlist, { isLive }: Wavefront, start: NetId, reach: number): NetId[] {
  const window = new Set([start]);
  for (const net of window) {
    const { fanout } = nets[net];
    if (window.size + fanout.length > reach + 1) continue;
    for (const { gate } of fanout) if (isLive[gate]) window.add(gate);
  }
  return [...window].slice(1).sort((one, other) => one - other);
}

/** The net that the fault flips as a whole. Null for a branch to an endpoint, which is seen as it is. */
export function flippedNet({ net, pin, endpoint }: GateFault): NetId | null {
  return endpoint === null ? (pin?.gate ?? net) : null;
}
