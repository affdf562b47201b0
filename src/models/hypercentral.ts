// Sections II and III of Efros, Leidemann and Shalamova, "On calculating response functions via their
// Lorentz integral transforms".

import { EigenvalueDecomposition } from "ml-matrix";
import { checkLimit } from "../support/limits.js";
import { type Encoding, matrixFromRows } from "./matrix.js";
import { matrixModel } from "./sparse-matrix.js";
import type { SystemModel } from "./system.js";

const DEPTH = -75;
const KAPPA = 0.16;
const HBAR2_OVER_MASS = 41.47106;
const RADIUS = 2;

/** The radial Hamiltonian of angular momentum l in the first `size` oscillator functions. */
function radialHamiltonian(l: number, size: number): number[][] {
  const alpha = l + 0.5;
  const shrink = 1 / (1 + KAPPA * RADIUS ** 2);
  const logProducts = (shift: number) => {
    const logs = [0];
    for (let n = 1; n < size; n++) logs.push(logs[n - 1] + Math.log(n + shift));
    return logs;
  };
  const [plain, shifted] = [logProducts(0), logProducts(alpha)];
  // The Gaussian rescales the Laguerre weight; re-expanding for that gives a sum of positive terms.
  const overlaps = plain.map((_, n) =>
    plain.slice(0, n + 1).map((_, k) => {
      const binomials = (plain[n] - plain[k] + shifted[n] - shifted[k]) / 2 - plain[n - k];
      return Math.exp(binomials + k * Math.log(shrink) + (n - k) * Math.log(1 - shrink));
    }),
  );
  const unit = HBAR2_OVER_MASS / (2 * RADIUS ** 2);
  return overlaps.map((left, n) =>
    overlaps.map((right, m) => {
      const [low, high] = [Math.min(n, m), Math.max(n, m)];
      let gaussian = 0;
      for (let k = 0; k <= low; k++) gaussian += left[k] * right[k];
      const kinetic = n === m ? 2 * n + alpha + 1 : high === low + 1 ? Math.sqrt(high * (high + alpha)) : 0;
      return unit * kinetic + DEPTH * shrink ** (alpha + 1) * gaussian;
    }),
  );
}

/** Dipole breakup of three particles in a hypercentral potential. The source is ρχ₀, and energies count from threshold. */
export function hypercentral({ basis, encoding }: { basis: number; encoding?: Encoding }): SystemModel {
  checkLimit("oscillator states", basis, 1024);
  const bound = new EigenvalueDecomposition(radialHamiltonian(1.5, basis + 1), { assumeSymmetric: true });
  const ground = bound.eigenvectorMatrix.getColumn(0);
  const source = ground
    .slice(0, basis)
    .map((part, n) => RADIUS * (Math.sqrt(n + 3) * part - Math.sqrt(n + 1) * ground[n + 1]));
  const model = matrixModel(matrixFromRows(radialHamiltonian(2.5, basis)), {
    source: matrixFromRows([source]),
    encoding,
  });
  return {
    ...model,
    source: model.source && { ...model.source, groundEnergy: bound.realEigenvalues[0] },
    energyUnit: "MeV",
  };
}
