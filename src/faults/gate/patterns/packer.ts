// Dynamic compaction: packs as many faults as it can into one cube. The first faults stay as conditions, so that the
// solver may change how it tests them to make room for more. Now and then their bits are fixed, which keeps each
// further query as cheap as the first.

import type { Literal } from "../../../logic/aig.js";
import { SatEngine } from "../../../logic/sat-engine.js";
import type { Budget } from "../../../run/budget.js";
import { tuning } from "../../../run/tuning.js";
import { FaultSpace } from "../fault-space.js";
import type { GateFault, GateTestbed } from "../faults.js";
import type { GateTest } from "../test-word.js";
import type { Wavefront } from "../wavefront.js";

export interface PackingLimits {
  /** Faults that are kept as conditions before their bits are fixed. */
  readonly flexible: number;
  /** Searches that may fail before the bits so far are fixed. */
  readonly setbacks: number;
  /** Searches that may fail before a cube counts as full. */
  readonly failures: number;
  /** Conflicts in the search for a further fault. */
  readonly conflicts: number;
}

/** A fault to pack, by the cheap estimate of its conditions until that has proved wrong. */
export interface Target {
  readonly fault: GateFault;
  /** Its place among all the faults that the packer is asked about. */
  readonly index: number;
  /** A test that detects it. */
  readonly test: GateTest;
  needsExact: boolean;
}

const UNBUILT = -1;

export class Packer {
  /** By fault: where its estimated conditions start in `parts`, after their number. */
  private readonly starts: Int32Array;
  private parts: Literal[] = [];
  private watchedCount = 0;
  private cubeCount = 0;
  /** By fault: the cube for which it is tried again, and the length of its latest rest. */
  private readonly restsUntil: Int32Array;
  private readonly rests: Int32Array;
  /** By fault: sets of literals that have ruled it out, the latest first. */
  private readonly obstacles: (readonly Literal[])[][];
  private space: FaultSpace;
  private engine: SatEngine;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly front: Wavefront,
    private readonly budget: Budget,
    faultCount: number,
  ) {
    this.starts = new Int32Array(faultCount);
    this.restsUntil = new Int32Array(faultCount);
    this.rests = new Int32Array(faultCount);
    this.obstacles = new Array(faultCount);
    [this.space, this.engine] = this.start();
  }

  /** A cube for the first target and the others that fit, in their order. Undefined when the first finds none. */
  pack<Each extends Target>(
    targets: readonly Each[],
    limits: PackingLimits,
  ): { cube: GateTest; packed: Each[] } | undefined {
    if (this.space.isFull) [this.space, this.engine] = this.start();
    const { space, engine } = this;
    this.watch(targets);
    this.cubeCount++;
    const [first] = targets;
    const assumed: Literal[] = [];
    if (!this.admits(assumed, first)) return undefined;
    engine.suggest(space.pairs.literalsOf(first.test));
    if (engine.solve(assumed) !== "satisfiable") return undefined;

    const packed = [first];
    const bits: Literal[] = [];
    let model = engine.model();
    const fixBits = (): void => {
      for (const literal of model) bits.push(literal);
      engine.fix(assumed, model);
      [model, assumed.length] = [[], 0];
    };
    // One search adds several faults, and more while the searches succeed.
    for (let next = 1, batch = 1, failures = 0; failures < limits.failures && !this.budget.shouldStop(); ) {
      engine.refutes(assumed);
      const before = { next, packed: packed.length, assumed: assumed.length };
      const added: Each[] = [];
      for (; next < targets.length && added.length < batch; next++) {
        const outlook = this.outlook(targets[next]);
        if (outlook === 0 && this.admits(assumed, targets[next])) added.push(targets[next]);
        else if (outlook > 0) packed.push(targets[next]);
      }
      if (added.length === 0) break;
      // Most searches that fail do so on the new faults alone, which costs far less.
      const conflicts = limits.conflicts * added.length;
      const own = engine.modelOf(assumed.slice(before.assumed), assumed, conflicts);
      const found = own && before.assumed > 0 ? engine.modelOf(assumed, assumed, conflicts) : own;
      if (found) {
        model = found;
        packed.push(...added);
        if (assumed.length >= limits.flexible) fixBits();
        batch = Math.min(batch + 1, tuning.packedAtOnce);
        continue;
      }
      [packed.length, assumed.length, batch] = [before.packed, before.assumed, 1];
      if (added.length > 1) next = before.next;
      else {
        this.rest(added[0]);
        if (++failures % limits.setbacks === 0 && assumed.length > 0) fixBits();
      }
    }
    engine.unfix();
    const values = new Map([...bits, ...model].map((literal) => [literal & ~1, literal & 1 ? 0 : 1] as const));
    return { cube: space.cube((variable) => values.get(variable)), packed };
  }

  /** A fault whose searches fail sits out twice as many cubes each time. */
  private rest({ index }: Target): void {
    this.restsUntil[index] = this.cubeCount + 1 + this.rests[index];
    this.rests[index] = Math.min(2 * this.rests[index] + 1, tuning.longestRest);
  }

  /** What the faults so far mean for this one, at a glance: 1 that it is tested too, -1 that it is not to be, or 0. */
  private outlook({ index, needsExact }: Target): number {
    if (this.restsUntil[index] > this.cubeCount) return -1;
    const { engine, parts } = this;
    const start = this.starts[index];
    // The last part is the estimate, if the fault needs one.
    const end = start + parts[start - 1] - Number(needsExact);
    let least = needsExact ? 0 : 1;
    for (let part = start; part < end && least >= 0; part++) least = Math.min(least, engine.value(parts[part]));
    if (least !== 0) return least;
    return this.obstacles[index].some((literals) => literals.every((literal) => engine.value(literal) > 0)) ? -1 : 0;
  }

  /** Adds the target's conditions, unless implications alone refute them. */
  private admits(assumed: Literal[], target: Target): boolean {
    const { engine } = this;
    const { aig, conditions } = this.space;
    const { fault, needsExact } = target;
    const last = assumed.push(aig.all(needsExact ? conditions.activation(fault) : this.estimateOf(target))) - 1;
    if (needsExact && !engine.refutes(assumed)) assumed[last] = aig.all(conditions.exact(fault));
    if (!engine.refutes(assumed)) return true;
    const known = this.obstacles[target.index];
    this.obstacles[target.index] = [engine.obstacles(), ...known].slice(0, tuning.keptObstacles);
    assumed.pop();
    engine.refutes(assumed);
    return false;
  }

  /** The solver keeps the values of the targets' conditions up to date. That costs less as the targets get fewer. */
  private watch(targets: readonly Target[]): void {
    if (targets.length <= this.watchedCount && targets.length > this.watchedCount * tuning.rewatchShare) return;
    const watched = targets.flatMap((target) => this.estimateOf(target));
    this.engine.release();
    this.engine.watch(watched);
    this.watchedCount = targets.length;
  }

  private estimateOf({ fault, index }: Target): Literal[] {
    const { starts, parts } = this;
    if (starts[index] === UNBUILT) {
      const estimated = this.space.conditions.estimated(fault);
      starts[index] = parts.push(estimated.length);
      for (const literal of estimated) parts.push(literal);
    }
    return parts.slice(starts[index], starts[index] + parts[starts[index] - 1]);
  }

  private start(): [FaultSpace, SatEngine] {
    this.starts.fill(UNBUILT);
    this.obstacles.fill([]);
    this.parts = [];
    this.watchedCount = 0;
    const space = new FaultSpace(this.testbed, this.front);
    const engine = new SatEngine(space.aig, this.budget);
    engine.assert(space.allowed);
    return [space, engine];
  }
}
