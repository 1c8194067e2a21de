// A unit of work that is offered to all threads at once. The first to claim it runs it, and no other unpacks it.

import { deserialize, serialize } from "node:v8";

/** A word that says whether it is claimed, and then the unit. */
export type Parcel = SharedArrayBuffer;

const HEAD = Int32Array.BYTES_PER_ELEMENT;

const headOf = (parcel: Parcel): Int32Array => new Int32Array(parcel, 0, 1);

export function parcelOf(unit: unknown): Parcel {
  const bytes = serialize(unit);
  const parcel = new SharedArrayBuffer(HEAD + bytes.length);
  new Uint8Array(parcel, HEAD).set(bytes);
  return parcel;
}

export const isClaimed = (parcel: Parcel): boolean => Atomics.load(headOf(parcel), 0) === 1;

/** True for one caller only. */
export const claim = (parcel: Parcel): boolean => Atomics.exchange(headOf(parcel), 0, 1) === 0;

/** From a copy, since the unit's typed arrays would be views of the parcel. */
export const unitIn = (parcel: Parcel): unknown => deserialize(new Uint8Array(parcel, HEAD).slice());
