// Covers an and-inverter graph with cells of a few inputs each, so that a solver has far fewer variables to assign.

import type { Formula } from "../sat/cells/formula.js";
import { type CellFunction, cellFunction, MOST_INPUTS } from "../sat/cells/function.js";
import { type Aig, AND, type Literal, nodeOf, VARIABLE } from "./aig.js";

/** The truth tables of six inputs, in two words each. */
const LOW_ROWS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000, 0];
const HIGH_ROWS = [...LOW_ROWS.slice(0, 5), -1];

/** Adds the cones of the kept literals to the formula, and returns the formula's literal for each of those. */
export function mapToCells(
  aig: Aig,
  kept: readonly Iterable<Literal>[],
  formula: Formula,
): (literal: Literal) => Literal {
  const { kinds, left, right, nodeCount } = aig;
  const isOutput = new Uint8Array(nodeCount);
  for (const literals of kept) for (const literal of literals) isOutput[nodeOf(literal)] = 1;
  const isUsed = isOutput.slice();
  for (let node = nodeCount - 1; node > 0; node--) {
    if (kinds[node] === VARIABLE) isOutput[node] = isUsed[node];
    else if (isUsed[node]) isUsed[nodeOf(left[node])] = isUsed[nodeOf(right[node])] = 1;
  }

  const mapped = new Int32Array(nodeCount);
  const functions = new Map<string, CellFunction>();
  const inputs: Literal[] = [];
  const [low, high, visits] = [0, 1, 2].map(() => new Int32Array(nodeCount));
  let visit = 0;
  /** Finds the node's inputs, and its truth table in terms of them. */
  const expand = (node: number): void => {
    const [one, other] = [left[node], right[node]];
    reach(one);
    reach(other);
    const combined = (rows: Int32Array): number => {
      const [first, second] = [rows[one >> 1] ^ -(one & 1), rows[other >> 1] ^ -(other & 1)];
      return kinds[node] === AND ? first & second : first ^ second;
    };
    low[node] = combined(low);
    high[node] = combined(high);
  };
  const reach = (literal: Literal): void => {
    const node = nodeOf(literal);
    if (visits[node] === visit) return;
    visits[node] = visit;
    if (isOutput[node]) {
      // Taking each input with the sign that it is first read with leaves few different functions.
      low[node] = LOW_ROWS[inputs.length] ^ -(literal & 1);
      high[node] = HIGH_ROWS[inputs.length] ^ -(literal & 1);
      inputs.push(mapped[node] ^ (literal & 1));
    } else expand(node);
  };
  const width = (node: number): number => {
    inputs.length = 0;
    visit++;
    expand(node);
    return inputs.length;
  };
  const addCell = (node: number): void => {
    const count = width(node);
    const key = `${count} ${low[node]} ${high[node]}`;
    const cell = functions.get(key) ?? cellFunction(count, (row) => (((row < 32 ? low : high)[node] >> row) & 1) === 1);
    functions.set(key, cell);
    mapped[node] = formula.addCell(cell, inputs);
    isOutput[node] = 1;
  };

  const widths = new Uint8Array(nodeCount);
  for (let node = 1; node < nodeCount; node++) {
    if (!isUsed[node]) continue;
    if (kinds[node] === VARIABLE) {
      mapped[node] = formula.addVariable();
      continue;
    }
    const [one, other] = [nodeOf(left[node]), nodeOf(right[node])];
    const widthOf = (operand: number): number => (isOutput[operand] ? 1 : widths[operand]);
    while (width(node) > MOST_INPUTS) addCell(widthOf(one) >= widthOf(other) ? one : other);
    widths[node] = inputs.length;
    if (isOutput[node]) addCell(node);
  }
  return (literal) => mapped[nodeOf(literal)] ^ (literal & 1);
}
