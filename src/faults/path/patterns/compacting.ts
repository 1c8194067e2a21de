// Compaction as jobs: a relay over all goals, or one unit for each group that can be compacted apart.

import type { Progress } from "../../../run/budget.js";
import { type Context, partsOf } from "../../../run/context.js";
import { type Runner, relayParts, runAlone, runnersFor, runTeam, type Team } from "../../../run/relay.js";
import { TestFinder } from "../../../sequential/test-finder.js";
import { type Board, boardFor, Compaction, groupsOf, type TargetedCube, type TurnCube } from "./compact.js";
import type { Goal } from "./goal.js";
import { GoalTable } from "./goal-table.js";
import { PairLanes } from "./pair-lanes.js";
import { type Generation, generationOf, type PatternRequest } from "./search.js";
import { showGoals } from "./showing.js";
import { specifyEnough } from "./specify.js";

export interface CompactionRequest extends PatternRequest {
  readonly keepsOpenBits: boolean;
}

interface GroupCube extends Omit<TurnCube, "goals"> {
  /** By their places in the group. */
  readonly goals: readonly number[];
}

/** Cubes that serve all the goals. Those that are left when the budget runs out keep the tests that they came with. */
export async function compactGoals(
  goals: readonly Goal[],
  request: CompactionRequest,
  context: Context,
): Promise<TargetedCube[]> {
  const groups = groupsOf(goals, request.adjacent);
  const job = { label: "Compacting", total: goals.length, module: import.meta.url };
  // Without scan the searches from reset learn too much to be done twice.
  const runners = groups.length === 1 && request.setup.scan !== "none" ? runnersFor(request.netlist.nets.length) : 1;
  const relay = async (): Promise<GroupCube[][]> => {
    const shared = { ...request, ...boardFor(goals.length, runners), goals };
    const cubes = (await relayParts({ ...job, task: relayTask, shared }, context)).flat();
    return [cubes.sort((one, other) => one.turn - other.turn)];
  };
  const parts = await (runners > 1
    ? relay()
    : partsOf({ ...job, task: groupTask, shared: request, units: groups }, context));
  const cubes = parts.flatMap((part, group) =>
    part.map(({ turn: _, ...cube }) => ({ ...cube, goals: cube.goals.map((place) => groups[group][place]) })),
  );
  const served = new Set(cubes.flatMap((cube) => cube.goals));
  return [...cubes, ...goals.filter((goal) => !served.has(goal)).map((goal) => ({ ...goal.test, goals: [goal] }))];
}

export function relayTask(
  { track, served, rests, goals, ...request }: CompactionRequest & Board & { readonly goals: readonly Goal[] },
  context: Context,
  progress: Progress,
): (team: Team) => Promise<GroupCube[][]> {
  const generation = generationOf(request, context);
  const table = new GoalTable(generation, lanesFor(generation).rows, goals);
  const runner = (number: number): Runner<TurnCube[]> =>
    new Compaction(table, { track, served, rests }, lanesFor(generation), progress).turns(number);
  return async (team) =>
    (await runTeam(track, team, context.budget, runner)).map((cubes) => finished(request, table, goals, cubes));
}

export function groupTask(
  request: CompactionRequest,
  context: Context,
  progress: Progress,
): (goals: readonly Goal[]) => GroupCube[] {
  const generation = generationOf(request, context);
  const lanes = lanesFor(generation);
  return (goals) => {
    const { netlist, setup } = request;
    const finder = setup.propagates ? new TestFinder(netlist, setup, context.engine, context.budget) : undefined;
    if (context.budget.shouldStop() || finder?.isSearchLong) return [];
    const table = new GoalTable(generation, lanes.rows, goals);
    const cubes = runAlone(new Compaction(table, boardFor(goals.length, 1), lanes, progress).turns(0));
    const shown = (cube: TurnCube): TurnCube[] =>
      finder ? showGoals(finder, cube).map((copy) => ({ ...copy, turn: cube.turn })) : [cube];
    return finished(request, table, goals, cubes.flatMap(shown));
  };
}

/** Cubes get their further cycles once they are complete. */
const lanesFor = ({ netlist, setup }: Generation): PairLanes => new PairLanes(netlist, { ...setup, propagates: false });

function finished(
  { keepsOpenBits }: CompactionRequest,
  { generation, finder }: GoalTable,
  goals: readonly Goal[],
  cubes: readonly TurnCube[],
): GroupCube[] {
  const places = new Map(goals.map((goal, place) => [goal, place]));
  return cubes.map((cube) => ({
    ...(keepsOpenBits ? specifyEnough(generation, finder.pairs.rules, cube) : cube),
    turn: cube.turn,
    goals: cube.goals.map((goal) => places.get(goal) as number),
  }));
}
