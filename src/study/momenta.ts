// Momenta that a study writes with a unit, such as `150 MeV` or `0.7 fm^-1`.

import { LATTICE_SPACING } from "../models/pionless.js";
import { HBAR_C, inElectronvolts } from "../models/units.js";
import { InputError } from "../support/errors.js";
import { formatNumber } from "../support/numbers.js";

export const MOMENTUM_PATTERN =
  /^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) ?(?:([kMG]eV)(?:\/c)?|fm\^?-1|fm⁻¹|1?\/fm)$/;

/** Undefined where the text is no momentum. */
export function inInverseFermis(text: string): number | undefined {
  const [, digits, unit] = MOMENTUM_PATTERN.exec(text) ?? [];
  if (!digits) return undefined;
  return Number(digits) * (unit ? (inElectronvolts(unit) ?? Number.NaN) / (1e6 * HBAR_C) : 1);
}

/** A momentum that is typed with three digits is this close to the one that is meant. */
const ROUNDED = 0.005;

/** One component of a `q` on the nuclear lattice, in units of 2π/L. Undefined where the text is no momentum. */
export function inLatticeUnits(text: string, axis: number, hamiltonian: unknown): number | undefined {
  const momentum = inInverseFermis(text);
  if (momentum === undefined) return undefined;
  const { model, shape, spacing = LATTICE_SPACING } = Object(hamiltonian);
  if (model !== "pionless")
    throw new InputError("only the pionless lattice has a length in fm; give q in units of 2π/L");
  const length = Number(shape?.[axis]) * Number(spacing);
  if (!(length > 0)) throw new InputError("q needs one component for each axis of hamiltonian.shape");
  const waves = (momentum * length) / (2 * Math.PI);
  const whole = Math.round(waves);
  if (Math.abs(waves - whole) <= ROUNDED * Math.abs(whole)) return whole;
  const unit = (2 * Math.PI) / length;
  throw new InputError(
    `a periodic axis of ${formatNumber(length)} fm holds only multiples of ${formatNumber(unit * HBAR_C)} MeV, which is ${formatNumber(unit)} fm^-1`,
  );
}
