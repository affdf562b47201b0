import { pauliSum } from "../operators/pauli.js";
import { listBonds } from "./lattice.js";
import type { Model } from "./model.js";

type Term = readonly [string, number];

const onEachSite = (sites: number, letter: string, weight: number) =>
  Array.from({ length: sites }, (_, q): Term => [`${letter}${q}`, weight]);

/** Σ jxy (XX + YY) + jz ZZ over the bonds of a chain, + field Σ Z. */
export function heisenberg(options: {
  sites: number;
  jxy?: number;
  jz?: number;
  field?: number;
  periodic?: boolean;
}): Model {
  const { sites, jxy = 1, jz = 1, field = 0, periodic = false } = options;
  const bonds = listBonds([sites], periodic).flatMap(([a, b]): Term[] => [
    [`X${a} X${b}`, jxy],
    [`Y${a} Y${b}`, jxy],
    [`Z${a} Z${b}`, jz],
  ]);
  return { hamiltonian: pauliSum([...bonds, ...onEachSite(sites, "Z", field)], sites) };
}

/** −j Σ ZZ over the bonds of a chain, − field Σ X. */
export function ising(options: { sites: number; j?: number; field?: number; periodic?: boolean }): Model {
  const { sites, j = 1, field = 1, periodic = false } = options;
  const bonds = listBonds([sites], periodic).map(([a, b]): Term => [`Z${a} Z${b}`, -j]);
  return { hamiltonian: pauliSum([...bonds, ...onEachSite(sites, "X", -field)], sites) };
}

/** Two mobile nucleons and a fixed one on a 2×2 lattice (Roggero et al., PRD 101, 074038). */
export function triton({ t = 1, u = -7 }: { t?: number; u?: number } = {}): Model {
  const contacts = ["Z0 Z3", "Z1 Z2", "Z0 Z1 Z2", "Z0 Z1 Z3", "Z0 Z2 Z3", "Z1 Z2 Z3"].map(
    (label): Term => [label, -u / 4],
  );
  return { hamiltonian: pauliSum([["", 8 * t + u / 2], ...onEachSite(4, "X", -2 * t), ...contacts], 4) };
}
