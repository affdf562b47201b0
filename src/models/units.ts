// CODATA 2018.
import type { Warning } from "../warnings/warning.js";

const HARTREE = 27.211386245988;
const KILOJOULES_PER_MOLE = 1 / 96.4853321233;

/** Each unit in eV, with its spellings. Case tells only milli from mega. */
const UNITS: readonly (readonly [number, RegExp])[] = [
  [HARTREE, /^(?:ha|hartrees?|ht|eh|au|atomicunits?)$/i],
  [HARTREE / 1000, /^(?:mha|meh|m(?:illi)?hartrees?)$/i],
  [HARTREE / 2, /^(?:ry|ryd|rydbergs?)$/i],
  [1e-3, /^(?:meV|[mM]illielectronvolts?)$/],
  [1, /^(?:ev|electronvolts?)$/i],
  [1e3, /^kev$/i],
  [1e6, /^(?:mev|megaelectronvolts?)$/i],
  [1e9, /^gev$/i],
  [197.3269804e6, /^(?:fm-1|1\/fm)$/i],
  [1.239841984332e-4, /^(?:cm-1|1\/cm|wavenumbers?)$/i],
  [8.617333262e-5, /^(?:k|kelvin)$/i],
  [KILOJOULES_PER_MOLE, /^kj(?:\/mol|mol-1)$/i],
  [4.184 * KILOJOULES_PER_MOLE, /^kcal(?:\/mol|mol-1)$/i],
];

export function inElectronvolts(unit: string): number | undefined {
  const plain = unit
    .normalize("NFKC")
    .replace(/[\s._^{}$]/g, "")
    .replace("\u2212", "-");
  return UNITS.find(([, spelling]) => spelling.test(plain))?.[0];
}

/** What to say when energies in the model's `own` unit are labelled otherwise; nothing for another spelling of it. */
export function relabellingWarning(own: string, label: string): Warning | undefined {
  const [from, to] = [own, label].map(inElectronvolts);
  if (label === own || label.trim() === "" || (from !== undefined && from === to)) return undefined;
  const name = from === HARTREE ? "hartree" : own;
  return { code: "unit-is-a-label", unit: name, label, factor: from && to ? from / to : undefined };
}

/** In MeV fm. */
export const HBAR_C = 197.3269804;
