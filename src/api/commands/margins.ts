import {
  type Margin,
  type MarginHead,
  type MarginPart,
  type MarginSummary,
  marginsIn,
  planMargins,
  summarizeMargins,
} from "../../faults/path/longest/margins.js";
import { Streamed } from "../../report/json.js";
import { mapped, type Stream } from "../../run/context.js";
import { plural } from "../../run/words.js";
import { TEST_CLASSES, type TestClass } from "../../simulation/test-class.js";
import { findEndpoints } from "../../timing/points.js";
import { jobCommand, limitWarning, type Outcome } from "../command.js";
import { COMPUTE_OPTIONS, type ComputeOptions } from "../compute.js";
import { delaysOf } from "../design.js";
import { SELECTION_OPTIONS, type SelectionOptions } from "../selection.js";
import { resolveSetup, SETUP_OPTIONS, type SetupOptions } from "../setup.js";

export interface MarginsOptions extends Pick<SelectionOptions, "to">, SetupOptions, ComputeOptions {
  /** The weakest class of test that counts. Default: `robust`. */
  readonly criterion?: TestClass;
}

export interface MarginsFields extends Omit<MarginHead, "circuit"> {
  readonly endpoints: readonly Margin[];
  readonly summary: MarginSummary;
}

interface MarginsOutcome extends Outcome<MarginsFields> {
  readonly head: MarginHead;
  /** To be run to its end before `margins` is asked. */
  readonly work: Stream<readonly never[]>;
  margins(): Margin[];
}

export default jobCommand({
  name: "margins",
  options: {
    criterion: {
      kind: "word",
      placeholder: "CLASS",
      choices: TEST_CLASSES,
      describe: "The weakest class of test that counts; default: robust",
    },
    to: { ...SELECTION_OPTIONS.to, group: undefined, describe: "Only these endpoints" },
    ...SETUP_OPTIONS,
    ...COMPUTE_OPTIONS,
    conflictLimit: {
      ...COMPUTE_OPTIONS.conflictLimit,
      describe: "Most conflicts for one endpoint; default: a few hundred, and more where few need them",
    },
  },
  plan(design, options: MarginsOptions, context) {
    const { netlist } = design;
    const { criterion = "robust", conflictLimit: effort, to } = options;
    const testbed = { netlist, setup: resolveSetup(netlist, options, context), delays: delaysOf(design, context) };
    const endpoints = to?.length ? to.flatMap((name) => findEndpoints(netlist, name)) : undefined;
    return planMargins({ ...testbed, criterion, effort }, endpoints && [...new Set(endpoints)]);
  },
  assemble(head, stream): MarginsOutcome {
    const { circuit, ...common } = head;
    const parts: MarginPart[] = [];
    const work = mapped(stream, (part) => {
      parts.push(part);
      return [];
    });
    const margins = (): Margin[] => [...marginsIn(parts, head.criterion).values()];
    return {
      circuit,
      fields: () => ({
        work: new Streamed(work, false),
        ...common,
        endpoints: margins,
        summary: () => summarizeMargins(margins()),
      }),
      warnings() {
        const { endpoints, settled } = summarizeMargins(margins());
        const floating = margins().filter(({ floatingAtMost }) => floatingAtMost !== undefined).length;
        return limitWarning(
          [endpoints - settled, `the longest testable path of ${plural(endpoints - settled, "endpoint")}`],
          [floating, `the floating delay of ${plural(floating, "endpoint")}`],
        ).map((text) => `${text} but for its bound; \`conflictLimit\` gives each endpoint more effort`);
      },
      head,
      work,
      margins,
    };
  },
});
