// Dynamic compaction: packs as many faults as it can into one cube. Each stays a goal of the solver, which may change
// how it tests them to make room for more.

import type { Literal } from "../../../logic/aig.js";
import type { Budget } from "../../../run/budget.js";
import { tuning } from "../../../run/tuning.js";
import { LANES } from "../../../simulation/parallel.js";
import { spelledOut } from "../cube-lanes.js";
import { EffectTracer } from "../effect-tracer.js";
import type { GateFault, GateTestbed } from "../faults.js";
import { RouteSearch } from "../route-search.js";
import { type GateTest, TestWord } from "../test-word.js";
import { Obstacles } from "./obstacles.js";

export interface PackingLimits {
  /** Searches that may fail before a cube counts as full. */
  readonly failures: number;
  /** Conflicts in the search for a further fault. */
  readonly conflicts: number;
}

export interface Packing {
  readonly cube: GateTest;
  /** The faults that it is meant to detect. */
  readonly packed: readonly number[];
}

const NEVER = 0x7fffffff;

/** Faults are known by their place in the list. */
export class Packer {
  private readonly search: RouteSearch;
  private readonly tracer: EffectTracer;
  /** By fault: where its goals start and end in `goals`. */
  private readonly spans: Int32Array;
  private readonly goals: Literal[] = [];
  /** The faults whose goals are certain, and those that wait for such goals with a test of theirs. */
  private readonly isCertain: Uint8Array;
  private readonly waiting = new Map<number, GateTest>();
  private readonly obstacles: Obstacles;
  private cubeCount = 0;
  /** By fault: the cube for which it is tried again, and the length of its latest rest. */
  private readonly restsUntil: Int32Array;
  private readonly rests: Int32Array;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly faults: readonly GateFault[],
    private readonly budget: Budget,
  ) {
    this.search = new RouteSearch(testbed, budget);
    this.tracer = new EffectTracer(new TestWord(testbed));
    this.spans = new Int32Array(2 * faults.length);
    this.isCertain = new Uint8Array(faults.length);
    this.obstacles = new Obstacles(faults.length);
    this.restsUntil = new Int32Array(faults.length);
    this.rests = new Int32Array(faults.length);
    for (const [index, fault] of faults.entries()) this.setGoals(index, this.search.routes.goalsOf(fault));
  }

  /** A cube for the first fault and the others that fit, in their order. Undefined when the first finds none. */
  pack(open: Int32Array, limits: PackingLimits): Packing | undefined {
    const { search, spans, goals, restsUntil } = this;
    const cubeCount = ++this.cubeCount;
    this.traceWaiting(open[0]);
    if (!search.start() || search.add(this.goalsOf(open[0]), tuning.firstFaultConflicts) !== "added") return undefined;
    const packed = [open[0]];
    for (let next = 1, failures = 0; next < open.length && failures < limits.failures; next++) {
      const index = open[next];
      if (restsUntil[index] > cubeCount || !search.mayAdd(goals, spans[2 * index], spans[2 * index + 1])) continue;
      if (this.obstacles.block(index, search.values)) continue;
      const outcome = search.add(this.goalsOf(index), limits.conflicts);
      if (outcome === "added") packed.push(index);
      else if (outcome === "failed") {
        failures++;
        this.rest(index);
        if (this.budget.shouldStop()) break;
      } else this.obstacles.remember(index, search.obstacle);
    }
    return { cube: spelledOut(this.testbed, search.cube()), packed };
  }

  /**
   * A route has proved no test of the fault, so from now on it asks for the values by which this test detects it.
   * False if it does so already.
   */
  makeCertain(index: number, test: GateTest): boolean {
    if (this.isCertain[index]) return false;
    this.waiting.set(index, test);
    this.restsUntil[index] = NEVER;
    return true;
  }

  /** One word of tests for each cube, so that this costs no more than the cubes' own simulation. */
  private traceWaiting(first: number): void {
    const { waiting, tracer, faults } = this;
    if (waiting.size === 0) return;
    const lanes = new Map<GateTest, number>();
    for (const test of [waiting.get(first), ...waiting.values()]) {
      if (test && !lanes.has(test) && lanes.size < LANES) lanes.set(test, lanes.size);
    }
    tracer.load([...lanes.keys()]);
    for (const [index, test] of waiting) {
      const lane = lanes.get(test);
      if (lane === undefined) continue;
      this.setGoals(index, this.search.routes.goalsOf(faults[index], tracer.trace(faults[index], lane)));
      this.obstacles.forget(index);
      this.isCertain[index] = 1;
      this.restsUntil[index] = 0;
      waiting.delete(index);
    }
  }

  /** A fault whose searches fail sits out twice as many cubes each time. */
  private rest(index: number): void {
    this.restsUntil[index] = this.cubeCount + 1 + this.rests[index];
    this.rests[index] = Math.min(2 * this.rests[index] + 1, tuning.longestRest);
  }

  private goalsOf(index: number): Literal[] {
    return this.goals.slice(this.spans[2 * index], this.spans[2 * index + 1]);
  }

  private setGoals(index: number, goals: readonly Literal[]): void {
    this.spans[2 * index] = this.goals.length;
    for (const goal of goals) this.goals.push(goal);
    this.spans[2 * index + 1] = this.goals.length;
  }
}
