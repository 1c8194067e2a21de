// Checks patterns against a test setup, since a pattern that the tester cannot apply detects nothing.

import { type Netlist, sourceName } from "../netlist/netlist.js";
import { sitsOutLaunch } from "../scan/clocking.js";
import { isAllowed, isLegal } from "../scan/complete-pair.js";
import type { TestSetup } from "../scan/setup.js";
import { sourceRules } from "../scan/source-rules.js";
import { replaySequence } from "../sequential/sequence.js";
import { LANES, laneValue, ParallelSimulator } from "../simulation/parallel.js";
import { characterOf, type Value, type Vector, X } from "../simulation/simulate.js";
import { firstVector, isPair, type Pattern, vectorsOf } from "./pattern.js";

/** Makes the error for a pattern. The cause continues "pattern 7 …". */
export type Refusal = (index: number, cause: string) => Error;

/**
 * The patterns as the setup applies them: a bit that it does not control becomes `X`, and an `X` that it fixes gets
 * its value. A bit that contradicts the setup is refused.
 */
export function conformPatterns<Given extends Pattern>(
  netlist: Netlist,
  setup: TestSetup,
  given: readonly Given[],
  refusal: Refusal,
): Given[] {
  const rules = sourceRules(netlist, setup);
  const patterns = given.map((pattern, index) => conformCycles(netlist, setup, pattern, (why) => refusal(index, why)));
  /** `fixed` gives the bit that the setup puts at a source, if it leaves no choice. */
  const conform = (index: number, name: string, vector: Vector, fixed: (source: number) => string | null): Vector => {
    const bits = Buffer.from(vector, "latin1");
    for (let source = 0; source < vector.length; source++) {
      const given = vector[source];
      const bit = fixed(source) ?? given;
      if (bit === given) continue;
      if (bit !== "X" && given !== "X") {
        const where = `'${sourceName(netlist, source)}' at ${given} in ${name}`;
        throw refusal(index, `has ${where}, but ${causeOf(netlist, setup, source)} puts it at ${bit}`);
      }
      bits[source] = bit.charCodeAt(0);
    }
    const applied = bits.toString("latin1");
    if (isAllowed(netlist, setup, applied)) return applied;
    throw refusal(index, `may enter a forbidden state or break a constraint in ${name}`);
  };

  const firsts = patterns.map((pattern, index) => {
    const state = setup.scan === "none" ? stateReached(netlist, setup, pattern, index, refusal) : undefined;
    return conform(index, isPair(pattern) ? "v1" : "v", firstVector(pattern), (source) =>
      rules[source].first === "free" ? (state?.[source] ?? null) : `${rules[source].first}`,
    );
  });
  const simulator = new ParallelSimulator(netlist);
  const values = simulator.createValues();
  return patterns.map((pattern, index) => {
    if (!isPair(pattern)) return { ...pattern, v: firsts[index] };
    const lane = index % LANES;
    if (lane === 0) simulator.simulate(firsts.slice(index, index + LANES), values);
    const follows = (source: number): string | null => {
      const { second } = rules[source];
      const flop = netlist.flops[source - netlist.inputs.length];
      if (flop && sitsOutLaunch(netlist, pattern, flop.domain)) return firsts[index][source];
      if (typeof second === "string") return second === "X" ? "X" : null;
      const value = laneValue(values, second.copies, lane);
      return characterOf(second.inverted && value !== X ? ((1 - value) as Value) : value);
    };
    return { ...pattern, v1: firsts[index], v2: conform(index, "v2", pattern.v2, follows) };
  });
}

/** Without scan, constraints on inputs hold in the cycles before and after the vectors too. */
function conformCycles<Given extends Pattern>(
  netlist: Netlist,
  setup: TestSetup,
  pattern: Given,
  refusal: (cause: string) => Error,
): Given {
  const { sequence, propagation } = pattern;
  if (setup.scan !== "none") {
    if (propagation) throw refusal("goes on for further cycles from reset, which needs `scan` none");
    return pattern;
  }
  const held = setup.constraints.filter(({ source }) => source < netlist.inputs.length);
  const conform = (inputs: string, cycle: number): string =>
    held.reduce((bits, { source, value }) => {
      if (value !== "X" && bits[source] === `${1 - value}`) {
        const where = `'${sourceName(netlist, source)}' at ${bits[source]} in cycle ${cycle} from reset`;
        throw refusal(`has ${where}, but a constraint puts it at ${value}`);
      }
      return `${bits.slice(0, source)}${value}${bits.slice(source + 1)}`;
    }, inputs);
  const before = sequence?.length ?? 0;
  return {
    ...pattern,
    ...(sequence && { sequence: sequence.map(conform) }),
    ...(propagation && {
      propagation: propagation.map((cycle, index) => ({ ...cycle, inputs: conform(cycle.inputs, before + index) })),
    }),
  };
}

function causeOf(netlist: Netlist, setup: TestSetup, source: number): string {
  if (setup.constraints.some((constraint) => constraint.source === source)) return "a constraint";
  if (setup.scan === "none") return "its sequence from reset";
  if (source < netlist.inputs.length) return "holding the inputs";
  return setup.scan === "loc" ? "launch on capture" : "launch on shift";
}

/** The first vector that a pattern's sequence leads to. */
function stateReached(netlist: Netlist, setup: TestSetup, pattern: Pattern, index: number, refusal: Refusal): Vector {
  const { sequence, propagation = [] } = pattern;
  const own = vectorsOf(pattern).map((vector) => vector.slice(0, netlist.inputs.length));
  const isHeld = (input: number): boolean => setup.constraints.some(({ source }) => source === input);
  const isOwn = (inputs: string, place: number): boolean =>
    [...inputs].every((bit, input) => bit === own[place][input] || isHeld(input));
  if (!sequence && netlist.flops.length === 0) return firstVector(pattern);
  if (!sequence) throw refusal(index, "has no sequence from reset, which it needs without scan");
  if (sequence.length < own.length || !sequence.slice(-own.length).every(isOwn)) {
    throw refusal(index, "has a sequence that does not end in the inputs of its vectors");
  }
  const vectors = replaySequence(netlist, setup, [...sequence, ...propagation.map(({ inputs }) => inputs)]);
  if (vectors.every((vector) => isLegal(netlist, setup, vector))) return vectors[sequence.length - own.length];
  throw refusal(index, "has a sequence that may enter a forbidden state, or breaks a constraint or the state table");
}
