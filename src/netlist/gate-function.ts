// What a gate computes. Any function can be a table with its prime implicants; AND and XOR are the fast cases.

export type Bit = 0 | 1;

export const flip = (bit: Bit): Bit => (bit ? 0 : 1);

/** Gives `output` when every pin is at its non-controlling level: AND, NOR, NOT, BUF, constants, any single cube. */
export interface AndFunction {
  readonly kind: "and";
  readonly nonControlling: readonly Bit[];
  readonly output: Bit;
}

export interface XorFunction {
  readonly kind: "xor";
  readonly inverted: boolean;
}

/** Pin `i` is part of the implicant when bit `i` of `pins` is set, and then has bit `i` of `levels` as its value. */
export interface Implicant {
  readonly pins: number;
  readonly levels: number;
}

export interface TableFunction {
  readonly kind: "table";
  /** The output for each row, pin `i` being bit `i` of the row number. */
  readonly table: Uint8Array;
  /** The prime implicants that fix the output at 0, and those that fix it at 1. */
  readonly primes: readonly [readonly Implicant[], readonly Implicant[]];
}

export type GateFunction = AndFunction | XorFunction | TableFunction;

export type Primitive = "AND" | "NAND" | "OR" | "NOR" | "XOR" | "XNOR" | "NOT" | "BUF";

/** The widest function that can be one table gate. Readers break wider ones into AND and OR gates. */
export const MAX_TABLE_PINS = 12;

const primitives = new Map<string, GateFunction>();

export function primitiveFunction(type: Primitive, pinCount: number): GateFunction {
  const key = `${type}${pinCount}`;
  let shared = primitives.get(key);
  if (!shared) {
    shared =
      type === "XOR" || type === "XNOR"
        ? { kind: "xor", inverted: type === "XNOR" }
        : {
            kind: "and",
            nonControlling: new Array<Bit>(pinCount).fill(type === "OR" || type === "NOR" ? 0 : 1),
            output: type === "AND" || type === "BUF" || type === "NOR" ? 1 : 0,
          };
    primitives.set(key, shared);
  }
  return shared;
}

export function constantFunction(level: Bit): GateFunction {
  return primitiveFunction(level ? "AND" : "OR", 0);
}

/** The function with the given truth table, as a fast case where it is one. Share the result between like gates. */
export function tableFunction(pinCount: number, outputOf: (row: number) => boolean): GateFunction {
  if (pinCount > MAX_TABLE_PINS) throw new RangeError(`a table gate has at most ${MAX_TABLE_PINS} pins`);
  const table = new Uint8Array(1 << pinCount).map((_, row) => (outputOf(row) ? 1 : 0));
  for (const output of [1, 0] as const) {
    const row = table.indexOf(output);
    if (row >= 0 && row === table.lastIndexOf(output)) {
      const nonControlling = Array.from({ length: pinCount }, (_, pin) => ((row >> pin) & 1) as Bit);
      return { kind: "and", nonControlling, output };
    }
  }
  // Clearing the lowest set bit of a row changes one pin.
  const isParity = table.every((output, row) => row === 0 || output !== table[row & (row - 1)]);
  if (isParity) return { kind: "xor", inverted: table[0] === 1 };
  return { kind: "table", table, primes: primeImplicants(table, pinCount) };
}

/** A cube's digit for a pin that it leaves open, and its output when its rows differ. */
const FREE = 2;

/** Evaluates all 3^n cubes, each a base-3 number with one digit per pin, and keeps those that cannot grow. */
function primeImplicants(table: Uint8Array, pinCount: number): [Implicant[], Implicant[]] {
  const outputs = new Uint8Array(3 ** pinCount);
  const fill = (pins: number, firstCube: number, firstRow: number, third: number): void => {
    if (pins === 0) {
      outputs[firstCube] = table[firstRow];
      return;
    }
    fill(pins - 1, firstCube, firstRow, third / 3);
    fill(pins - 1, firstCube + third, firstRow + (1 << (pins - 1)), third / 3);
    for (let low = firstCube; low < firstCube + third; low++) {
      outputs[low + 2 * third] = outputs[low] === outputs[low + third] ? outputs[low] : FREE;
    }
  };
  fill(pinCount, 0, 0, outputs.length / 3);

  const primes: [Implicant[], Implicant[]] = [[], []];
  for (let cube = 0; cube < outputs.length; cube++) {
    if (outputs[cube] === FREE) continue;
    let pins = 0;
    let levels = 0;
    let pin = 0;
    for (let digits = cube, weight = 1; pin < pinCount; pin++, digits = (digits / 3) | 0, weight *= 3) {
      const digit = digits % 3;
      if (digit === FREE) continue;
      if (outputs[cube + (FREE - digit) * weight] !== FREE) break;
      pins |= 1 << pin;
      levels |= digit << pin;
    }
    if (pin === pinCount) primes[outputs[cube]].push({ pins, levels });
  }
  return primes;
}

/** The levels at which the output can end when a pin ending at `level` drives it there: one for a unate pin, else two. */
export function outputLevels(gate: GateFunction, pin: number, level: Bit): Bit[] {
  if (gate.kind === "and") return [level === gate.nonControlling[pin] ? gate.output : flip(gate.output)];
  if (gate.kind === "xor") return [0, 1];
  const needsPin = ({ pins, levels }: Implicant): boolean =>
    ((pins >> pin) & 1) === 1 && ((levels >> pin) & 1) === level;
  return ([0, 1] as const).filter((output) => gate.primes[output].some(needsPin));
}

/** Of each level's primes that read a pin, so many are paired. Library cells have fewer, and wide tables far more. */
const PAIRED_PRIMES = 32;

const sensitizing = new WeakMap<TableFunction, Implicant[][]>();

/** Least values of the other pins under which the output is known and follows this one. A wide table may have more. */
export function sensitizingCubes(gate: TableFunction, pin: number): readonly Implicant[] {
  const byPin = sensitizing.get(gate) ?? [];
  sensitizing.set(gate, byPin);
  if (byPin[pin]) return byPin[pin];
  const own = 1 << pin;
  const [zeros, ones] = gate.primes.map((primes) => primes.filter(({ pins }) => pins & own).slice(0, PAIRED_PRIMES));
  const cubes = zeros.flatMap((zero) =>
    ones
      .filter((one) => ((zero.levels ^ one.levels) & zero.pins & one.pins) === own)
      .map((one) => ({ pins: (zero.pins | one.pins) & ~own, levels: (zero.levels | one.levels) & ~own })),
  );
  const covers = (one: Implicant, other: Implicant): boolean =>
    (one.pins & ~other.pins) === 0 && ((one.levels ^ other.levels) & one.pins) === 0;
  byPin[pin] = cubes.filter(
    (cube, place) => !cubes.some((other, at) => covers(other, cube) && (at < place || !covers(cube, other))),
  );
  return byPin[pin];
}

const irredundant = new WeakMap<TableFunction, Implicant[][]>();

/** For each level, primes that cover its rows, none of them needless. With an unknown pin they may miss an output. */
export function irredundantCovers(gate: TableFunction): readonly (readonly Implicant[])[] {
  const made = irredundant.get(gate);
  if (made) return made;
  const rowsOf = ({ pins, levels }: Implicant): number[] =>
    [...gate.table.keys()].filter((row) => (row & pins) === levels);
  const covers = gate.primes.map((primes) => {
    const counts = new Int32Array(gate.table.length);
    const rows = new Map(primes.map((prime) => [prime, rowsOf(prime)]));
    for (const each of rows.values()) for (const row of each) counts[row]++;
    for (const [prime, each] of [...rows].sort(([, one], [, other]) => one.length - other.length)) {
      if (each.some((row) => counts[row] === 1)) continue;
      for (const row of each) counts[row]--;
      rows.delete(prime);
    }
    return [...rows.keys()];
  });
  irredundant.set(gate, covers);
  return covers;
}
