import { particleNumber } from "../operators/charge.js";
import { fermionOperator } from "../operators/fermion.js";
import { listBonds, listSites } from "./lattice.js";
import type { Model } from "./model.js";
import { defineSystem, type SystemModel, writeOut } from "./system.js";
import type { FermionLattice } from "./waves.js";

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

const electronLattice = (shape: readonly number[]): FermionLattice => ({
  shape,
  species: 2,
  modeOf: (spin, site) => 2 * site + spin,
});

export function hubbardLattice({ shape, t = 1, u = 4, up, down, periodic = false }: HubbardOptions): SystemModel {
  const modes = 2 * listSites(shape, 2).length;
  const operator = () => {
    const terms: [string, number][] = [];
    for (const [a, b] of listBonds(shape, periodic))
      for (const spin of [0, 1])
        terms.push([`${2 * a + spin}^ ${2 * b + spin}`, -t], [`${2 * b + spin}^ ${2 * a + spin}`, -t]);
    for (let mode = 0; mode < modes; mode += 2) terms.push([`${mode}^ ${mode} ${mode + 1}^ ${mode + 1}`, u]);
    return fermionOperator(terms, modes);
  };
  const structure = {
    kind: "lattice",
    holds: "electrons",
    ...electronLattice(shape),
    periodic,
    couplings: { t, u },
  } as const;
  return {
    system: defineSystem({ qubits: modes, structure, fermions: true, real: true, operator }),
    constraints: spinNumbers(modes, [up, down]),
    labels: spinNumbers(modes, [0, 0]),
  };
}

/** −t Σ (c†c + h.c.) + u Σ n↑n↓, with mode 2·site + spin, up first. */
export function hubbard(options: HubbardOptions): Model {
  return writeOut(hubbardLattice(options));
}
