import type { Inspection, RunResult } from "../results/types.js";
import { formatNumber } from "../support/numbers.js";
import { type Content, facts, section } from "./html.js";
import { line, shown } from "./summary/line.js";

function describe({ fewBody }: Inspection): [string, string][] {
  if (!fewBody) return [];
  const { name, force, coulomb, functions, finalFunctions, energyError, radius, kinetic, potential, waves } = fewBody;
  const final = finalFunctions ? ` and ${finalFunctions} for the final states` : "";
  const weights = Object.entries(waves).map(([wave, weight]) => `${wave} ${formatNumber(100 * weight, 4)}%`);
  return [
    ["nucleus", `${name}, ${force} force, ${coulomb ? "with" : "without"} Coulomb, radius ${shown(radius, 4)} fm`],
    ["means", `⟨T⟩ = ${shown(kinetic, 5)} MeV, ⟨V⟩ = ${shown(potential, 5)} MeV, waves ${weights.join(", ")}`],
    ["basis", `${functions} Gaussians${final}, ground energy too high by an estimated ${shown(energyError, 2)} MeV`],
  ];
}

export const fewBodyLines = (result: Inspection): string[] => describe(result).flatMap((row) => line(...row));

export const basisErrorLine = ({ basisError }: RunResult): string[] =>
  line(
    "basis",
    basisError && `± ${shown(basisError.largest, 2)} at most beside the band, estimated by varying the basis`,
  );

export const fewBodySection = (result: Inspection): Content =>
  result.fewBody &&
  section(
    "The nucleus",
    facts(describe(result).map(([label, text]) => [label[0].toUpperCase() + label.slice(1), text])),
  );
