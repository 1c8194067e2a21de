// Finds a test of one fault, or proves that it has none.

import { createEngine } from "../../logic/create-engine.js";
import type { Engine } from "../../logic/engine.js";
import type { Budget } from "../../run/budget.js";
import type { EngineChoice } from "../../run/context.js";
import { tuning } from "../../run/tuning.js";
import type { SparseCube } from "../../scan/pair-space.js";
import { FaultSpace } from "./fault-space.js";
import type { GateFault, GateTestbed } from "./faults.js";
import type { Wavefront } from "./wavefront.js";

export type Verdict = SparseCube | "untestable" | "unknown";

interface Workbench {
  readonly space: FaultSpace;
  readonly engine: Engine;
}

export class FaultProver {
  private current?: Workbench;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly front: Wavefront,
    private readonly choice: EngineChoice,
    private readonly budget: Budget,
  ) {}

  /** A cube that detects the fault under every filling. */
  prove(fault: GateFault): Verdict {
    const { space, engine } = this.workbench();
    // The farthest literals come first, since the next fault is likely to share them.
    const nearby = space.conditions.necessary(fault, tuning.nearbyGates).reverse();
    if (engine.solve([space.allowed, ...nearby]) === "unsatisfiable") return "untestable";
    const answer = engine.solve([space.allowed, ...space.conditions.exact(fault)]);
    if (answer === "satisfiable") return space.pairs.sparseCube(engine.model());
    return answer === "unknown" ? answer : "untestable";
  }

  private workbench(): Workbench {
    if (!this.current || this.current.space.isFull) {
      const { budget, choice } = this;
      const space = new FaultSpace(this.testbed, this.front, choice === "bdd" ? "bdd" : "sat");
      this.current = { space, engine: createEngine(choice, space.aig, budget) };
    }
    return this.current;
  }
}
