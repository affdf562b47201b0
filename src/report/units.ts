// The titles of axes, with their units.

import type { Inspection } from "../results/types.js";

/** Without `hamiltonian.energyUnit`, energies are in whatever unit the Hamiltonian was written in. */
export const axisTitle = (name: string, { energyUnit }: { energyUnit?: string }, inverse = false): string =>
  `${name} (${energyUnit ? `${inverse ? "1/" : ""}${energyUnit}` : `${inverse ? "inverse " : ""}units of H`})`;

const STRENGTH_UNITS: Readonly<Record<string, string>> = {
  dipole: "fm²",
  monopole: "fm⁴",
  e1: "e² fm²",
  e2: "e² fm⁴",
  e3: "e² fm⁶",
  m1: "μ_N²",
};

const operatorOf = ({ excitation }: Inspection["study"]): string =>
  excitation && "operator" in excitation ? excitation.operator : "";

/** Of |⟨f|O|i⟩|², where the operator is a built-in one that has a unit. */
const strengthUnit = (study: Inspection["study"]): string | undefined => STRENGTH_UNITS[operatorOf(study)];

export function responseTitle(result: Pick<Inspection, "study" | "energyUnit">): string {
  if (["green", "spectral"].includes(operatorOf(result.study))) return axisTitle("Spectral function", result, true);
  const unit = strengthUnit(result.study);
  return unit && result.energyUnit ? `Response (${unit}/${result.energyUnit})` : axisTitle("Response", result, true);
}

export function strengthTitle({ study }: Inspection): string {
  const unit = strengthUnit(study);
  return unit ? `Strength (${unit})` : "Strength";
}
