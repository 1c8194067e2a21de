import type { Netlist } from "../netlist/netlist.js";
import type { TestSetup } from "../scan/setup.js";
import { type FillOptions, fillPatterns } from "./fill.js";
import { quietOrder } from "./order.js";
import type { Pattern } from "./pattern.js";

export interface Arrangement extends FillOptions {
  /** Whether to put the patterns in an order that cuts switching. */
  readonly order: boolean;
}

/** Turns cubes into patterns in the order of applying them. Each keeps any further fields that its cube has. */
export function arrangePatterns<Cube extends Pattern>(
  netlist: Netlist,
  setup: TestSetup,
  cubes: readonly Cube[],
  arrangement: Arrangement,
): Cube[] {
  // A quiet fill follows the order; with any other fill the order can take the filled bits into account.
  return arrangement.fill === "quiet"
    ? fillPatterns(netlist, setup, ordered(netlist, cubes, arrangement), arrangement)
    : [...ordered(netlist, fillPatterns(netlist, setup, cubes, arrangement), arrangement)];
}

/** For patterns that are filled already. A quiet fill was made for the order that they have. */
export function rearranged(
  netlist: Netlist,
  patterns: readonly Pattern[],
  arrangement: Arrangement,
): readonly Pattern[] {
  return arrangement.fill === "quiet" ? patterns : ordered(netlist, patterns, arrangement);
}

function ordered<Each extends Pattern>(
  netlist: Netlist,
  patterns: readonly Each[],
  { order }: Arrangement,
): readonly Each[] {
  return order ? quietOrder(netlist, patterns).map((index) => patterns[index]) : patterns;
}
