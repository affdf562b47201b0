// Operators of one momentum on a lattice: Σᵣ exp(2πi Σₐ qₐrₐ/Lₐ) Oᵣ, which gives the sample the momentum q.

import { Complex } from "complex.js";
import type { Operator } from "../operators/algebra.js";
import { annihilate, create, type FermionOperator, fermionOperator, type Ladder } from "../operators/fermion.js";
import { InputError } from "../support/errors.js";
import { listSites } from "./lattice.js";
import type { Bond } from "./lattices/bonds.js";
import { addVectors, countSites, type Geometry, listPositions, toCoordinates } from "./lattices/geometry.js";
import type { Sites } from "./lattices/hamiltonian.js";
import { countWidth } from "./lattices/sites.js";
import { addCopies, expandTerm, type SiteTerm, siteProduct } from "./lattices/terms.js";

/** Fermions on a lattice. Even species have spin up, and each is followed by its partner of spin down. */
export interface FermionLattice {
  readonly shape: readonly number[];
  /** Without it, the sites fill a box. */
  readonly geometry?: Geometry;
  readonly species: number;
  modeOf(species: number, site: number): number;
}

export const placeFermions = ({ geometry, site }: Sites): FermionLattice => ({
  shape: geometry.shape,
  geometry,
  species: countWidth(site),
  modeOf: (species, at) => countWidth(site) * at + species,
});

export const SPIN_AXES = ["x", "y", "z", "plus", "minus"] as const;
type SpinAxis = (typeof SPIN_AXES)[number];

export const nameSpin = (axis: SpinAxis): string => `S${axis === "plus" ? "+" : axis === "minus" ? "-" : axis}`;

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

type Box = Pick<FermionLattice, "shape" | "geometry">;

/** For each site, its place in cells along each axis, and then in length across them. */
export const listCoordinates = ({ shape, geometry }: Box): number[][] =>
  geometry ? listPositions(geometry).map((position) => toCoordinates(geometry, position)) : listSites(shape);

/** The phase at each place. A component of q across the axes, as along a ladder's rungs, counts in units of π. */
function planeWave(box: Box, q: readonly number[], places = listCoordinates(box)): Complex[] {
  const { shape } = box;
  if (q.length < shape.length || q.length > places[0].length)
    throw new InputError(
      `q has ${q.length} components, expected one for each of the ${shape.length} axes; a list of momenta is a list of such lists`,
    );
  return places.map((place) => {
    const phase = 2 * Math.PI * q.reduce((sum, part, axis) => sum + (part * place[axis]) / (shape[axis] ?? 2), 0);
    return new Complex(Math.cos(phase), Math.sin(phase));
  });
}

const normalised = (wave: readonly Complex[], sites = wave.length) => wave.map((phase) => phase.div(Math.sqrt(sites)));

/** For each q, L^(−1/2) Σ e^(iqr) term over the bonds, with r their centres. Without q, it is their plain sum. */
export function bondWave(
  { geometry, site }: Sites,
  term: SiteTerm,
  bonds: readonly Bond[],
): (q?: readonly number[]) => Operator {
  const [expanded, sites] = [expandTerm(term, site), countSites(geometry)];
  const centres = bonds.map(({ positions }) =>
    toCoordinates(
      geometry,
      positions.reduce((a, b) => addVectors(a, b)),
    ).map((part) => part / positions.length),
  );
  return (q) => {
    const wave = q && normalised(planeWave({ shape: geometry.shape, geometry }, q, centres), sites);
    return addCopies(
      bonds.map((bond, k) => [expanded, bond.sites, wave?.[k] ?? Complex.ONE]),
      site,
      sites,
    );
  };
}

/** The same of one operator on every site, such as `Sz` or `bdag`. */
export const siteWave = (sites: Sites, name: string): ((q: readonly number[]) => Operator) =>
  bondWave(
    sites,
    [siteProduct(1, `${name}_i`)],
    listPositions(sites.geometry).map((position, at) => ({ sites: [at], positions: [position] })),
  );

/** That operator on each site, with the site's coordinates. */
export function listSiteOperators({ geometry, site }: Sites, name: string): { operator: Operator; at: number[] }[] {
  const expanded = expandTerm([siteProduct(1, `${name}_i`)], site);
  return listCoordinates({ shape: geometry.shape, geometry }).map((at, index, all) => ({
    operator: addCopies([[expanded, [index], Complex.ONE]], site, all.length),
    at,
  }));
}

/** Its ladders act on species, where those of an operator act on modes. */
type SpeciesTerm = readonly [readonly Ladder[], Complex];

const onEachSite = ({ species, modeOf }: FermionLattice, wave: readonly Complex[], terms: readonly SpeciesTerm[]) =>
  fermionOperator(
    terms.flatMap(([ladders, weight]) =>
      wave.map(
        (phase, site) =>
          [ladders.map(({ mode, creates }) => ({ mode: modeOf(mode, site), creates })), phase.mul(weight)] as const,
      ),
    ),
    species * wave.length,
  );

/** A momentum, or one site in its place. */
export type Wave = readonly number[] | { readonly site: number };

const onlyAt = (box: Box, site: number) =>
  listCoordinates(box).map((_, at) => (at === site ? Complex.ONE : Complex.ZERO));

/** L^(−1/2) Σᵣ e^(iqr) c†ᵣ (σ/2) cᵣ, for the doublets among these species. */
export function spinWave(
  lattice: FermionLattice,
  q: Wave,
  axis: SpinAxis,
  species: readonly number[],
): FermionOperator {
  const terms = species
    .filter((up) => up % 2 === 0)
    .flatMap((up) =>
      SPIN[axis].flatMap(([letter, weight]) =>
        PAULI[letter].map(
          ([to, from, value]): SpeciesTerm => [[create(up + to), annihilate(up + from)], weight.mul(value)],
        ),
      ),
    );
  return onEachSite(lattice, "site" in q ? onlyAt(lattice, q.site) : normalised(planeWave(lattice, q)), terms);
}

/** Σᵣ e^(iqr) nᵣ of these species, so that q = 0 counts them. */
export const densityWave = (lattice: FermionLattice, q: Wave, species: readonly number[]): FermionOperator =>
  onEachSite(
    lattice,
    "site" in q ? onlyAt(lattice, q.site) : planeWave(lattice, q),
    species.map((each) => [[create(each), annihilate(each)], Complex.ONE]),
  );

/** L^(−1/2) Σᵣ e^(iqr) cᵣ, or the same sum of c†ᵣ. */
export const particleWave = (
  lattice: FermionLattice,
  q: readonly number[],
  species: number,
  creates: boolean,
): FermionOperator =>
  onEachSite(lattice, normalised(planeWave(lattice, q)), [[[{ mode: species, creates }], Complex.ONE]]);
