// Makes a search lean towards a model that is known to be near.

import type { Gates } from "./gates.js";
import type { Literal } from "./literal.js";
import type { Trail } from "./trail.js";

/** By a gate's kind and the values of its two operands, each plus 1 in two bits: its own value. */
const OUTPUTS = new Int8Array(48).map((_, row) => {
  const [left, right] = [((row >> 2) & 3) - 1, (row & 3) - 1];
  return [0, Math.min(left, right), -left * right][row >> 4];
});

export class Phases {
  /** By variable what is suggested, and by literal what follows from that: 1 true, -1 false, 0 open. */
  private wishes = new Int8Array(0);
  private values = new Int8Array(0);

  constructor(
    private readonly gates: Gates,
    private readonly trail: Trail,
  ) {}

  /** Carries the suggestions forward through the cone, since decisions fall on gates as well as on free variables. */
  adopt(suggestions: readonly Literal[]): void {
    const { values: assigned, phases } = this.trail;
    if (this.values.length < assigned.length) {
      this.wishes = new Int8Array(phases.length);
      this.values = new Int8Array(assigned.length);
    }
    const { wishes, values } = this;
    const { connected, connectedCount, kinds, operands } = this.gates;
    for (const literal of suggestions) wishes[literal >> 1] = literal & 1 ? -1 : 1;
    for (let i = 0; i < connectedCount; i++) {
      const variable = connected[i];
      if (variable < 0) continue;
      const left = values[operands[2 * variable]];
      const right = values[operands[2 * variable + 1]];
      const output = OUTPUTS[(kinds[variable] << 4) | ((left + 1) << 2) | (right + 1)];
      const value = firstKnown(assigned[2 * variable], firstKnown(wishes[variable], output));
      values[2 * variable] = value;
      values[2 * variable + 1] = 0 - value;
      phases[variable] = (value + 1 + phases[variable]) >> 1;
    }
    for (const literal of suggestions) wishes[literal >> 1] = 0;
  }
}

/** Without a branch, which the processor could not foresee. */
const firstKnown = (value: number, other: number): number => value | (other & ((value & 1) - 1));
