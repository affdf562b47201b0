// A molecule: H = core + Σ hᵢⱼ cᵢ†cⱼ + ½ Σ (ij|kl) cᵢ†cₖ†cₗcⱼ, projected on its active space.

import { annihilate, create, type Ladder } from "../operators/fermion.js";
import type { Scalar } from "../operators/scalar.js";
import { mapCounted } from "../support/progress.js";
import { type ActiveSpace, projectOnActive } from "./active-space.js";
import { defineSystem, type System } from "./system.js";

/**
 * Over the spin orbitals 2p + s of all orbitals, frozen ones too, with every image under symmetry listed. Those that
 * cannot act in the active space may be missing.
 */
export interface Integrals {
  readonly kind: "integrals";
  readonly space: ActiveSpace;
  /** The two spins may have different orbitals. */
  readonly unrestricted: boolean;
  readonly core: number;
  /** Four for each integral: i, j, k, l of (ij|kl), or i, j, −1, −1 of hᵢⱼ. */
  readonly indices: Int32Array;
  /** As (re, im) pairs. */
  readonly values: Float64Array;
}

/** Each has two spin orbitals or four. */
export function packIntegrals(
  entries: readonly { readonly modes: readonly number[]; readonly re: number; readonly im: number }[],
): Pick<Integrals, "indices" | "values"> {
  const [indices, values] = [new Int32Array(4 * entries.length).fill(-1), new Float64Array(2 * entries.length)];
  entries.forEach(({ modes, re, im }, n) => {
    indices.set(modes, 4 * n);
    values[2 * n] = re;
    values[2 * n + 1] = im;
  });
  return { indices, values };
}

function listTerms({ core, indices, values }: Integrals): [Ladder[], Scalar][] {
  const terms = mapCounted("fermion terms", [...Array(values.length / 2).keys()], (n): [Ladder[], Scalar] => {
    const [i, j, k, l] = indices.subarray(4 * n, 4 * n + 4);
    const [re, im] = [values[2 * n], values[2 * n + 1]];
    return k < 0
      ? [[create(i), annihilate(j)], { re, im }]
      : [[create(i), create(k), annihilate(l), annihilate(j)], { re: re / 2, im: im / 2 }];
  });
  return [[[], core], ...terms];
}

export const moleculeSystem = (structure: Integrals): System<Integrals> =>
  defineSystem({
    qubits: 2 * structure.space.active.length,
    structure,
    fermions: true,
    real: structure.values.every((part, k) => k % 2 === 0 || part === 0),
    operator: () => projectOnActive(listTerms(structure), structure.space),
  });
