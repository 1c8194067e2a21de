// Faults as rows of numbers, which are far quicker to run through, and to send to a thread, than objects.

import type { Bit } from "../../netlist/gate-function.js";
import type { PathFault } from "../../timing/path.js";
import type { GateFault } from "./faults.js";

export const NO_NET = -1;

export const ROW = 3;

export interface FaultTable {
  readonly size: number;
  /** Twice the net plus the level; the gate that a branch leads to, or `NO_NET`; its pin, or an endpoint, or -1. */
  readonly rows: Int32Array;
  /** Each fault's `along`, if any has one. */
  readonly paths?: readonly (PathFault | undefined)[];
}

export function faultTable(faults: readonly GateFault[]): FaultTable {
  const rows = new Int32Array(ROW * faults.length);
  faults.forEach(({ net, pin, endpoint, level }, index) => {
    rows[ROW * index] = 2 * net + level;
    rows[ROW * index + 1] = pin?.gate ?? NO_NET;
    rows[ROW * index + 2] = pin?.pin ?? endpoint ?? -1;
  });
  const paths = faults.some(({ along }) => along) ? faults.map(({ along }) => along) : undefined;
  return { size: faults.length, rows, paths };
}

export function faultAt({ rows, paths }: FaultTable, index: number): GateFault {
  const line = rows[ROW * index];
  const gate = rows[ROW * index + 1];
  const branch = rows[ROW * index + 2];
  const fault = {
    net: line >> 1,
    pin: gate === NO_NET ? null : { gate, pin: branch },
    endpoint: gate === NO_NET && branch >= 0 ? branch : null,
    level: (line & 1) as Bit,
  };
  return paths?.[index] ? { ...fault, along: paths[index] } : fault;
}
