import fc from "fast-check";
import { expect, it } from "vitest";
import { sourceCount } from "../../src/netlist/netlist.js";
import { simulateCycle } from "../../src/simulation/cycle.js";
import { simulate } from "../../src/simulation/simulate.js";
import { randomCircuit, runs } from "../support/random-circuit.js";

it("a cycle has the values of plain simulation, whatever was simulated before", () => {
  const circuits = randomCircuit({ inputs: 3, flops: 2, gates: 25, cells: true, unknowns: 1 });
  const bits = fc.array(fc.constantFrom("0", "1", "X"), { minLength: 5, maxLength: 5 });
  const property = fc.property(circuits, fc.array(bits, { minLength: 6 }), (netlist, vectors) => {
    for (const vector of vectors.map((each) => each.join("").slice(0, sourceCount(netlist)))) {
      const [cycle, plain] = [simulateCycle(netlist, vector), simulate(netlist, vector)];
      expect(netlist.nets.map((_, net) => cycle(net))).toEqual(netlist.nets.map((_, net) => plain.value(net)));
    }
  });
  fc.assert(property, runs(60));
});
