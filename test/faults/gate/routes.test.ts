import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spelledOut } from "../../../src/faults/gate/cube-lanes.js";
import { EffectTracer } from "../../../src/faults/gate/effect-tracer.js";
import { allFaults } from "../../../src/faults/gate/faults.js";
import { RouteSearch } from "../../../src/faults/gate/route-search.js";
import { TestWord } from "../../../src/faults/gate/test-word.js";
import { DEFAULT_BUDGET } from "../../../src/run/budget.js";
import { runs } from "../../support/random-circuit.js";
import { allTests, detects, testbeds } from "./oracle.js";

const fits = (cube, vector) => [...cube].every((bit, place) => bit === "-" || bit === vector[place]);
const fillings = (cube, tests) => tests.filter(({ v1, v2 }) => fits(cube.v1, v1) && fits(cube.v2, v2));

describe.each(["stuck-at", "transition"])("a cube for %s faults", (model) => {
  it("detects, however it is filled, all that were added with the effect of a known test", () => {
    let shared = 0;
    const property = fc.property(testbeds(model, { inputs: 2 }), (testbed) => {
      const tests = allTests(testbed);
      const search = new RouteSearch(testbed, DEFAULT_BUDGET);
      const tracer = new EffectTracer(new TestWord(testbed));
      let packed = [];
      for (const fault of allFaults(testbed.netlist)) {
        const known = tests.find((test) => detects(testbed, test, [fault]));
        if (!known) continue;
        tracer.load([tests[0], known]);
        const goals = search.routes.goalsOf(fault, tracer.trace(fault, 1));
        if (packed.length === 0 || search.add(goals, Infinity) !== "added") {
          expect([search.start(), search.add(goals, Infinity)]).toEqual([true, "added"]);
          packed = [];
        } else shared++;
        packed.push(fault);
        const filled = fillings(spelledOut(testbed, search.cube()), tests);
        expect(filled.length).toBeGreaterThan(0);
        expect(filled.every((test) => packed.every((each) => detects(testbed, test, [each])))).toBe(true);
      }
    });
    fc.assert(property, runs(120));
    expect(shared).toBeGreaterThan(50);
  });
});
