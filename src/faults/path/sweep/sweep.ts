// The categories of all paths to some endpoints, in one sweep from there back to the sources. A suffix keeps only what
// it asks of the variables that the gates before it can see; the others are quantified out. Most suffixes then ask the
// same, and are carried on as one.

import type { BddManager } from "../../../bdd/index.js";
import { type Bit, flip } from "../../../netlist/gate-function.js";
import type { NetId } from "../../../netlist/netlist.js";
import { structuralOrder } from "../../../netlist/source-order.js";
import type { Budget } from "../../../run/budget.js";
import { tuning } from "../../../run/tuning.js";
import { ConeGroup } from "../cone-groups.js";
import type { FreeSpace } from "../free-space.js";
import { type Category, categoryOf } from "../path-graphs.js";
import { type Arc, type Junction, Junctions, type Routes } from "./junctions.js";
import { BLOCKED, OPEN, type Split, type Step } from "./splits.js";
import { PairSteps, VectorSteps } from "./steps.js";

/** The suffixes from one junction that ask the same. */
interface Suffixes {
  /** Higher than those of its rests. */
  readonly index: number;
  readonly split: Split;
  paths: number;
  /** Those among them that end here. */
  ends: number;
  /** The others: each first arc, and what follows it. */
  readonly arcs: Arc[];
  readonly rests: Suffixes[];
}

export type Tally = Partial<Record<Category, number>>;

/** Undefined when the graphs do not fit. */
export function sweepCategories(
  space: FreeSpace,
  routes: Routes,
  endpointNets: readonly NetId[],
  budget: Budget,
  stepLimit = Number.POSITIVE_INFINITY,
): Tally | undefined {
  const order = structuralOrder(space.netlist, endpointNets);
  const groupIn = (sources: readonly NetId[]): ConeGroup => {
    const group = new ConeGroup(space, budget);
    group.add(endpointNets, sources);
    return group;
  };
  const first = groupIn(order);
  if (first.nets.size * order.length > tuning.sweptSupportBits) return undefined;

  // Sifting cannot leave a poor start. Once the graphs are large, the reverse order competes: the smaller goes on.
  const sweeps = [new Sweep(space, first, routes, endpointNets)];
  const stepsLeft = (): number => sweeps.reduce((left, { manager }) => left - manager.steps, stepLimit);
  for (;;) {
    if (sweeps.length === 1 && sweeps[0].size > tuning.sweptRivalNodes) {
      sweeps.push(new Sweep(space, groupIn(order.toReversed()), routes, endpointNets));
    }
    const [leader] = sweeps.toSorted((one, other) => one.size - other.size);
    if (leader.size === Number.POSITIVE_INFINITY || stepsLeft() <= 0) return undefined;
    if (leader.buildGates(stepsLeft())) return leader.tally(Math.max(0, stepsLeft()));
  }
}

class Sweep {
  readonly manager: BddManager;
  private readonly junctions: Junctions;
  private readonly arcs: readonly Arc[];
  /** The splits of the first so many arcs. */
  private readonly gates: Split[] = [];
  private hasFailed = false;
  private readonly vectors: VectorSteps;
  private pairs: PairSteps;
  private stepsBeforePairs = 0;
  private readonly behind = new Map<Junction, Suffixes[]>();
  private count = 0;

  constructor(
    space: FreeSpace,
    private readonly group: ConeGroup,
    routes: Routes,
    endpointNets: readonly NetId[],
  ) {
    this.manager = group.engine.manager;
    this.junctions = new Junctions(routes, endpointNets, (net) => group.variableOf(net));
    this.arcs = this.junctions.all.flatMap(({ arcs }) => arcs);
    this.vectors = new VectorSteps(space, group.engine, this.junctions);
    this.pairs = new PairSteps(group.engine, this.vectors);
  }

  /** The room that its graphs take. Infinite once they have not fitted. */
  get size(): number {
    return this.hasFailed ? Number.POSITIVE_INFINITY : this.manager.capacity;
  }

  /**
   * The gates' own graphs settle the variable order before any products have to be sifted along. This builds them
   * until they need more room, and tells whether all are done.
   */
  buildGates(stepLimit: number): boolean {
    const { arcs, gates, manager, vectors, size } = this;
    const isDone = this.group.engine.attempt(() => {
      while (gates.length < arcs.length && manager.capacity === size) {
        gates.push(manager.scope(() => vectors.along(arcs[gates.length])).gate);
      }
      return gates.length === arcs.length;
    }, stepLimit);
    this.hasFailed = isDone === undefined;
    return isDone === true;
  }

  tally(stepLimit: number): Tally | undefined {
    const { engine } = this.group;
    engine.forget();
    return engine.attempt(() => (this.sweepVectors() ? this.sweepSources() : undefined), stepLimit);
  }

  private sweepSources(): Tally {
    const { junctions, vectors, group } = this;
    const tally: Tally = {};
    const add = (category: Category, paths: number): void => {
      tally[category] = (tally[category] ?? 0) + paths;
    };
    for (const source of junctions.sources) {
      let unsensitized = source.paths;
      for (const whole of this.behind.get(source) ?? []) {
        // By now the source is the only variable left.
        const [plain, inverting] = vectors.splits.setsOf(whole.split);
        const endsAt = (level: Bit): boolean => plain.evaluate(() => level) || inverting.evaluate(() => flip(level));
        const category = categoryOf(endsAt(1), endsAt(0), false);
        const paired = category === "unpaired" ? this.pairedAmong(whole, group.variableOf(source.net)) : 0;
        add("paired", paired);
        add(category, whole.paths - paired);
        unsensitized -= whole.paths;
      }
      add("false", unsensitized);
    }
    return tally;
  }

  /** False when there are too many suffixes. Only the graphs at the front are kept. */
  private sweepVectors(): boolean {
    const { junctions, vectors, behind, arcs, gates } = this;
    const waiting = new Map(junctions.sources.map((source) => [source, 1]));
    for (const { to } of arcs) waiting.set(to, (waiting.get(to) ?? 0) + 1);
    let kept = vectors.splits.count;
    for (const junction of junctions.all) {
      behind.set(junction, this.suffixesFrom(junction));
      if (this.count > tuning.sweptSuffixes) return false;
      for (const { to } of junction.arcs) {
        const left = (waiting.get(to) as number) - 1;
        if (left > 0) waiting.set(to, left);
        else waiting.delete(to);
      }
      if (vectors.splits.count < 2 * kept && junction !== junctions.all.at(-1)) continue;
      const front = [...waiting.keys()].flatMap((each) => behind.get(each) ?? []);
      vectors.splits.keepOnly([...gates, ...front.map(({ split }) => split)]);
      kept = vectors.splits.count;
    }
    return true;
  }

  private suffixesFrom({ ends, arcs }: Junction): Suffixes[] {
    const { vectors } = this;
    const bySplit = new Map<Split, Suffixes>();
    const asking = (split: Split): Suffixes => {
      if (!bySplit.has(split))
        bySplit.set(split, { index: this.count++, split, paths: 0, ends: 0, arcs: [], rests: [] });
      return bySplit.get(split) as Suffixes;
    };
    for (const [inversion, paths] of ends.entries())
      if (paths > 0) Object.assign(asking(OPEN ^ inversion), { paths, ends: paths });
    for (const arc of arcs) {
      const step = vectors.along(arc);
      for (const rest of this.behind.get(arc.to) ?? []) {
        const split = vectors.splits.extend(rest.split, step);
        if (split === BLOCKED) continue;
        const suffixes = asking(split);
        suffixes.paths += rest.paths;
        suffixes.arcs.push(arc);
        suffixes.rests.push(rest);
      }
    }
    return [...bySplit.values()];
  }

  /** What other sources have left is of ever less use, and every sifting has to carry it. */
  private recentPairs(): PairSteps {
    const { engine } = this.group;
    if (engine.manager.steps - this.stepsBeforePairs > tuning.sweptPairSteps) {
      this.pairs.splits.keepOnly([]);
      this.pairs = new PairSteps(engine, this.vectors);
      this.stepsBeforePairs = engine.manager.steps;
    }
    return this.pairs;
  }

  /** Sweeps the same paths again, with what they ask of a pair that differs in the source. */
  private pairedAmong(whole: Suffixes, source: number): number {
    const pairs = this.recentPairs();
    const reached = new Set([whole]);
    for (const { rests } of reached) for (const rest of rests) reached.add(rest);
    const steps = new Map<Arc, Step>();
    const tables = new Map<Suffixes, Map<Split, number>>();
    for (const suffixes of [...reached].sort((one, other) => one.index - other.index)) {
      const table = new Map<Split, number>(suffixes.ends > 0 ? [[OPEN, suffixes.ends]] : []);
      suffixes.arcs.forEach((arc, place) => {
        for (const [rest, paths] of tables.get(suffixes.rests[place]) ?? []) {
          if (!steps.has(arc)) steps.set(arc, pairs.along(arc, source));
          const split = pairs.splits.extend(rest, steps.get(arc) as Step);
          if (split !== BLOCKED) table.set(split, paths + (table.get(split) ?? 0));
        }
      });
      tables.set(suffixes, table);
    }
    let paired = 0;
    for (const [split, paths] of tables.get(whole) ?? []) if (!pairs.splits.setsOf(split)[0].isFalse) paired += paths;
    return paired;
  }
}
