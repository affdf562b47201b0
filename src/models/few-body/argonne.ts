// Argonne v8′: v18 (Wiringa, Stoks and Schiavilla, Phys. Rev. C 51, 38) averaged over the charges, with its quadratic
// terms projected on the other eight (Pudliner et al., Phys. Rev. C 56, 1720). The digits are those of the authors' av18op.

import { CHARGE_SQUARED, type Force, type ForcePart } from "./forces.js";

const HBAR_C = 197.327053;
const [NEUTRAL_PION, CHARGED_PION] = [134.9739, 139.5675];
const MEAN_RANGE = HBAR_C / ((NEUTRAL_PION + 2 * CHARGED_PION) / 3);
const COUPLING = 0.075;
const CUTOFF = 2.1;
const [CORE_RADIUS, CORE_SURFACE] = [0.5, 0.2];

const core = (r: number) => 1 / (1 + Math.exp((r - CORE_RADIUS) / CORE_SURFACE));
const cutoff = (r: number) => -Math.expm1(-CUTOFF * r * r);
const yukawa = (r: number, reach: number) => (Math.exp(-r / reach) * cutoff(r) * reach) / r;
const tensorYukawa = (r: number, reach: number) =>
  (1 + (3 * reach) / r + 3 * (reach / r) ** 2) * yukawa(r, reach) * cutoff(r);
/** Without its slope at the origin. */
const flatYukawa = (r: number, reach: number) => yukawa(r, reach) - (CUTOFF * reach * r * core(r)) / core(0);

/** The mean over the three pions of what multiplies τ·τ σ·σ, or τ·τ S₁₂. */
function exchangePion(shape: typeof yukawa, r: number): number {
  const one = (mass: number) => ((COUPLING * mass) / 3) * (mass / CHARGED_PION) ** 2 * shape(r, HBAR_C / mass);
  return (one(NEUTRAL_PION) + 2 * one(CHARGED_PION)) / 3;
}

/** I T²(r) + [P + Q μr + R (μr)²] W(r), where P also brings the linear term that makes it flat at the origin. */
const shortRange =
  (I: number, P: number, Q: number, R: number) =>
  (r: number): number => {
    const flat = 1 + ((1 - core(0)) * r) / CORE_SURFACE;
    const x = r / MEAN_RANGE;
    return I * tensorYukawa(r, MEAN_RANGE) ** 2 + (P * flat + Q * x + R * x * x) * core(r);
  };

const mean = (...values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

// By operator, spin and isospin. Where v18 depends on the charges, the mean is over pp, np and nn.
const central00 = shortRange(-2.09971, 1204.4301, 0, 0);
const central01 = shortRange(mean(-11.27028, -10.66788, -11.27028), mean(3346.6874, 3126.5542, 3342.7664), 0, 0);
const central10 = shortRange(-8.6277, 2605.2682, 0, 441.9733);
const central11 = shortRange(-7.62701, mean(1815.492, 1813.5315, 1811.571), 0, 1847.8059);
const tensor0 = shortRange(1.485601, 0, -1126.8359, 370.1324);
const tensor1 = shortRange(1.07985, 0, -190.0949, -811.204);
const spinOrbit0 = shortRange(0.1018, 86.0658, 0, -356.5175);
const spinOrbit1 = shortRange(-0.62697, -570.5571, 0, 819.1222);
const orbitSquared00 = shortRange(-0.31452, 217.4559, 0, 0);
const orbitSquared10 = shortRange(-0.13201, 253.435, 0, -1.0076);
const orbitSquared11 = shortRange(0.06709, 342.0669, 0, -615.2339);
const spinOrbitSquared0 = shortRange(0.07357, -217.5791, 0, 18.3935);
const spinOrbitSquared1 = shortRange(0.74129, 9.3418, 0, -376.4384);

const pion = (r: number) => exchangePion(flatYukawa, r);
const tensorPion = (r: number) => exchangePion(tensorYukawa, r);

export const AV8_PRIME: Force = [
  { spin: 0, isospin: 0, radial: (r) => central00(r) + 9 * pion(r) + 2 * orbitSquared00(r) },
  { spin: 0, isospin: 1, radial: (r) => central01(r) - 3 * pion(r) },
  { spin: 1, isospin: 0, radial: (r) => central10(r) - 3 * pion(r) },
  {
    spin: 1,
    isospin: 1,
    radial: (r) => central11(r) + pion(r) + 2 * orbitSquared11(r) + (4 / 3) * spinOrbitSquared1(r),
  },
  { spin: "tensor", isospin: 0, radial: (r) => tensor0(r) - 3 * tensorPion(r) },
  { spin: "tensor", isospin: 1, radial: (r) => tensor1(r) + tensorPion(r) - (5 / 12) * spinOrbitSquared1(r) },
  { spin: "spin-orbit", isospin: 0, radial: (r) => spinOrbit0(r) - 2 * orbitSquared10(r) - 3 * spinOrbitSquared0(r) },
  { spin: "spin-orbit", isospin: 1, radial: (r) => spinOrbit1(r) - spinOrbitSquared1(r) / 2 },
];

/** With the protons' form factor. */
export const ARGONNE_COULOMB: ForcePart = {
  isospin: "protons",
  radial(r) {
    const x = 4.27 * r;
    return (CHARGE_SQUARED / r) * (-Math.expm1(-x) - ((11 * x) / 16 + (3 * x * x) / 16 + x ** 3 / 48) * Math.exp(-x));
  },
};
