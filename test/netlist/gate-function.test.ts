import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  constantFunction,
  irredundantCovers,
  outputLevels,
  primitiveFunction,
  sensitizingCubes,
  tableFunction,
} from "../../src/netlist/gate-function.js";
import { evaluateGate } from "../../src/simulation/simulate.js";
import { runs } from "../support/random-circuit.js";

const upTo = (count) => [...Array(count).keys()];
const bitsOf = (row, pinCount) => upTo(pinCount).map((pin) => (row >> pin) & 1);
const truthTable = (gate, pinCount) => upTo(1 << pinCount).map((row) => evaluateGate(gate, bitsOf(row, pinCount)));
const tables = fc
  .noBias(fc.integer({ min: 0, max: 5 }))
  .chain((pins) =>
    fc.tuple(fc.constant(pins), fc.array(fc.noBias(fc.nat(1)), { minLength: 1 << pins, maxLength: 1 << pins })),
  );

/** By the definition: a cube that fixes the output and stops doing so when any pin is dropped. */
function primesByDefinition(table, pinCount, output) {
  const fixes = (pins, levels) => table.every((value, row) => (row & pins) !== levels || value === output);
  const needsAll = (pins, levels) =>
    upTo(pinCount).every((pin) => !((pins >> pin) & 1) || !fixes(pins & ~(1 << pin), levels & ~(1 << pin)));
  return upTo(table.length).flatMap((pins) =>
    upTo(table.length)
      .filter((levels) => (levels & ~pins) === 0 && fixes(pins, levels) && needsAll(pins, levels))
      .map((levels) => ({ pins, levels })),
  );
}

describe("gate functions", () => {
  it.each([
    ["AND", 2, "0001"],
    ["NAND", 2, "1110"],
    ["OR", 2, "0111"],
    ["NOR", 2, "1000"],
    ["XOR", 3, "01101001"],
    ["XNOR", 3, "10010110"],
    ["NOT", 1, "10"],
    ["BUF", 1, "01"],
  ])("%s has its truth table, which is recognised as a fast case", (type, pinCount, rows) => {
    expect(truthTable(primitiveFunction(type, pinCount), pinCount).join("")).toBe(rows);
    expect(tableFunction(pinCount, (row) => rows[row] === "1").kind).toBe(type.startsWith("X") ? "xor" : "and");
  });

  it("has both constants", () => {
    expect([0, 1].map((level) => evaluateGate(constantFunction(level), []))).toEqual([0, 1]);
  });

  it("keeps any truth table and lists exactly its prime implicants", () => {
    const sorted = (primes) => primes.toSorted((a, b) => a.pins - b.pins || a.levels - b.levels);
    fc.assert(
      fc.property(tables, ([pinCount, table]) => {
        const gate = tableFunction(pinCount, (row) => table[row] === 1);
        expect(truthTable(gate, pinCount)).toEqual(table);
        if (gate.kind !== "table") return;
        expect(gate.primes.map(sorted)).toEqual([0, 1].map((output) => primesByDefinition(table, pinCount, output)));
      }),
      runs(300),
    );
  });

  it("lists the primes of the widest table: at least 6 of 12 pins", () => {
    const { primes } = tableFunction(12, (row) => bitsOf(row, 12).filter(Boolean).length >= 6);
    expect(primes.map(({ length }) => length)).toEqual([792, 924]);
    expect(() => tableFunction(13, () => true)).toThrow(RangeError);
  });

  it("knows the levels to which a pin can drive the output", () => {
    fc.assert(
      fc.property(tables, ([pinCount, table]) => {
        const gate = tableFunction(pinCount, (row) => table[row] === 1);
        for (const pin of upTo(pinCount)) {
          for (const level of [0, 1]) {
            const driven = table.filter(
              (value, row) => ((row >> pin) & 1) === level && value !== table[row ^ (1 << pin)],
            );
            expect(outputLevels(gate, pin, level)).toEqual([0, 1].filter((output) => driven.includes(output)));
          }
        }
      }),
      runs(200),
    );
  });
});

describe("the cubes of a table", () => {
  const wide = fc.noBias(fc.array(fc.boolean(), { minLength: 16, maxLength: 16 }));
  const holds = ({ pins, levels }, row) => (row & pins) === levels;

  it("cover each level's rows, and none can be left out", () => {
    const property = fc.property(wide, (outputs) => {
      const gate = tableFunction(4, (row) => outputs[row]);
      fc.pre(gate.kind === "table");
      for (const [level, cover] of irredundantCovers(gate).entries()) {
        const holders = upTo(16).map((row) => cover.filter((cube) => holds(cube, row)));
        expect(holders.map(({ length }) => length > 0)).toEqual(outputs.map((output) => +output === level));
        expect(cover.every((cube) => holders.some((each) => each.length === 1 && each[0] === cube))).toBe(true);
      }
    });
    fc.assert(property, runs(100));
  });

  it("sensitize a pin in exactly the rows where the output follows it", () => {
    const property = fc.property(wide, fc.nat(3), (outputs, pin) => {
      const gate = tableFunction(4, (row) => outputs[row]);
      fc.pre(gate.kind === "table");
      expect(upTo(16).map((row) => sensitizingCubes(gate, pin).some((cube) => holds(cube, row)))).toEqual(
        upTo(16).map((row) => outputs[row] !== outputs[row ^ (1 << pin)]),
      );
    });
    fc.assert(property, runs(100));
  });
});
