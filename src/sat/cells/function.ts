// A function of a few inputs, tabled so that one look-up gives all that follows from some of its pins.

export const MOST_INPUTS = 6;

/**
 * What is known of a cell: bit `2 * pin` says that the pin is true, and the next bit that it is false. Pin 0 is the
 * output.
 */
export type Pins = number;

/** In place of implied pins. */
export const CONTRADICTION = 0x8000;

export interface CellFunction {
  /** By what is known: the further pins that follow, or `CONTRADICTION`. */
  readonly implied: Uint16Array;
  /** The least sets of inputs that make the output true, and those that make it false. */
  readonly primes: readonly [readonly Pins[], readonly Pins[]];
}

/** Input `i` is pin `i + 1`, and bit `i` of the row. */
export function cellFunction(inputCount: number, outputOf: (row: number) => boolean): CellFunction {
  const size = 4 << (2 * inputCount);
  const trueBits = 0x5555 & (size - 1);
  // By what is known: the pins that all rows agree on which fit it. With no such row, every bit is set.
  const common = new Uint16Array(size).fill(0xffff);
  for (let row = 0; row < 1 << inputCount; row++) {
    let pins = outputOf(row) ? 1 : 2;
    for (let input = 0; input < inputCount; input++) pins |= (2 - ((row >> input) & 1)) << (2 * input + 2);
    common[pins] = pins;
  }
  const primes: [Pins[], Pins[]] = [[], []];
  for (let known = size - 1; known >= 0; known--) {
    const open = trueBits & ~(known | (known >> 1));
    const pin = open & -open;
    if (pin !== 0) common[known] = common[known | pin] & common[known | (pin << 1)];
  }
  for (let known = 0; known < size; known += 4) {
    const output = common[known] & 3;
    let isPrime = output === 1 || output === 2;
    for (let rest = known; isPrime && rest !== 0; rest &= rest - 1)
      isPrime = (common[known ^ (rest & -rest)] & 3) === 0;
    if (isPrime) primes[output - 1].push(known);
  }
  return { implied: common.map((pins, known) => (pins === 0xffff ? CONTRADICTION : pins & ~known)), primes };
}
