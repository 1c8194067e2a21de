// What each fault asks of a cube: at first a route, and once that has proved no test, the values by which a known test
// detects the fault.

import type { Literal } from "../../../logic/aig.js";
import { LANES } from "../../../simulation/parallel.js";
import { EffectTracer } from "../effect-tracer.js";
import { type FaultTable, faultAt } from "../fault-table.js";
import type { GateTestbed } from "../faults.js";
import { type Routes, routesOf } from "../routes.js";
import { type GateTest, TestWord } from "../test-word.js";

/** A fault's state, once its route has failed it. */
export const WAITING = 1;
const CERTAIN = 2;

/** Faults are known by their place in the table. */
export class FaultGoals {
  readonly literals: Literal[] = [];
  /** By fault: where its goals start and end in `literals`. */
  readonly spans: Int32Array;
  readonly states: Uint8Array;
  private readonly waiting = new Set<number>();
  private readonly routes: Routes;
  private readonly tracer: EffectTracer;

  /** `known` gives a test that detects a fault. */
  constructor(
    testbed: GateTestbed,
    private readonly table: FaultTable,
    private readonly known: (index: number) => GateTest,
  ) {
    this.routes = routesOf(testbed);
    this.tracer = new EffectTracer(new TestWord(testbed));
    this.spans = new Int32Array(2 * table.size);
    this.states = new Uint8Array(table.size);
    for (let index = 0; index < table.size; index++) this.set(index, this.routes.goalsOf(faultAt(table, index)));
  }

  of(index: number): Literal[] {
    return this.literals.slice(this.spans[2 * index], this.spans[2 * index + 1]);
  }

  /** The fault's goals have failed it. False if they were certain already. */
  doubt(index: number): boolean {
    if (this.states[index] === CERTAIN) return false;
    this.states[index] = WAITING;
    this.waiting.add(index);
    return true;
  }

  /** Traces one word of tests, so that this costs no more than a cube's own simulation. `first` is sure to be in it. */
  makeCertain(first: number): void {
    const { waiting, tracer, known } = this;
    if (waiting.size === 0) return;
    const lanes = new Map<GateTest, number>();
    for (const index of waiting.has(first) ? [first, ...waiting] : waiting) {
      if (!lanes.has(known(index)) && lanes.size < LANES) lanes.set(known(index), lanes.size);
    }
    tracer.load([...lanes.keys()]);
    for (const index of waiting) {
      const lane = lanes.get(known(index));
      if (lane === undefined) continue;
      const fault = faultAt(this.table, index);
      this.set(index, this.routes.goalsOf(fault, tracer.trace(fault, lane)));
      this.states[index] = CERTAIN;
      waiting.delete(index);
    }
  }

  private set(index: number, goals: readonly Literal[]): void {
    this.spans[2 * index] = this.literals.length;
    for (const goal of goals) this.literals.push(goal);
    this.spans[2 * index + 1] = this.literals.length;
  }
}
