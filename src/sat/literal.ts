/** Variables are numbered from 0, which is the constant false. */
export type Variable = number;

/** Twice a variable, plus 1 when negated. */
export type Literal = number;

export const NO_LITERAL: Literal = -1;

/** A longer copy of an array that holds something for each variable, literal or clause. */
export function grown<Numbers extends Int8Array | Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array>(
  array: Numbers,
  length: number,
): Numbers {
  const longer = new (array.constructor as new (length: number) => Numbers)(length);
  longer.set(array);
  return longer;
}
