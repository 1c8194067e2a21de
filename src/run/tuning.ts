// Every value that trades time or memory against the size or completeness of a result. None can make a verdict wrong.

import { settings as bdd } from "../bdd/settings.js";
import { settings as sat } from "../sat/settings.js";
import { InputError } from "./input-error.js";
import { didYouMean } from "./suggest.js";

type Row = readonly [value: number, least: number, most: number, why: string];

export const TUNING_TABLE = {
  // Techniques: 1 is on, and 0 is off
  bddSifting: [bdd.bddSifting, 0, 1, "Reorder variables as the graphs grow"],
  satBeforeGraphs: [1, 0, 1, "SAT proves a path false far sooner than its graphs are built"],
  suffixSweep: [1, 0, 1, "Categories of all paths are counted by merging suffixes that ask the same"],
  testPool: [1, 0, 1, "Coverage tries the tests that it knows, bit-parallel, before it searches"],
  sharedCores: [1, 0, 1, "Coverage drops a prefix that holds another's untestable core"],
  sharedCounts: [1, 0, 1, "Coverage counts once for prefixes that leave the same residue"],
  rememberedClashes: [1, 0, 1, "A path pattern skips faults that ask for what it has refused"],
  warmStarts: [1, 0, 1, "A further fault in a path pattern starts from the bits so far and its own test"],
  steeredSimulation: [1, 0, 1, "From reset, simulation finds long tested paths before SAT looks for any"],
  irredundantCovers: [1, 0, 1, "A cell with known inputs is written without the primes that others cover"],
  randomTests: [1, 0, 1, "Random tests detect most gate faults for less than a query costs"],
  guessedTests: [1, 0, 1, "A test of one route often detects a gate fault, with no faulty copy"],

  // Clocks and resets
  holdSteps: [2000, 1, 1e9, "Steps to find what keeps a reset off or a clock on; control logic is shallow"],
  loadedHolds: [6, 0, 1e6, "Flip-flops that every test loads for the sake of one clock or reset"],
  setUpCycles: [300, 1, 1e6, "Cycles under reset, and after it, that a set-up may take"],
  releaseAttempts: [6, 1, 1e4, "Input vectors tried for bringing a design out of its own reset"],

  // ROBDD package
  bddFirstReorder: [bdd.bddFirstReorder, 1, 1e9, "Live nodes before the first sifting; smaller graphs gain nothing"],
  bddMostCache: [bdd.bddMostCache, 1024, 2 ** 26, "Entries of the computed table at most, which bounds its memory"],
  bddAmpleCache: [bdd.bddAmpleCache, 1024, 2 ** 26, "Past this the table misses the processor's caches"],
  bddStepsPerEntry: [bdd.bddStepsPerEntry, 1, 1e4, "Steps for each entry before the computed table may grow"],
  bddSmallTable: [bdd.bddSmallTable, 1024, 2 ** 26, "Nodes up to which growing is cheaper than collecting"],
  bddRoomPerNode: [bdd.bddRoomPerNode, 2, 100, "Room after a collection, so that the next is far off"],
  bddSiftGrowth: [bdd.bddSiftGrowth, 1, 10, "Growth at which a variable is sifted no further"],
  bddSiftProgress: [bdd.bddSiftProgress, 0, 1, "Shrinking to this share earns sifting more effort"],

  // SAT solver
  satDecay: [sat.satDecay, 0.5, 0.999, "How much of a variable's activity outlasts a conflict"],
  satMinimiseDepth: [sat.satMinimiseDepth, 0, 1000, "Bounds the effort and recursion of shortening a learned clause"],
  satEasyConflicts: [sat.satEasyConflicts, 0, 1e9, "Conflicts before activity takes over from justification"],
  satRestartConflicts: [sat.satRestartConflicts, 1, 1e9, "Unit of the restart intervals, which free a stuck search"],
  satFirstClauses: [sat.satFirstClauses, 10, 1e8, "Learned clauses kept at first; each slows propagation"],
  satClauseStep: [sat.satClauseStep, 0, 1e6, "Further clauses kept after each reduction"],
  cellClauses: [sat.cellClauses, 10, 1e8, "Learned clauses kept while gate faults are packed"],
  cellLookahead: [sat.cellLookahead, 0, 1000, "Gates that a route is followed ahead before it is taken"],
  cellImpliedCost: [sat.cellImpliedCost, 0, 1, "Of its effort, what a value costs that is implied already"],
  cellPhaseCost: [sat.cellPhaseCost, 0, 1, "The same for one that held in the last search"],
  cellRepairCost: [sat.cellRepairCost, 1, 1e6, "The same for one whose opposite earlier faults rest on"],
  keptModels: [32, 0, 1e4, "Answers kept for similar questions about paths to start from"],
  triedModels: [5, 0, 1e4, "How many of them a hard question tries"],
  likelyConflicts: [2000, 1, 1e9, "For a pair of R_rob that keeps as many side inputs steady as it can"],
  repairRounds: [20, 0, 1e4, "Times that such an answer gives way to the new question"],
  repairConflicts: [100, 1, 1e9, "Conflicts for each of them"],
  easyConflicts: [30, 0, 1e12, "A harder question about a path gets hints, and starts from an earlier answer"],

  // ROBDDs under engine auto
  storedProducts: [400, 0, 1e6, "Conjunctions kept for later paths; sifting must carry them"],
  bddSteps: [48_000_000, 1, 1e12, "Steps that can be saved up before SAT takes over"],
  bddIncome: [1 / 1000, 0, 1, "Share of those steps that each question earns"],
  bddSetback: [1 / 8, 0, 1, "What is left of an engine's stake each time that it runs out"],
  sweptStepsPerPath: [1000, 0, 1e9, "What a sweep may spend on each of its paths before SAT takes over"],
  sweptRivalNodes: [300_000, 0, 1e9, "Room for nodes at which a sweep also tries the reverse variable order"],
  sweptPairSteps: [500_000, 0, 1e12, "Steps after which a sweep drops what earlier sources have left"],
  sweptSuffixes: [3_000_000, 0, 1e9, "Distinct suffixes in a sweep over all paths, which bounds its memory"],
  sweptSupportBits: [1e9, 0, 1e12, "Nets times variables of the cones that are swept together, likewise"],
  narrowCone: [20, 0, 1e6, "A cone with this many sources stays small in any order"],
  coneGroupSpread: [3, 1, 1e6, "A cone joins a group at most this many times its size"],
  coneGroups: [64, 1, 1e4, "Groups of wide cones that each get a variable order"],
  testSetSteps: [100_000_000, 1, 1e12, "For all tests of a fault, where the ROBDD is the result"],
  smallestCubeSteps: [20_000_000, 1, 1e12, "For the test with the fewest bits, which is an extra"],
  quickScoreSteps: [20_000, 1, 1e12, "A score's first try, before it draws on the savings"],
  scoreSteps: [60_000_000, 1, 1e12, "For all scores of a circuit; the rest are sampled"],
  scoreSamples: [16_384, 32, 2 ** 24, "Vectors per estimate; 16,384 keep its standard error at 0.004"],
  drawnGraphSteps: [4_000_000, 1, 1e12, "For a report's drawings, which must be small anyway"],
  synthesisSiftGain: [0.98, 0, 0.999, "Sifting is repeated while it shrinks the graph to this share"],

  // Longest testable paths
  headlineConflicts: [10_000, 1, 1e12, "For each delay that comes with every analysis, in a second or two"],
  turnConflicts: [2000, 1, 1e12, "For the first turn of a search for longest paths; later turns are longer"],
  marginFirstConflicts: [500, 1, 1e12, "For each endpoint's margin, so that hard ones keep none waiting"],
  marginReserve: [24_000, 0, 1e12, "For the second turns of all endpoints together"],
  gateConflicts: [20_000, 1, 1e12, "For one gate under smallDelay"],
  stepsPerConflict: [5000, 1, 1e9, "Propagated literals that count as one conflict in these limits"],
  rejectionConflicts: [20, 0, 1e9, "What a path counts as that reset does not lead to"],
  walkConflicts: [100, 0, 1e12, "Walking hands over to timed SAT after this much without a path"],
  walkQuestionCost: [0.2, 0, 1e6, "What each of its questions counts as"],
  descentConflicts: [10, 1, 1e9, "Timed SAT writes its formula ahead after this many"],
  firstThresholds: [3000, 1, 1e9, "How much it writes at first; each later round writes more"],
  timeGrain: [1, 0, 100.5, "Of a mean gate delay, how far times are rounded down to be shared"],
  firstTimeConflicts: [500, 1, 1e9, "A harder time is put off until earlier ones have been tried"],
  firstStride: [0.02, 0, 1, "Of the range of delays, the first step down from the bound"],
  strideGrowth: [1.5, 1, 10, "Each step that finds no path is longer than the one before"],
  precedentVertices: [100, 0, 1e6, "How far before an endpoint to look for the paths of others"],
  precedentShare: [0.6, 0, 1, "Of the range of delays, what such a path must reach to be tried"],
  stepsPerTightening: [20, 0, 1e9, "Propagated literals per vertex between two passes over the bounds"],
  copiesPerRelease: [16, 1, 1e9, "Paths taken before the formulas that excluded them are let go"],
  firstWindow: [0.15, 0.001, 1, "Of the range of delays, the part that is searched first"],
  windowNodes: [1000, 0, 1e9, "Smaller circuits are searched whole"],
  selectingShare: [0.9, 0, 1, "Of a time limit, what selecting may take before judging"],

  // Coverage over all paths
  coverageNodes: [500_000, 1, 1e8, "Added nodes at which the and-inverter graph is built anew"],
  coverageNodesPerNet: [16, 0, 1e4, "The same, for each net of the circuit"],
  demandParts: [48, 1, 1e4, "Literals that a condition is split into, to sharpen its cores"],
  segmentGates: [24, 1, 1e4, "Segments that merge repeat their steps, so long ones are cut"],
  coreLiterals: [24, 0, 1e4, "A longer untestable core is unlikely to be met again"],
  coresPerDemand: [400, 1, 1e6, "Length at which a list of cores starts afresh"],
  sharedLeastWork: [40, 0, 1e9, "A count of less work is quicker done again"],
  sharedWorkShare: [0.02, 0, 1, "Of the work beyond a junction, what residues may cost"],
  residueWork: [30, 0, 1e6, "What one residue costs, in segments tried"],
  residueWorkPerVariable: [0.03, 0, 100, "The same, for each variable visited"],
  sharedCharacters: [20_000_000, 0, 1e9, "Memory for the keys of shared counts"],
  poolWords: [4 << 20, 1e4, 1e9, "Memory for the simulated tests"],
  poolMeanRun: [20, 1, 1e6, "Simulating a node this often costs as much as a new block"],
  poolFlips: [6, 1, 1000, "Most bits flipped in a test's variations, to test nearby paths"],

  // Sequences from reset
  exploreStepsPerNode: [5, 1, 1e6, "Steps of the search for states, per node of nodeLimit"],
  stateSetNodes: [200_000, 0, 1e8, "SAT is too slow on larger sets of reachable states"],
  exploreExtraDepth: [10_000, 0, 1e9, "Clocks past maxLength, to prove that no state is left"],
  exploreFlops: [400, 0, 1e6, "With more flip-flops, ROBDDs have no real chance"],
  imageClusterNodes: [1500, 1, 1e8, "Larger parts of the transition relation delay quantification"],
  inductionFailedDrops: [4, 0, 1e6, "Needed literals in a row before a cube is small enough"],
  shallowDepth: [8, 0, 1e4, "Cycles that the first, quick unrolling from reset covers"],
  shallowShare: [0.002, 0, 1, "Of conflictLimit, what it and the first try at a proof may each take"],
  deepShare: [0.05, 0, 1, "The same for the second tries, after simulation"],
  leastResetEffort: [1 / 8, 0.001, 1, "Failed searches halve the effort of the next, down to this"],
  unrollingWork: [40_000_000, 1, 1e12, "Depth d costs about d squared times the machine's size"],
  propagationCycles: [12, 0, 1e4, "Most wrong values show by then, and SAT finds those soonest"],
  propagationShare: [0.02, 0, 1, "Of conflictLimit, what that first try may take"],
  carryCycles: [1500, 0, 1e9, "Cycles simulated to bring one wrong value to an output"],
  carryLives: [2000, 0, 1e9, "Runs that may lose their wrong value before such a try ends"],
  carriedAtOnce: [16, 1, 32, "Wrong values that share the lanes in the search for long paths"],
  habitCycles: [64, 1, 1e6, "Cycles after which the random inputs of such a run change their habits"],
  shortestWalk: [8, 4, 1e4, "Cycles of a simulated walk from a known state, at least"],
  longestWalk: [256, 4, 1e5, "At most; a serial bus takes many cycles to bring an operand"],
  walkShare: [0.75, 0, 1, "Of maxLength, what walks may take; the rest carries the wrong value out"],
  steeredShare: [0.6, 0, 1, "Walks that vary the best tests; the others look for new behaviour"],
  steeringWork: [6e9, 0, 1e15, "Gates simulated in the search for long paths from reset"],
  steeringCycles: [3000, 0, 1e9, "It ends after so many cycles without gain, and twice what the last gain took"],
  carryShare: [0.5, 0, 100, "Work for carrying wrong values out, beside that of the walks"],
  waitingPerFlop: [4, 1, 1e6, "Tests that wait for their wrong value in one flip-flop to be carried out"],
  sightingsPerTry: [8, 1, 1e6, "One in so many further tests takes the place of one that waits"],
  lookaheadShare: [1, 0, 100, "Work for SAT from the states reached, beside that of the walks"],
  lookaheadCycles: [48, 1, 1000, "Cycles that SAT chooses before a pair, at most"],
  lookaheadConflicts: [1000, 1, 1e9, "Conflicts for one longer path there"],
  gatesPerConflict: [20_000, 1, 1e9, "Simulated gates that cost as much as such a conflict"],
  sampleCycles: [6000, 0, 1e9, "Cycles simulated once, for states to start from and for guessing invariants"],
  sampleWork: [1e8, 0, 1e15, "Gates simulated for the same at most, which bounds it on a large machine"],
  ventureWork: [1e8, 0, 1e15, "Gates simulated in the longest single walk, which lets counters run"],
  signatureWords: [200, 0, 1e6, "Of those cycles, about so many are kept to guess by"],
  invariantQueries: [100_000, 0, 1e12, "Queries and conflicts for proving the guesses"],
  queriesPerCounterexample: [50, 0, 1e6, "What refuting a guess costs, in such queries"],
  invariantCycles: [16, 1, 1e4, "Cycles simulated after a counterexample, to refute further guesses"],
  approachCycles: [8000, 0, 1e9, "Cycles simulated to come close to one fault's conditions"],
  approachWork: [1e8, 0, 1e15, "Gates simulated for the same at most"],
  gatesPerCopy: [20, 1, 1e6, "The same for one gate copied into an unrolling"],
  reportMargins: [20, 0, 1e6, "Endpoints whose margins a report shows"],
  reportMarginConflicts: [300, 1, 1e12, "For each of them, so that a report costs little more than an analysis"],
  reportPolls: [6000, 0, 1e12, "A report's reserve for searches from reset, which are slow"],
  reportPollsPerFault: [30, 0, 1e9, "Each fault's own, so that easy ones never suffer"],

  // Path patterns
  targetNodes: [1_000_000, 1, 1e8, "Nodes at which the search for tests starts anew"],
  mergeConflicts: [30, 1, 1e9, "Conflicts for one further fault in a pattern"],
  fillConflicts: [100, 0, 1e9, "Before that, for a test of it among the open bits alone, which is far cheaper"],
  easyFillConflicts: [5, 0, 1e9, "Before the fault's own test is suggested for that"],
  mergeRefusals: [1000, 0, 1e9, "Faults that a pattern refuses before it counts as full"],
  mergeSteps: [60_000, 1, 1e15, "Or propagated literals since it last took one, which counts on a large chip"],
  sequenceRefusals: [100, 0, 1e9, "The same without scan, where each may be a search from reset"],
  mergeCandidates: [50_000, 1, 1e9, "Faults looked at for one pattern, most at a glance"],
  detectedGroups: [2_000_000, 1, 1e9, "Sets of patterns followed; past it a count is a lower bound"],
  detectedGroupsPerNet: [50, 1, 1e6, "What each net gets of those at least"],
  refineConflicts: [2000, 1, 1e9, "A harder question counts as no better non-robust test"],
  refineSteps: [10_000, 0, 1e15, "On a large circuit, propagated literals that a non-robust test earns to get better"],
  refineReserve: [20_000_000, 0, 1e15, "What all of them share beside that"],
  stepsPerNode: [30, 0, 1e6, "What building a node of the and-inverter graph costs in those"],
  timeSlots: [256, 1, 1e5, "Slots in the longest path, which bound the literals per net"],
  validationVisits: [1000, 0, 1e4, "Gates visited to validate one non-robust test"],
  quietFillRounds: [4, 0, 100, "Tries of the launched state as the state to load"],
  orderWords: [2e8, 0, 1e12, "Words compared in ordering, which is quadratic without a limit"],
  orderCandidates: [32, 1, 1e6, "Patterns that each next one is picked from at least"],

  // Stuck-at and transition patterns
  poorRandomWords: [2, 0, 1e4, "Poor words of random tests in a row before SAT takes over"],
  netsPerRandomFault: [60, 1, 1e9, "A word of random tests is poor unless it detects a fault for so many nets"],
  netsPerMergedCube: [12_000, 1, 1e9, "For so many nets one more cube shares a lane, since a word costs more"],
  netsPerGuess: [1000, 1, 1e9, "With fewer faults left than one for so many nets, guessing does not repay its formula"],
  guessConflicts: [100, 1, 1e9, "For a likely test along one route, which is cheap to ask"],
  quickConflicts: [4000, 1, 1e9, "For the first proofs, so that hard faults keep none waiting"],
  hardConflicts: [20_000, 1, 1e9, "For the second proofs, before those at conflictLimit"],
  nearbyGates: [20, 1, 1e6, "Most untestable faults are blocked within this many gates"],
  widerGates: [300, 1, 1e6, "And most others within these, which costs far less than a whole faulty copy"],
  faultsPerCone: [200, 1, 1e9, "Faults whose fault-free cones stay connected for the next proofs"],
  faultyCopyNodes: [1_500_000, 1, 1e8, "Faulty copies pile up, so the graph is built anew here"],
  smallCircuitNets: [10_000, 0, 1e9, "Smaller circuits get more effort, which costs them little"],
  easeDetections: [4, 1, 1e6, "Detections that are counted to tell how hard a fault is; the hardest are packed first"],
  firstFaultConflicts: [100, 1, 1e9, "For the fault that a pattern starts with, before a known test takes its place"],
  obstacleLiterals: [16, 0, 1000, "Room for what has ruled a fault out, to turn it down at a glance"],
  laneVoters: [1000, 1, 1e9, "The hardest open faults, which choose among the fillings of a cube"],
  longestRest: [64, 0, 1e6, "Patterns that a fault sits out after its searches have failed"],
  netsPerFailure: [800, 1, 1e9, "A pattern of a large circuit gives up later, or it would leave parts unused"],
  boundGates: [6, 1, 1e6, "Gates beyond a fault that a large circuit's lower bound looks at; more add little"],
  boundObjections: [2, 1, 1e4, "Compatible faults after which a candidate is dropped"],
  multipleGates: [6_000_000, 1, 1e9, "Gates in all copies of the circuit; more take gigabytes"],
  multipleStall: [0.1, 0, 1, "A sweep that settles a smaller share has stalled"],
  multipleFruitless: [0.25, 0, 100, "Of conflictLimit, what stalled sweeps may spend"],
  multiplePairs: [4, 1, 1e4, "Pairs of patterns that one stall adds"],

  // Timing constraints
  tclSteps: [3_000_000, 1000, 1e12, "Commands of an SDC file, after which a loop is taken to be endless"],
  unfoldedNodes: [3_000_000, 0, 1e9, "Copies of nets that tell clocks and exceptions apart, which bounds memory"],

  // Units of work
  talliedPerUnit: [100_000, 1, 1e12, "Paths that are only counted, in one unit"],
  tallyUnits: [256, 1, 1e6, "Most such units, since each builds its graphs anew"],
  heavyNets: [2000, 0, 1e9, "From here a unit takes seconds, and threads start at once"],
  gatesPerUnit: [500_000, 1, 1e9, "An engine grows with the gates asked about"],
  wholeSourceShares: [16, 1, 1e6, "A source with less than one such share is not cut"],
  wholeSourceFaults: [4_000_000, 1, 1e15, "Nor one with fewer faults; each part learns all again"],
  unitTurns: [64, 0, 1000, "How deep a source's paths are cut"],
  flopsPerUnit: [256, 1, 1e6, "Flip-flops whose scores share ROBDDs"],
  pathFaultsPerUnit: [64, 1, 1e9, "At least, since each unit's engine starts knowing nothing"],
  pathFaultUnits: [32, 1, 1e6, "At most, for the same reason"],
  gatesPerRange: [64, 1, 1e9, "At least, since each range finds again what its neighbours did"],
  endpointsPerUnit: [128, 1, 1e9, "At least, since each unit proves again what its neighbours did"],
  exceptionsPerUnit: [64, 1, 1e9, "False path constraints that share a solver"],
  endpointUnits: [8, 1, 1e6, "At most, for the same reason"],
  gateRanges: [16, 1, 1e6, "At most, for the same reason"],
  quickFaultsPerUnit: [300, 1, 1e9, "At least, since each unit builds the circuit's formula again"],
  hardFaultsPerUnit: [8, 1, 1e9, "At least; a hard proof is worth a solver for every few"],
  timedFaultsPerUnit: [500, 1, 1e9, "At least; a path serves other faults only within its unit"],
  gateFaultUnits: [8, 1, 1e6, "At most: what a fair number of threads can use"],
  runners: [2, 1, 64, "Patterns of a large circuit in the making at once, each with a solver of its own"],
  stretches: [256, 1, 4096, "Parts of the fault list, in each of which one runner waits for the one before"],
  aloneMilliseconds: [300, 0, 1e9, "Starting threads takes a fifth of a second"],
  unitsAhead: [64, 1, 1e6, "Units in flight per thread, to ride out a slow one"],
  bytesAhead: [2_000_000, 1, 1e12, "The same for the size of those that no thread has begun"],
  listedPerUnit: [250, 1, 1e9, "Paths in a unit of an analysis, which builds its graphs anew"],
  streamedPerUnit: [4000, 1, 1e9, "The same for all paths, where neighbours have much in common"],
  deliveredPerUnit: [50, 1, 1e9, "Without scan one path can take a second"],
  deliveredStreamPerUnit: [1000, 1, 1e9, "The same for all paths"],
  satCoverageShares: [256, 1, 1e6, "Shares of the faults, so that threads end together"],
  bddCoverageShares: [16, 1, 1e6, "Fewer with ROBDDs, which each unit builds anew"],
  stake: [1 / 4, 0, 1, "Of saved effort, what one question may spend, so that a doomed one leaves plenty"],
} as const satisfies Record<string, Row>;

export type TuningName = keyof typeof TUNING_TABLE;
export type Tuning = Readonly<Record<TuningName, number>>;

/** The values in force in this thread. Read them when they are needed, not when a module loads. */
export const tuning = Object.fromEntries(
  Object.entries(TUNING_TABLE).map(([name, [value]]) => [name, value]),
) as Tuning;

/** Call it before any work starts. */
export function tune(values: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(values)) {
    if (!Object.hasOwn(TUNING_TABLE, name)) {
      throw new InputError(`there is no tuning value '${name}'${didYouMean(name, Object.keys(TUNING_TABLE))}`);
    }
    const [standard, least, most] = TUNING_TABLE[name as TuningName];
    const isWhole = [standard, least, most].every(Number.isInteger);
    if (!(value >= least && value <= most) || (isWhole && !Number.isInteger(value))) {
      throw new InputError(`'${name}' is a ${isWhole ? "whole " : ""}number from ${least} to ${most}, not ${value}`);
    }
    for (const owner of [tuning, bdd, sat]) if (name in owner) Object.assign(owner, { [name]: value });
  }
}
