import { pauliSum } from "../operators/pauli.js";
import { defineBox } from "./lattices/hamiltonian.js";
import { SPIN_HALF } from "./lattices/sites.js";
import { siteProduct } from "./lattices/terms.js";
import type { Model } from "./model.js";
import { type SystemModel, writeOut } from "./system.js";

type Term = readonly [string, number];

const onEachSite = (sites: number, letter: string, weight: number) =>
  Array.from({ length: sites }, (_, q): Term => [`${letter}${q}`, weight]);

/** The strength of each Pauli matrix: σσ on the bonds, and σ on the sites. */
function spinChain(
  sites: number,
  periodic: boolean,
  couplings: Record<"bond" | "site", Record<string, number>>,
): SystemModel {
  const bond = Object.entries(couplings.bond).map(([axis, weight]) => siteProduct(weight, `${axis}_i ${axis}_j`));
  const site = Object.entries(couplings.site).map(([axis, weight]) => siteProduct(weight, `${axis}_i`));
  return { system: defineBox(SPIN_HALF, [sites], periodic, { bond, site }) };
}

type Chain = { sites: number; field?: number; periodic?: boolean };
type HeisenbergOptions = Chain & { jxy?: number; jz?: number };
type IsingOptions = Chain & { j?: number };

export const heisenbergChain = ({
  sites,
  jxy = 1,
  jz = 1,
  field = 0,
  periodic = false,
}: HeisenbergOptions): SystemModel =>
  spinChain(sites, periodic, { bond: { X: jxy, Y: jxy, Z: jz }, site: { Z: field } });

export const isingChain = ({ sites, j = 1, field = 1, periodic = false }: IsingOptions): SystemModel =>
  spinChain(sites, periodic, { bond: { Z: -j }, site: { X: -field } });

/** Σ jxy (XX + YY) + jz ZZ over the bonds of a chain, + field Σ Z. */
export function heisenberg(options: HeisenbergOptions): Model {
  return writeOut(heisenbergChain(options));
}

/** −j Σ ZZ over the bonds of a chain, − field Σ X. */
export function ising(options: IsingOptions): Model {
  return writeOut(isingChain(options));
}

/** Two mobile nucleons and a fixed one on a 2×2 lattice (Roggero et al., PRD 101, 074038). */
export function triton({ t = 1, u = -7 }: { t?: number; u?: number } = {}): Model {
  const contacts = ["Z0 Z3", "Z1 Z2", "Z0 Z1 Z2", "Z0 Z1 Z3", "Z0 Z2 Z3", "Z1 Z2 Z3"].map(
    (label): Term => [label, -u / 4],
  );
  return { hamiltonian: pauliSum([["", 8 * t + u / 2], ...onEachSite(4, "X", -2 * t), ...contacts], 4) };
}
