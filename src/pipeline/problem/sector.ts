import type { Sector } from "../../circuits/bounds/sector.js";
import type { TermGroup } from "../../circuits/formula.js";
import type { Charge } from "../../operators/charge.js";
import { leastBy } from "../../support/numbers.js";
import { brokenCharges, findCharges } from "../../symmetry/charges.js";
import type { Totals } from "../../symmetry/sectors.js";
import { sumCharges, totalsAfter } from "../../symmetry/transitions.js";
import { type QubitProblem, startsFromEigenstate } from "./qubit-problem.js";
import type { SourceSet } from "./sources.js";

/** The values that the sources may have of what the groups conserve: all that a Trotter bound has to cover. */
export function findSourceSector(problem: QubitProblem, groups: readonly TermGroup[], sourceSet?: SourceSet): Sector {
  const { state, constraints, qubits, excitations } = problem;
  const byCharge = (charges: readonly Charge[], totals: readonly Totals[]): Sector =>
    charges.map((charge, c) => ({ charge, totals: [...new Set(totals.map((each) => each[c]))] }));
  if (sourceSet) {
    // Every source's space has the first of one list of charges.
    const spaces = sourceSet.sources.map((source) => source.footprint);
    return byCharge(
      leastBy(spaces, ({ charges }) => charges.length).charges,
      spaces.flatMap(({ totals }) => totals),
    );
  }
  const excited = (charges: readonly Charge[], start: Totals) =>
    byCharge(
      charges,
      excitations.length > 0 ? excitations.flatMap(({ operator }) => totalsAfter(operator, charges, [start])) : [start],
    );
  if (typeof state === "object" && "occupied" in state) {
    const charges = findCharges(groups, qubits);
    return excited(charges, sumCharges(charges, state.occupied));
  }
  if (!startsFromEigenstate(problem)) return [];
  const broken = brokenCharges(groups, constraints);
  const kept = constraints.filter((constraint) => !broken.includes(constraint));
  return excited(
    kept,
    kept.map(({ value }) => value),
  );
}
