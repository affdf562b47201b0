import { particleNumber } from "../operators/charge.js";
import { type FermionOperator, fermionOperator } from "../operators/fermion.js";
import { InputError } from "../support/errors.js";
import { checkLimit } from "../support/limits.js";
import { listLinks, listSites, type NuclearLattice } from "./lattice.js";
import type { Model } from "./model.js";
import { defineSystem, type Structure, type SystemModel, writeOut } from "./system.js";
import { densityWave, type FermionLattice } from "./waves.js";

/** Mode = species · sites + site, which keeps the Jordan-Wigner strings within a species. */
export const SPECIES = ["protonUp", "protonDown", "neutronUp", "neutronDown"] as const;

export const NUCLEONS = { protons: [0, 1], neutrons: [2, 3], all: [0, 1, 2, 3] } as const;

export interface PionlessOptions {
  readonly shape: readonly number[];
  readonly nucleons: Partial<Record<(typeof SPECIES)[number], number>>;
  readonly t?: number;
  readonly c0?: number;
  readonly d0?: number;
  /** In fm. It leaves t, c0 and d0 as they are. */
  readonly spacing?: number;
  readonly coulomb?: boolean;
}

/** In fm: that of the default couplings. */
export const LATTICE_SPACING = 1.4;
/** e² in MeV fm. */
const CHARGE_SQUARED = 1.4399645;
/** Those of 6³ sites fit. */
const MOST_COULOMB_TERMS = 100_000;

/** e²/r between protons at their shortest distance round the lattice. On one site that is taken as half the spacing. */
function listCoulombTerms(shape: readonly number[], spacing: number): [string, number][] {
  const positions = listSites(shape);
  const protons = [...positions, ...positions];
  checkLimit("terms of the Coulomb force", (protons.length * (protons.length - 1)) / 2, MOST_COULOMB_TERMS);
  return protons.flatMap((from, a) =>
    protons.slice(0, a).map((to, b): [string, number] => {
      const apart = shape
        .map((_, axis) => Math.abs(from[axis] - to[axis]))
        .map((sites, axis) => Math.min(sites, shape[axis] - sites));
      return [`${a}^ ${a} ${b}^ ${b}`, CHARGE_SQUARED / (spacing * Math.max(0.5, Math.hypot(...apart)))];
    }),
  );
}

export function nuclearLattice({
  shape,
  nucleons,
  t = 10.5794,
  c0 = -98.2265511,
  d0 = 127.839693,
  spacing = LATTICE_SPACING,
  coulomb = false,
  mapping,
}: PionlessOptions & { readonly mapping?: string }): SystemModel {
  const firstQuantized = mapping === "first-quantized";
  if (firstQuantized && coulomb)
    throw new InputError("mapping: first-quantized has no circuit for the Coulomb force; leave one of the two out");
  const sites = listSites(shape, SPECIES.length).length;
  const modes = SPECIES.length * sites;
  const operator = () => {
    const terms: [string, number][] = [];
    for (const { from, to } of listLinks(shape))
      for (let first = 0; first < modes; first += sites) {
        const [a, b] = [first + from, first + to];
        terms.push([`${a}^ ${a}`, 2 * t], [`${a}^ ${b}`, -t], [`${b}^ ${a}`, -t]);
      }
    for (let site = 0; site < sites; site++)
      for (let subset = 0; subset < 16; subset++) {
        const together = [0, 1, 2, 3]
          .filter((species) => (subset >> species) & 1)
          .map((species) => species * sites + site);
        if (together.length === 2 || together.length === 3)
          terms.push([together.map((mode) => `${mode}^ ${mode}`).join(" "), together.length === 2 ? c0 : d0]);
      }
    return fermionOperator(coulomb ? [...terms, ...listCoulombTerms(shape, spacing)] : terms, modes);
  };
  const constraints = SPECIES.map((name, species) => {
    const count = nucleons[name] ?? 0;
    if (count > sites) throw new InputError(`nucleons.${name} is ${count}, but the lattice has only ${sites} sites`);
    return particleNumber(name, modes, count, (mode) => Math.floor(mode / sites) === species);
  });
  const protons = { weights: Array.from({ length: modes }, (_, mode) => Number(mode < 2 * sites)) };
  const structure = {
    kind: "lattice",
    holds: "nucleons",
    ...nucleonLattice(shape),
    periodic: true,
    firstQuantized,
    couplings: { t, c0, d0, ...(coulomb && { coulomb: CHARGE_SQUARED / spacing }) },
  } as const;
  const system = defineSystem({ qubits: modes, structure, fermions: true, real: true, operator });
  return { system, constraints, protons, energyUnit: "MeV" };
}

/** Nucleons on a periodic lattice with two- and three-body contacts. The defaults, in MeV, are for a spacing of 1.4 fm. */
export function pionless(options: PionlessOptions): Model {
  return writeOut(nuclearLattice(options));
}

function nucleonLattice(shape: readonly number[]): FermionLattice {
  const sites = listSites(shape, SPECIES.length).length;
  return { shape, species: SPECIES.length, modeOf: (species, site) => species * sites + site };
}

/** Σᵣ exp(2πi Σₐ qₐrₐ/Lₐ) nᵣ on the `pionless` lattice of this shape. */
export function latticeDensity(
  shape: readonly number[],
  { q, of = "all" }: { q: readonly number[]; of?: "protons" | "neutrons" | "all" },
): FermionOperator {
  return densityWave(nucleonLattice(shape), q, NUCLEONS[of]);
}

export const isNuclearLattice = (structure: Structure): structure is NuclearLattice =>
  "holds" in structure && structure.holds === "nucleons";

/** A nucleon's share of the contact forces, with 0, 1, 2 and 3 others on its site. */
export const shareContacts = ({ c0, d0 }: NuclearLattice["couplings"]): number[] =>
  SPECIES.map((_, others) => (c0 * others) / 2 + (d0 * others * (others - 1)) / 6);

/** Proven ends of the spectrum of so many nucleons: each has 0 to 4t on an axis, and one of its shares of the contacts. */
export function boundNucleonEnergy({ shape, couplings }: NuclearLattice, nucleons: number): [number, number] {
  const kinetic = 4 * couplings.t * shape.filter((length) => length > 1).length;
  const contact = shareContacts(couplings).slice(0, Math.max(1, nucleons));
  const repulsion = (couplings.coulomb ?? 0) * nucleons * (nucleons - 1);
  return [
    nucleons * (Math.min(0, kinetic) + Math.min(...contact)),
    nucleons * (Math.max(0, kinetic) + Math.max(...contact)) + repulsion,
  ];
}
