// Looks for tests that leave as many bits open as they can.

import type { Literal } from "../../../logic/aig.js";
import type { Answer } from "../../../logic/engine.js";
import { SatEngine } from "../../../logic/sat-engine.js";
import type { NetId, Netlist } from "../../../netlist/netlist.js";
import type { Budget } from "../../../run/budget.js";
import type { Context, EngineChoice } from "../../../run/context.js";
import { tuning } from "../../../run/tuning.js";
import { completePair } from "../../../scan/complete-pair.js";
import type { Launch } from "../../../scan/pair-space.js";
import type { Test, TestSetup } from "../../../scan/setup.js";
import type { Testbed } from "../../../scan/testbed.js";
import { TestFinder } from "../../../sequential/test-finder.js";
import type { TestClass } from "../../../simulation/test-class.js";
import { GoalConditions } from "./goal.js";
import { SlotTiming } from "./settling.js";

/** What all the steps of generating patterns share. */
export interface Generation {
  readonly netlist: Netlist;
  readonly setup: TestSetup;
  readonly timing: SlotTiming;
  readonly engine: EngineChoice;
  readonly budget: Budget;
  /** Use only pairs of R_rob. */
  readonly adjacent: boolean;
  /** The weakest class to make a test of. Default: any. */
  readonly criterion?: TestClass;
}

export interface PatternRequest extends Testbed, Pick<Generation, "adjacent" | "criterion"> {}

export const generationOf = (request: PatternRequest, { engine, budget }: Context): Generation => ({
  ...request,
  engine,
  budget,
  timing: new SlotTiming(request.netlist, request.delays),
});

/** Whether each pair is followed by its first vector again, which the setup allows only where v2 is free. */
export const goesBack = ({ netlist, setup, adjacent }: Generation): boolean =>
  adjacent && (setup.scan === "enhanced" || (netlist.flops.length === 0 && setup.scan !== "none"));

export class CubeSearch {
  private readonly engine: SatEngine;
  private latest?: GoalConditions;
  private found?: { launch: Launch; model: Literal[] } | Test;
  private refuted: () => Literal[] = () => [];

  constructor(
    readonly generation: Generation,
    readonly finder = new TestFinder(generation.netlist, generation.setup, generation.engine, generation.budget),
  ) {
    this.engine = new SatEngine(this.finder.aig, generation.budget);
  }

  /** So far, in propagated literals. */
  get work(): number {
    return this.engine.steps + tuning.stepsPerNode * this.finder.aig.nodeCount;
  }

  /** For tests that serve faults from this source alone, or without one, from any source. */
  conditions(source?: NetId): GoalConditions {
    const { netlist, timing, adjacent } = this.generation;
    const { aig, pairs } = this.finder;
    const launch = source === undefined ? pairs.any : adjacent ? pairs.adjacent(source) : pairs.from(source);
    if (this.latest?.launch !== launch) this.latest = new GoalConditions(aig, netlist, launch, timing, adjacent);
    return this.latest;
  }

  /** `literals` must hold the launch's `allowed`. */
  solve(launch: Launch, literals: readonly Literal[], conflictLimit?: number): Answer {
    const answer = this.engine.solve(literals, conflictLimit);
    this.refuted = () => (answer === "unsatisfiable" ? this.engine.conflict() : []);
    if (answer !== "satisfiable") return answer;
    if (this.generation.setup.scan !== "none") {
      this.found = { launch, model: this.engine.model() };
      return answer;
    }
    const finding = this.finder.find(launch, literals);
    if (finding.status !== "found") return finding.status === "none" ? "unsatisfiable" : "unknown";
    this.found = finding.test;
    return answer;
  }

  /** Whether implications alone rule the literals out. */
  refutes(literals: readonly Literal[]): boolean {
    this.refuted = () => this.engine.conflict();
    return this.engine.refutes(literals);
  }

  /** The next search starts from these literals of variables, the later ones prevailing. */
  suggest(literals: readonly Literal[]): void {
    this.engine.suggest(literals);
  }

  /** The literals of variables in the last answer. None without scan. */
  model(): readonly Literal[] {
    return this.found && "model" in this.found ? this.found.model : [];
  }

  /** Takes a model that was found elsewhere for the last answer. */
  adopt(launch: Launch, model: Literal[]): void {
    this.found = { launch, model };
  }

  /** Some literals of the last question that cannot hold together, if it is known which. */
  conflict(): Literal[] {
    return this.refuted();
  }

  /** The answer to the last question that had one. Without scan it is a whole sequence, and has no open bits. */
  cube(): Test {
    if (!this.found) throw new Error("no test has been found");
    if ("v1" in this.found) return this.found;
    const model = new Set(this.found.model);
    return this.finder.pairs.cube(this.found.launch, (one) =>
      model.has(one) ? 1 : model.has(one ^ 1) ? 0 : undefined,
    );
  }

  /** The same with every open source held steady. */
  test(): Test {
    const cube = this.cube();
    return cube.sequence ? cube : completePair(this.generation.netlist, this.finder.pairs.rules, cube);
  }
}
