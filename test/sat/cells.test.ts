import { describe, expect, it } from "vitest";
import { Aig } from "../../src/logic/aig.js";
import { mapToCells } from "../../src/logic/cell-map.js";
import { Random } from "../../src/run/random.js";
import { Formula } from "../../src/sat/cells/formula.js";
import { CONTRADICTION, cellFunction } from "../../src/sat/cells/function.js";
import { CellSolver } from "../../src/sat/cells/solver.js";
import { evaluator, variables } from "../logic/sat-formulas.js";

const range = (length) => [...Array(length).keys()];

/** A random graph as cells, with choices on top. A signal has its literal, and the rows in which it holds. */
function randomFormula(random, inputCount, gateCount) {
  const aig = new Aig();
  const pool = variables(aig, inputCount);
  const pick = () => pool[random.below(pool.length)] ^ random.bit();
  for (let i = 0; i < gateCount; i++) pool.push(random.below(4) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
  const kept = pool.filter((_, place) => place < inputCount || random.below(3) === 0);
  const formula = new Formula();
  const mapped = mapToCells(aig, [kept], formula);
  const reads = range(2 ** inputCount).map((row) => evaluator(aig, (each) => (row >> (each / 2 - 1)) & 1));
  const cells = kept
    .flatMap((literal) => [literal, literal ^ 1])
    .map((literal) => ({ literal: mapped(literal), rows: reads.map((read) => Boolean(read(literal))) }));
  const signals = [...cells];
  const among = (list) => list[random.below(list.length)];
  for (let i = 0; i < gateCount / 2; i++) {
    const options = range(1 + random.below(3)).map(() => [
      ...range(random.below(3)).map(() => among(cells)),
      among(random.bit() ? signals : signals.slice(-4)),
    ]);
    signals.push({
      literal: formula.addChoice(options.map((option) => option.map(({ literal }) => literal))),
      rows: reads.map((_, row) => options.some((option) => option.every(({ rows }) => rows[row]))),
    });
  }
  const rowsOf = new Map(signals.map(({ literal, rows }) => [literal, rows]));
  return { formula, rowsOf, goal: () => among(signals).literal, rowCount: reads.length };
}

describe("cellFunction", () => {
  it("implies exactly the pins that all fitting rows agree on", () => {
    const random = new Random(1);
    for (const inputs of [1, 2, 3, 3, 4, 4, 5]) {
      const outputs = range(2 ** inputs).map(() => random.bit());
      const { implied } = cellFunction(inputs, (row) => outputs[row] === 1);
      const pinsOf = (levels) => levels.reduce((pins, level, pin) => pins | ((level ? 1 : 2) * 4 ** pin), 0);
      const rows = outputs.map((output, row) => pinsOf([output, ...range(inputs).map((input) => (row >> input) & 1)]));
      const expected = range(implied.length).map((known) => {
        const fitting = rows.filter((pins) => (pins & known) === known);
        return fitting.length > 0 ? fitting.reduce((common, pins) => common & pins) ^ known : CONTRADICTION;
      });
      expect([...implied]).toEqual(expected);
    }
  });
});

describe("CellSolver", () => {
  it("adds goals exactly when truth tables allow, and its bits then satisfy all of them", () => {
    const seen = { added: 0, refuted: 0, failed: 0, mended: 0, obstacles: 0, conflicts: 0 };
    for (let seed = 0; seed < 250; seed++) {
      const random = new Random(seed);
      const { formula, rowsOf, goal, rowCount } = randomFormula(random, 8, 90);
      const solver = new CellSolver(formula);
      const meeting = (literals) => range(rowCount).filter((row) => literals.every((each) => rowsOf.get(each)[row]));
      for (let round = 0; round < 6; round++) {
        solver.clear();
        const held = [];
        for (let i = 0; i < 12; i++) {
          const goals = range(1 + random.below(2)).map(goal);
          const before = solver.bits();
          const isOpen = random.bit() || goals.every((each) => solver.isOpen(each));
          const isLimited = random.below(6) === 0;
          const outcome = solver.add(goals, isLimited ? 0 : Infinity);
          seen[outcome]++;
          const isPossible = meeting([...held, ...goals]).length > 0;
          const fail = (what) => expect.fail(`seed ${seed}, round ${round}, step ${i}: ${what}`);
          if (outcome === "added" ? !isPossible : isPossible && (!isLimited || !isOpen)) fail(outcome);
          if (outcome === "added") held.push(...goals);
          const fitting = meeting(solver.bits());
          if (fitting.length === 0 || meeting([...solver.bits(), ...held]).length < fitting.length) fail("the bits");
          if (before.some((bit) => solver.bits().includes(bit ^ 1))) seen.mended++;
          const { obstacle } = solver;
          if (outcome !== "refuted" || obstacle.length === 0 || !obstacle.every((each) => rowsOf.has(each))) continue;
          seen.obstacles++;
          if (meeting([...obstacle, ...goals]).length > 0) fail("the obstacle");
        }
      }
      seen.conflicts += solver.conflicts;
    }
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(200);
  });
});
