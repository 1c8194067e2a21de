/** The tuning table explains these, and may change them before a run starts. */
export const settings = {
  satDecay: 0.95,
  satMinimiseDepth: 40,
  satEasyConflicts: 20,
  satRestartConflicts: 64,
  satFirstClauses: 2000,
  satClauseStep: 100,
  cellClauses: 15_000,
  cellLookahead: 64,
  cellImpliedCost: 0.01,
  cellPhaseCost: 0.3,
  cellRepairCost: 4.5,
};
