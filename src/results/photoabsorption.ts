// The cross section for absorbing a photon, from an electric dipole response (Siegert's theorem, long wavelengths).

import { inElectronvolts } from "../models/units.js";
import type { Inspection } from "./types.js";

/** σ in mb at each `energy` in MeV. It is linear in the response, so it has the response's smoothing and its band. */
export interface Photoabsorption {
  readonly energy: readonly number[];
  readonly value: readonly number[];
  readonly band?: readonly number[];
  /** Estimated, where the model varies its basis. */
  readonly basisError?: readonly number[];
}

const FINE_STRUCTURE = 1 / 137.035999084;
const MILLIBARNS_PER_FM2 = 10;

/** What turns each dipole's response, in e² fm²/MeV, into that of D_z. B(E1) sums three components of √(3/4π) D. */
const DIPOLES = new Map([
  ["dipole", 1],
  ["e1", (4 * Math.PI) / 9],
]);

/** σ(ω) = 4π²α ω R(ω) at the positive energies. Undefined unless the excitation is such a dipole, with energies in MeV. */
export function convertToPhotoabsorption(
  { study: { excitation }, energyUnit = "" }: Pick<Inspection, "study" | "energyUnit">,
  response: Omit<Photoabsorption, "band"> & { readonly band?: number },
): Photoabsorption | undefined {
  const share = excitation && "operator" in excitation && DIPOLES.get(excitation.operator);
  const points = [...response.energy.keys()].filter((k) => response.energy[k] > 0);
  if (!share || inElectronvolts(energyUnit) !== 1e6 || points.length === 0) return undefined;
  const factor = 4 * Math.PI ** 2 * FINE_STRUCTURE * MILLIBARNS_PER_FM2 * share;
  const energy = points.map((k) => response.energy[k]);
  const { band, basisError } = response;
  const convert = (curve: readonly number[]) => points.map((k) => factor * response.energy[k] * curve[k]);
  return {
    energy,
    value: convert(response.value),
    band: band === undefined ? undefined : energy.map((at) => factor * at * band),
    basisError: basisError && convert(basisError),
  };
}
