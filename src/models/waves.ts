// Operators of one momentum on a lattice: Σᵣ exp(2πi Σₐ qₐrₐ/Lₐ) Oᵣ.

import { Complex } from "complex.js";
import { annihilate, create, type FermionOperator, fermionOperator, type Ladder } from "../operators/fermion.js";
import { type PauliSum, pauliSum } from "../operators/pauli.js";
import { InputError } from "../support/errors.js";
import { listSites } from "./lattice.js";

/** Fermions on a lattice. Even species have spin up, and each is followed by its partner of spin down. */
export interface FermionLattice {
  readonly shape: readonly number[];
  readonly species: number;
  modeOf(species: number, site: number): number;
}

export const SPIN_AXES = ["x", "y", "z", "plus", "minus"] as const;
type SpinAxis = (typeof SPIN_AXES)[number];

const HALF = new Complex(0.5, 0);
const HALF_I = new Complex(0, 0.5);

/** σ/2 and S± = Sx ± iSy, in Pauli matrices. */
const SPIN: Record<SpinAxis, readonly (readonly ["X" | "Y" | "Z", Complex])[]> = {
  x: [["X", HALF]],
  y: [["Y", HALF]],
  z: [["Z", HALF]],
  plus: [
    ["X", HALF],
    ["Y", HALF_I],
  ],
  minus: [
    ["X", HALF],
    ["Y", HALF_I.neg()],
  ],
};

/** The row, column and value of each element, with spin up first. */
const PAULI = {
  X: [
    [0, 1, Complex.ONE],
    [1, 0, Complex.ONE],
  ],
  Y: [
    [0, 1, Complex.I.neg()],
    [1, 0, Complex.I],
  ],
  Z: [
    [0, 0, Complex.ONE],
    [1, 1, Complex.ONE.neg()],
  ],
} as const;

/** The phase at each site. */
function planeWave(shape: readonly number[], q: readonly number[]): Complex[] {
  if (q.length !== shape.length)
    throw new InputError(
      `q has ${q.length} components, expected one for each of the ${shape.length} axes; a list of momenta is a list of such lists`,
    );
  return listSites(shape).map((position) => {
    const phase = 2 * Math.PI * position.reduce((sum, r, axis) => sum + (q[axis] * r) / shape[axis], 0);
    return new Complex(Math.cos(phase), Math.sin(phase));
  });
}

const normalised = (wave: readonly Complex[]) => wave.map((phase) => phase.div(Math.sqrt(wave.length)));

/** L^(−1/2) Σᵣ e^(iqr) Sᵣ with a qubit on each site, where |0⟩ is spin up. */
export function qubitSpinWave(shape: readonly number[], q: readonly number[], axis: SpinAxis): PauliSum {
  const wave = normalised(planeWave(shape, q));
  return pauliSum(
    wave.flatMap((phase, site) =>
      SPIN[axis].map(([letter, weight]) => [`${letter}${site}`, phase.mul(weight)] as const),
    ),
    wave.length,
  );
}

/** Its ladders act on species, where those of an operator act on modes. */
type SiteTerm = readonly [readonly Ladder[], Complex];

const onEachSite = ({ species, modeOf }: FermionLattice, wave: readonly Complex[], terms: readonly SiteTerm[]) =>
  fermionOperator(
    terms.flatMap(([ladders, weight]) =>
      wave.map(
        (phase, site) =>
          [ladders.map(({ mode, creates }) => ({ mode: modeOf(mode, site), creates })), phase.mul(weight)] as const,
      ),
    ),
    species * wave.length,
  );

/** L^(−1/2) Σᵣ e^(iqr) c†ᵣ (σ/2) cᵣ, for the doublets among these species. */
export function spinWave(
  lattice: FermionLattice,
  q: readonly number[],
  axis: SpinAxis,
  species: readonly number[],
): FermionOperator {
  const terms = species
    .filter((up) => up % 2 === 0)
    .flatMap((up) =>
      SPIN[axis].flatMap(([letter, weight]) =>
        PAULI[letter].map(
          ([to, from, value]): SiteTerm => [[create(up + to), annihilate(up + from)], weight.mul(value)],
        ),
      ),
    );
  return onEachSite(lattice, normalised(planeWave(lattice.shape, q)), terms);
}

/** Σᵣ e^(iqr) nᵣ of these species, so that q = 0 counts them. */
export const densityWave = (
  lattice: FermionLattice,
  q: readonly number[],
  species: readonly number[],
): FermionOperator =>
  onEachSite(
    lattice,
    planeWave(lattice.shape, q),
    species.map((each) => [[create(each), annihilate(each)], Complex.ONE]),
  );

/** L^(−1/2) Σᵣ e^(iqr) cᵣ, or the same sum of c†ᵣ. */
export const particleWave = (
  lattice: FermionLattice,
  q: readonly number[],
  species: number,
  creates: boolean,
): FermionOperator =>
  onEachSite(lattice, normalised(planeWave(lattice.shape, q)), [[[{ mode: species, creates }], Complex.ONE]]);
