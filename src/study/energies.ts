// Energies that a study writes with a unit, such as `500 keV`.
import { isRecord } from "../formats/text/document.js";
import { benchmarkOf } from "../models/scattering/benchmarks.js";
import { inElectronvolts } from "../models/units.js";
import { InputError, within } from "../support/errors.js";
import { quoted } from "../support/words.js";
import { inLatticeUnits } from "./momenta.js";
import type { NumberReader } from "./schema/normalise.js";
import { numberIn } from "./schema/spellings.js";

/** Keys in the Hamiltonian's unit. A schema does not tell an energy from another number. */
const ENERGIES = [
  /^target\.(?:window|resolution|scale|bins|integrals\.range)$/,
  /^prior\.(?:range|mean|sigma)$/,
  /^hamiltonian\.(?:t|u|j|jxy|jz|field|c0|d0|strengths|hw|lawson)$/,
  /\.(?:energy|energies|temperature|threshold)$/,
  /^scattering\.(?:(?:energies|labEnergies)(?:\.from|\.to)?|resonances\.(?:between|error))$/,
];

const IN_MEV = ["deuteron", "few-body", "hypercentral", "pionless", "surface-delta"];

/** Known before any file is read. */
function unitOf(study: unknown): string {
  const { model, file, energyUnit, potential, triplet } =
    isRecord(study) && isRecord(study.hamiltonian) ? study.hamiltonian : Object();
  const isNuclear = IN_MEV.includes(model) || /\.(?:snt|int)(?:\.gz)?$/i.test(file);
  const own = isNuclear ? "MeV" : /fcidump[^/\\]*$/i.test(file) ? "hartree" : undefined;
  const unit =
    own ?? (typeof energyUnit === "string" ? energyUnit : (benchmarkOf(potential ?? triplet)?.energyUnit ?? ""));
  if (!inElectronvolts(unit))
    throw new InputError(
      "the Hamiltonian's unit is not known; name it in hamiltonian.energyUnit, such as MeV, or write a plain number",
    );
  if (typeof energyUnit === "string" && inElectronvolts(energyUnit) !== inElectronvolts(unit))
    throw new InputError(`the Hamiltonian is in ${unit}, but labelled ${energyUnit}; write a plain number`);
  return unit;
}

const isEnergy = (key: string) => ENERGIES.some((pattern) => pattern.test(key));
const keyOf = (path: readonly (string | number)[]) => path.filter((part) => typeof part === "string").join(".");

/** A percentage of an energy would not say of what. */
export const plainNumbers: NumberReader = (text, path) =>
  text.endsWith("%") && isEnergy(keyOf(path)) ? undefined : numberIn(text);

/** Also converts energies to the unit of the study's Hamiltonian, and momenta to that of its lattice. */
export const numbersWithUnits =
  (study: unknown): NumberReader =>
  (text, path) => {
    const axis = path.at(-1);
    if (typeof axis === "number" && keyOf(path).endsWith(".q")) {
      const place = `${keyOf(path)}: cannot use ${quoted(text)}`;
      const waves = within(place, () => inLatticeUnits(text, axis, Object(study).hamiltonian));
      if (waves !== undefined) return waves;
    }
    const [, digits, unit] = /^([-+]?[\d.,_/]{1,40}(?:[eE][-+]?\d{1,3})?) ?(\p{L}.{0,30})$/u.exec(text) ?? [];
    const [value, from] = unit && unit !== "k" ? [numberIn(digits), inElectronvolts(unit)] : [];
    if (value === undefined || !from || !isEnergy(keyOf(path))) return plainNumbers(text, path);
    const to = within(`${keyOf(path)}: cannot convert ${quoted(text)}`, () => inElectronvolts(unitOf(study)) as number);
    return Number(((value * from) / to).toPrecision(15));
  };
