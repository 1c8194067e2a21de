// Why faults are untestable. The limits on a test are lifted one after the other, and the one that frees a fault is
// its cause. A fault that nothing frees is redundant.

import { type Endpoint, type Netlist, sourceCount } from "../netlist/netlist.js";
import { observationOf } from "../scan/observation.js";
import { type TestSetup, unconstrainedSetup, unscannedSources } from "../scan/setup.js";
import type { Testbed } from "../scan/testbed.js";

export const CAUSES = ["redundant", "unknown-value", "unobserved", "constraint", "scan-mode", "exception"] as const;
export type Cause = (typeof CAUSES)[number];
export type CauseCounts = Record<Cause, number>;

type Circuit = Pick<Testbed, "netlist" | "setup">;

/** The circuit with this limit lifted, and all before it. Nets and endpoints keep their numbers. */
export interface Relaxed extends Circuit {
  readonly cause: Exclude<Cause, "redundant">;
}

/** For each fault: whether it has a test there, or undefined when that was not settled. */
export type TestableIn<Fault> = (
  relaxed: Relaxed,
  faults: readonly Fault[],
  isUnlimited: boolean,
) => Promise<(boolean | undefined)[]>;

/** Only the limits that the circuit has. The last has none left. */
export function relaxations({ netlist, setup }: Circuit): Relaxed[] {
  const steps: Relaxed[] = [];
  const hasFlops = netlist.flops.length > 0;
  // Without scan the chains play no part, so every flip-flop counts as scanned.
  const chains = setup.scan === "none" ? unconstrainedSetup(netlist).chains : setup.chains;
  const unhurried: TestSetup = { ...setup, slowPaths: undefined };
  if (setup.slowPaths) steps.push({ cause: "exception", netlist, setup: unhurried });
  const captured: TestSetup = { ...unhurried, propagates: false };
  if (setup.propagates) steps.push({ cause: "unobserved", netlist, setup: captured });
  const scanned: TestSetup = { ...captured, scan: "enhanced", chains };
  if (hasFlops && setup.scan !== "enhanced") steps.push({ cause: "scan-mode", netlist, setup: scanned });

  const unknown = setup.constraints.filter(({ value }) => value === "X");
  if (unknown.length < setup.constraints.length || setup.holdInputs || setup.forbiddenStates.length > 0) {
    const free = { ...scanned, constraints: unknown, holdInputs: false, forbiddenStates: [] };
    steps.push({ cause: "constraint", netlist, setup: free });
  }

  const unscanned = [...unscannedSources(netlist, scanned)];
  const { observed, guards } = observationOf(netlist, scanned, true);
  if (observed.includes(false) || guards || netlist.hiddenEnds?.length) {
    const open = opened(netlist, sourceCount(netlist));
    const sources = new Set([...unscanned, ...unknown.map(({ source }) => source)]);
    const constraints = [...sources].map((source) => ({ source, value: "X" as const }));
    steps.push({ cause: "unobserved", netlist: open, setup: { ...unconstrainedSetup(open), constraints } });
  }

  if (unscanned.length + unknown.length + netlist.unknowns.length > 0) {
    const open = opened(netlist, sourceCount(netlist) + netlist.unknowns.length);
    steps.push({ cause: "unknown-value", netlist: open, setup: unconstrainedSetup(open) });
  }
  return steps;
}

/** The logic alone: the first `sources` nets are inputs, and every endpoint and hidden end is an output. */
function opened(netlist: Netlist, sources: number): Netlist {
  const { name, aliases, hiddenEnds = [] } = netlist;
  const nets = [...netlist.nets];
  const endpoints = netlist.endpoints.map(({ name, net }): Endpoint => ({ kind: "output", name, net }));
  for (const net of hiddenEnds) {
    nets[net] = { ...nets[net], endpoints: [...nets[net].endpoints, endpoints.length] };
    endpoints.push({ kind: "output", name: nets[net].name, net });
  }
  const inputs = Array.from({ length: sources }, (_, net) => net);
  const unknowns = netlist.unknowns.filter((net) => net >= sources);
  return {
    name,
    nets,
    inputs,
    endpoints,
    unknowns,
    memoryOutputs: unknowns.length > 0 ? netlist.memoryOutputs : undefined,
    firstLookahead: netlist.firstLookahead,
    aliases,
    flops: [],
    controls: [],
    constraints: [],
    scanChains: [],
    notes: [],
  };
}

/** For faults that are proved untestable in the circuit. One whose redundancy is not settled counts as blocked. */
export async function causesOf<Fault>(
  circuit: Circuit,
  faults: readonly Fault[],
  testableIn: TestableIn<Fault>,
): Promise<Cause[]> {
  const steps = relaxations(circuit);
  const last = steps.pop();
  if (!last || faults.length === 0) return faults.map(() => "redundant");
  const causes = (await testableIn(last, faults, true)).map(
    (isTestable): Cause => (isTestable === false ? "redundant" : last.cause),
  );
  let blocked = [...faults.keys()].filter((index) => causes[index] !== "redundant");
  for (const step of steps) {
    if (blocked.length === 0) break;
    const isFreed = await testableIn(
      step,
      blocked.map((index) => faults[index]),
      false,
    );
    for (const [place, index] of blocked.entries()) if (isFreed[place]) causes[index] = step.cause;
    blocked = blocked.filter((_, place) => !isFreed[place]);
  }
  return causes;
}

export function countCauses(causes: Iterable<Cause | undefined>): CauseCounts {
  const counts = Object.fromEntries(CAUSES.map((cause) => [cause, 0])) as CauseCounts;
  for (const cause of causes) if (cause) counts[cause]++;
  return counts;
}
