import { particleNumber } from "../operators/charge.js";
import { defineBox } from "./lattices/hamiltonian.js";
import { ELECTRON } from "./lattices/sites.js";
import { siteProduct } from "./lattices/terms.js";
import type { Model } from "./model.js";
import { type SystemModel, writeOut } from "./system.js";

export interface HubbardOptions {
  readonly shape: readonly number[];
  readonly t?: number;
  readonly u?: number;
  readonly up?: number;
  readonly down?: number;
  readonly periodic?: boolean;
}

/** The constraints for electrons in modes 2·orbital + spin, up first. */
export const spinNumbers = (modes: number, counts: readonly (number | undefined)[]) =>
  counts.flatMap((count, spin) =>
    count === undefined
      ? []
      : [particleNumber(spin ? "down electrons" : "up electrons", modes, count, (mode) => mode % 2 === spin)],
  );

const HOPS = ["up", "down"].flatMap((spin) => [`cdag${spin}_i c${spin}_j`, `cdag${spin}_j c${spin}_i`]);

export function hubbardLattice({ shape, t = 1, u = 4, up, down, periodic = false }: HubbardOptions): SystemModel {
  const terms = { bond: HOPS.map((hop) => siteProduct(-t, hop)), site: [siteProduct(u, "nup_i ndown_i")] };
  const system = defineBox(ELECTRON, shape, periodic, terms);
  return { system, constraints: spinNumbers(system.qubits, [up, down]), labels: spinNumbers(system.qubits, [0, 0]) };
}

/** −t Σ (c†c + h.c.) + u Σ n↑n↓, with mode 2·site + spin, up first. */
export function hubbard(options: HubbardOptions): Model {
  return writeOut(hubbardLattice(options));
}
