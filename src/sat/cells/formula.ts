// A formula of free variables, cells and choices. A cell is a small function of earlier literals. A choice holds when
// one of its options does, an option being a conjunction of earlier literals, of which only the last may be a choice.
// A choice is never asked to be false, and no cell reads one.

import { grown, type Literal } from "../literal.js";
import type { CellFunction } from "./function.js";

export const FREE = 0;
export const CELL = 1;
export const CHOICE = 2;

export class Formula {
  count = 1;
  kinds = new Uint8Array(256);
  /** By variable: where its pins start in `pins`, the output first, and where its function starts in `implied`. */
  firstPin = new Int32Array(257);
  pins = new Int32Array(256);
  tables = new Int32Array(256);
  implied = new Uint16Array(256);
  /** By literal: its first option. Those of a cell are its prime implicants. */
  firstOption = new Int32Array(513);
  /** By option: where it starts in `parts`. */
  firstPart = new Int32Array(256);
  parts = new Int32Array(256);
  /** By literal: roughly how many free variables it takes to make it true. */
  efforts = new Float32Array(512);
  private readonly starts = new Map<CellFunction, number>();
  private impliedEnd = 0;

  addVariable(): Literal {
    const output = this.define(FREE, [], [], []);
    this.efforts[output] = this.efforts[output + 1] = 1;
    return output;
  }

  /** The inputs are of different variables, none of them the constant. */
  addCell(cell: CellFunction, inputs: readonly Literal[]): Literal {
    const pins = [2 * this.count, ...inputs];
    const [whenTrue, whenFalse] = cell.primes.map((primes) =>
      primes.map((prime) => {
        const literals: Literal[] = [];
        for (let rest = prime; rest !== 0; rest &= rest - 1) {
          const bit = 31 - Math.clz32(rest & -rest);
          literals.push(pins[bit >> 1] ^ (bit & 1));
        }
        return literals;
      }),
    );
    const output = this.define(CELL, pins, whenTrue, whenFalse);
    this.tables[output >> 1] = this.startOf(cell);
    return output;
  }

  addChoice(options: readonly (readonly Literal[])[]): Literal {
    const possible = options.filter((option) => !option.includes(0)).map((option) => option.filter((part) => part > 1));
    if (possible.length === 0) return 0;
    if (possible.some(({ length }) => length === 0)) return 1;
    if (possible.length === 1 && possible[0].length === 1) return possible[0][0];
    return this.define(CHOICE, [], possible, []);
  }

  private define(kind: number, pins: readonly Literal[], ...options: (readonly Literal[])[][]): Literal {
    if (this.count === this.kinds.length) this.grow(2 * this.count);
    const variable = this.count++;
    this.kinds[variable] = kind;
    this.pins = appended(this.pins, this.firstPin[variable], pins);
    this.firstPin[variable + 1] = this.firstPin[variable] + pins.length;
    options.forEach((each, sign) => {
      const literal = 2 * variable + sign;
      let option = this.firstOption[literal];
      let least = Number.POSITIVE_INFINITY;
      for (const parts of each) {
        const start = this.firstPart[option++];
        this.parts = appended(this.parts, start, parts);
        if (option === this.firstPart.length) this.firstPart = grown(this.firstPart, 2 * option);
        this.firstPart[option] = start + parts.length;
        let effort = 0;
        for (const part of parts) effort += this.efforts[part];
        least = Math.min(least, effort);
      }
      this.firstOption[literal + 1] = option;
      this.efforts[literal] = Math.min(least, 1e30);
    });
    return 2 * variable;
  }

  /** A multiple of the table's length, so that the known pins can be the low bits of an index. */
  private startOf(cell: CellFunction): number {
    let start = this.starts.get(cell);
    if (start === undefined) {
      const { length } = cell.implied;
      start = Math.ceil(this.impliedEnd / length) * length;
      this.impliedEnd = start + length;
      if (this.impliedEnd > this.implied.length) this.implied = grown(this.implied, 2 * this.impliedEnd);
      this.implied.set(cell.implied, start);
      this.starts.set(cell, start);
    }
    return start;
  }

  private grow(capacity: number): void {
    this.kinds = grown(this.kinds, capacity);
    this.firstPin = grown(this.firstPin, capacity + 1);
    this.tables = grown(this.tables, capacity);
    this.firstOption = grown(this.firstOption, 2 * capacity + 1);
    this.efforts = grown(this.efforts, 2 * capacity);
  }
}

function appended(array: Int32Array<ArrayBuffer>, end: number, values: readonly number[]): Int32Array<ArrayBuffer> {
  const roomy = end + values.length > array.length ? grown(array, 2 * (end + values.length)) : array;
  for (let i = 0; i < values.length; i++) roomy[end + i] = values[i];
  return roomy;
}
