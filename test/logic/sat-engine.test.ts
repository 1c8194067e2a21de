import { describe, expect, it } from "vitest";
import { Aig, FALSE, not, TRUE } from "../../src/logic/aig.js";
import { SatEngine } from "../../src/logic/sat-engine.js";
import { DEFAULT_BUDGET } from "../../src/run/budget.js";
import { Random } from "../../src/run/random.js";
import { evaluator, modelSatisfies, multiply, pigeonhole, randomClauses, variables } from "./sat-formulas.js";

function start(budget = {}) {
  const aig = new Aig();
  return { aig, engine: new SatEngine(aig, { ...DEFAULT_BUDGET, ...budget }) };
}

describe("SatEngine", () => {
  it("agrees with truth tables over related queries on a growing graph", () => {
    const seen = { satisfiable: 0, unsatisfiable: 0, conflicts: 0 };
    for (let seed = 0; seed < 300; seed++) {
      const random = new Random(seed);
      const { aig, engine } = start();
      const pool = variables(aig, 3 + random.below(5));
      const rows = 2 ** pool.length;
      const pick = () => pool[pool.length - 1 - random.below(Math.min(pool.length, 25))] ^ random.bit();
      const facts = [];
      const query = [];
      for (let round = 0; round < 3; round++) {
        for (let i = 0; i < 20; i++) pool.push(random.below(3) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
        if (random.below(5) === 0) engine.assert(facts[facts.push(pick()) - 1]);
        const table = Array.from({ length: rows }, (_, row) => evaluator(aig, (each) => (row >> (each / 2 - 1)) & 1));
        const canHold = (literals) => table.some((read) => [...facts, ...literals].every(read));
        for (let i = 0; i < 25; i++) {
          query.length = random.below(query.length + 1);
          for (let more = random.below(3); more > 0; more--) query.push(pick());
          if (random.below(4) === 0) engine.suggest([pick(), pick()]);
          const isRefuted = random.bit() && engine.refutes(query);
          const answer = isRefuted ? "unsatisfiable" : engine.solve(query);
          seen[answer]++;
          const isProven =
            answer === "satisfiable"
              ? modelSatisfies(aig, engine, [...facts, ...query])
              : !canHold(engine.conflict()) && engine.conflict().every((literal) => query.includes(literal));
          if (!isProven) expect.fail(`seed ${seed}: ${answer} for ${query}`);
        }
      }
      seen.conflicts += engine.conflicts;
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(1000);
  });

  it("gives the same residue only to sets of literals that can go on in the same ways", () => {
    let repeats = 0;
    for (let seed = 0; seed < 200; seed++) {
      const random = new Random(seed);
      const { aig, engine } = start();
      const pool = variables(aig, 9);
      const pick = () => pool[random.below(pool.length)] ^ random.bit();
      for (let i = 0; i < 14; i++) pool.push(random.below(4) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
      const roots = [pick(), pick(), pick()];
      const subsets = Array.from({ length: 8 }, (_, set) => roots.filter((_, i) => (set >> i) & 1));
      const seen = new Map();
      for (let i = 0; i < 40; i++) {
        const prefix = [pick(), pick(), pick()];
        if (engine.solve(prefix) !== "satisfiable") continue;
        const { description } = engine.residue(prefix, roots);
        const answers = subsets.map((subset) => engine.solve([...prefix, ...subset])).join();
        if (seen.has(description)) repeats++;
        if ((seen.get(description) ?? answers) !== answers) expect.fail(`seed ${seed}: ${description}`);
        seen.set(description, answers);
      }
    }
    expect(repeats).toBeGreaterThan(500);
  });

  it("answers about constants", () => {
    const { engine } = start();
    expect([engine.solve([]), engine.solve([TRUE]), engine.solve([TRUE, FALSE])]).toEqual([
      "satisfiable",
      "satisfiable",
      "unsatisfiable",
    ]);
    expect(engine.conflict()).toEqual([FALSE]);
  });

  it("leaves out of the model what the literals do not need, and follows suggestions", () => {
    const { aig, engine } = start();
    const inputs = variables(aig, 8);
    const any = aig.any(inputs);
    for (const wanted of inputs) {
      engine.suggest(inputs.map((input) => (input === wanted ? input : not(input))));
      expect(engine.solve([any])).toBe("satisfiable");
      expect(engine.model()).toEqual([wanted]);
    }
  });

  it("proves hard formulas, through restarts and clause deletion", () => {
    const { aig, engine } = start();
    const [first, second] = [variables(aig, 6), variables(aig, 6)];
    const swapped = multiply(aig, second, first);
    const differs = aig.any(multiply(aig, first, second).map((bit, i) => aig.xor(bit, swapped[i])));
    expect(engine.solve([differs])).toBe("unsatisfiable");
    const clauses = pigeonhole(aig, 7);
    expect(engine.solve(clauses)).toBe("unsatisfiable");
    expect(engine.conflict()).toEqual(clauses);
    expect(engine.solve(clauses.slice(1))).toBe("satisfiable");
    expect(engine.conflicts).toBeGreaterThan(5000);
  });

  it("gives up at a conflict limit or when told to stop, and can go on afterwards", () => {
    let isStopped = false;
    const { aig, engine } = start({ shouldStop: () => isStopped });
    const clauses = pigeonhole(aig, 7);
    expect(engine.solve(clauses, 10)).toBe("unknown");
    expect(engine.conflicts).toBeLessThan(20);
    isStopped = true;
    expect(engine.solve(clauses)).toBe("unknown");
    isStopped = false;
    expect(engine.solve(clauses)).toBe("unsatisfiable");
  });

  it("does the same work on every run", () => {
    const run = () => {
      const { aig, engine } = start();
      return [engine.solve(randomClauses(aig, new Random(5), 120, 500)), engine.conflicts];
    };
    expect(run()).toEqual(run());
  });

  it("copes with a graph 100,000 levels deep", () => {
    const { aig, engine } = start();
    const first = aig.variable();
    let chain = first;
    for (let i = 0; i < 100_000; i++) chain = i % 2 ? aig.and(chain, aig.variable()) : aig.and(chain, first);
    expect(engine.solve([chain])).toBe("satisfiable");
    expect(engine.solve([not(first), chain])).toBe("unsatisfiable");
    expect(engine.conflict()).toEqual([not(first), chain]);
    let parity = first;
    for (let i = 0; i < 100_000; i++) parity = aig.xor(parity, aig.variable());
    expect(engine.solve([parity])).toBe("satisfiable");
    expect(modelSatisfies(aig, engine, [parity])).toBe(true);
  });
});
