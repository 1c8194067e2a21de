// No test set is smaller than a set of faults of which no two have a test in common.

import type { Literal } from "../../../logic/aig.js";
import { SatEngine } from "../../../logic/sat-engine.js";
import type { Budget } from "../../../run/budget.js";
import { type Context, collected } from "../../../run/context.js";
import { tuning } from "../../../run/tuning.js";
import { FaultSpace } from "../fault-space.js";
import { type FaultTable, faultAt } from "../fault-table.js";
import type { GateFault, GateTestbed } from "../faults.js";
import { Wavefront } from "../wavefront.js";
import type { Pool } from "./pool.js";

export interface BoundLimits {
  /** The most pairs to put to the solver. */
  readonly queries: number;
  /** The most literals that it may propagate. */
  readonly steps: number;
  /** For each pair. */
  readonly conflicts: number;
  /** How many gates beyond a fault are looked at. */
  readonly reach: number;
}

export interface BoundSearch extends BoundLimits {
  /** Indexes of the pool's faults, the likeliest first. */
  readonly candidates: readonly number[];
  /** A size that cannot be beaten. */
  readonly enough: number;
}

interface BoundQuestion extends GateTestbed {
  readonly table: FaultTable;
  /** For each word of the pool's tests, by fault: the lanes that detect it. */
  readonly words: readonly Int32Array[];
}

/** Starts the search for testable faults, each pair of which is proved to have no common test. */
export function incompatibleFaults(
  testbed: GateTestbed,
  { faults, table, words }: Pool,
  search: BoundSearch,
  context: Context,
): () => Promise<GateFault[]> {
  const parts = context.run({
    label: "Finding a lower bound",
    total: 0,
    task: boundTask,
    module: import.meta.url,
    shared: { ...testbed, table, words: words.map(({ lanes }) => lanes) },
    units: [search],
    isAside: true,
  });
  return async () => (await collected(parts)).flat().map((index) => faults[index]);
}

export function boundTask(question: BoundQuestion, { budget }: Context): (search: BoundSearch) => number[] {
  return (search) => incompatibleAmong(question, search, budget);
}

function incompatibleAmong({ table, words, ...testbed }: BoundQuestion, search: BoundSearch, budget: Budget): number[] {
  const space = new FaultSpace(testbed, new Wavefront(testbed.netlist, testbed.setup));
  const { aig, conditions, allowed } = space;
  const engine = new SatEngine(aig, budget);
  const cached = (build: (fault: GateFault) => Literal[]): ((index: number) => Literal) => {
    const literals = new Map<number, Literal>();
    return (index) => {
      if (!literals.has(index)) literals.set(index, aig.all(build(faultAt(table, index))));
      return literals.get(index) as Literal;
    };
  };
  const activation = cached((fault) => conditions.activation(fault));
  const needs = cached((fault) => conditions.necessary(fault, search.reach));
  let queries = 0;
  const excludes = (one: number, other: number): boolean => {
    if (engine.refutes([allowed, needs(one), activation(other)])) return true;
    queries++;
    return engine.solve([allowed, needs(one), needs(other)], search.conflicts) === "unsatisfiable";
  };

  // A member that has had a test in common with a candidate is likely to have one with the next, so it moves to the
  // front. One that alone keeps several candidates out is a poor member, and gives way.
  const members: number[] = [];
  const objections = new Map<number, number>();
  for (const candidate of search.candidates) {
    const isSpent = queries >= search.queries || engine.steps >= search.steps || space.isFull;
    if (members.length >= search.enough || isSpent || budget.shouldStop()) break;
    const known = members.filter((member) => words.some((lanes) => (lanes[candidate] & lanes[member]) !== 0));
    if (known.length > 1) continue;
    const objects = (member: number): boolean => !excludes(candidate, member);
    const objector = known[0] ?? members.find(objects);
    if (objector === undefined) {
      members.push(candidate);
      // Every later candidate is set against it.
      engine.keep(activation(candidate));
      continue;
    }
    const place = members.indexOf(objector);
    members.splice(place, 1);
    objections.set(objector, (objections.get(objector) ?? 0) + 1);
    const givesWay = (objections.get(objector) ?? 0) >= tuning.boundObjections && !members.some(objects);
    members.unshift(givesWay ? candidate : objector);
  }
  return members;
}
