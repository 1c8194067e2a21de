// The causes of untestable stuck-at and transition faults.

import type { Context } from "../../run/context.js";
import { type Cause, causesOf, relaxations } from "../causes.js";
import { type ClassifiedFault, classifyFaults, type FaultStatus } from "./classify.js";
import { equivalenceClasses, type GateFault, type GateTestbed } from "./faults.js";

/** One vector is loaded alike in every scan mode. */
function limitedCircuit(testbed: GateTestbed): GateTestbed {
  const { setup, model } = testbed;
  const isStatic = model === "stuck-at" && setup.scan !== "none";
  return isStatic ? { ...testbed, setup: { ...setup, scan: "enhanced", holdInputs: false } } : testbed;
}

/** With every limit on a test lifted. Undefined when there is none. */
export function unlimitedTestbed(testbed: GateTestbed): GateTestbed | undefined {
  const last = relaxations(limitedCircuit(testbed)).at(-1);
  return last && { netlist: last.netlist, setup: last.setup, model: testbed.model };
}

/** For each result; undefined unless it is untestable. */
export async function gateCauses(
  testbed: GateTestbed,
  results: readonly (Pick<ClassifiedFault, "fault" | "unlimited"> & { readonly status: string })[],
  context: Context,
): Promise<(Cause | undefined)[]> {
  const { netlist, model } = testbed;
  const untestable = [...results.keys()].filter((index) => results[index].status === "untestable");
  // A fault is equivalent to another only as far as the endpoints see, so those on hidden ends are asked about too.
  const hidden = new Set(netlist.hiddenEnds);
  const classes = model === "stuck-at" && hidden.size > 0 ? equivalenceClasses(netlist) : undefined;
  const groups = untestable.map((index) => [
    results[index].fault,
    ...(classes?.[index].slice(1) ?? []).filter(({ net }) => hidden.has(net)),
  ]);
  const known = new Map(untestable.map((index) => [results[index].fault, results[index].unlimited]));
  const found = await causesOf(limitedCircuit(testbed), groups, async (relaxed, open, isUnlimited) => {
    const earlier = (fault: GateFault): FaultStatus | undefined => (isUnlimited ? known.get(fault) : undefined);
    const asked = open.flat().filter((fault) => !earlier(fault));
    const verdicts = await classifyFaults({ ...relaxed, model }, asked, context, { label: "Finding causes" });
    let next = 0;
    return open.map((group) => {
      const statuses = group.map((fault) => earlier(fault) ?? verdicts[next++].status);
      return statuses.includes("detected") || (statuses.includes("unknown") ? undefined : false);
    });
  });
  const causes = new Array<Cause | undefined>(results.length).fill(undefined);
  for (const [place, index] of untestable.entries()) causes[index] = found[place];
  return causes;
}
