// Finds a test of one fault, or proves that it has none.

import { createEngine } from "../../logic/create-engine.js";
import type { Engine } from "../../logic/engine.js";
import { SatEngine } from "../../logic/sat-engine.js";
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
  private asked = 0;
  private current?: Workbench;

  constructor(
    private readonly testbed: GateTestbed,
    private readonly front: Wavefront,
    private readonly choice: EngineChoice,
    private readonly budget: Budget,
  ) {}

  /**
   * Looks at `reach` gates beyond the fault, which often shows that it has no test. If those are all, the cube detects
   * the fault under every filling. Otherwise it is only likely to.
   */
  prove(fault: GateFault, reach = Number.POSITIVE_INFINITY): Verdict {
    const { space, engine } = this.workbench();
    // Neighbours have much the same fault-free cone, which costs more to connect than to carry along.
    if (engine instanceof SatEngine) {
      if (++this.asked % tuning.faultsPerCone === 0) engine.release();
      for (const literal of space.conditions.activation(fault)) engine.keep(literal);
    }
    // The farthest literals come first, since the next fault is likely to share them.
    const answer = engine.solve([space.allowed, ...space.conditions.necessary(fault, reach).reverse()]);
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
