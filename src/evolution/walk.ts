// Qubitization: n steps of the walk give the Chebyshev moment ⟨Tₙ(H/λ)⟩ exactly, but for the rounding of its weights.

import { walkCostsOf } from "../circuits/fault-tolerant/walk.js";
import { oneNorm } from "../operators/hermitian.js";
import type { EvolutionOptions } from "../study/resolve.js";
import { encodedTerms } from "./encoded.js";
import type { Evolution, Setup } from "./evolution.js";
import { exactEvolution } from "./exact.js";

export function quantumWalk(
  { system, hardware }: Setup,
  { orderings }: Pick<EvolutionOptions, "orderings">,
): Evolution {
  const { spareQubits } = hardware.faultTolerance;
  const costs = (norm: number, weightError: number) => {
    const terms = encodedTerms(system, orderings);
    // Two identity terms move a source's energies to the common centre, and fill up the common norm.
    const spare = norm - oneNorm(terms);
    const shifts =
      spare > 1e-9 * oneNorm(terms) ? [0.75, 0.25].map((share) => ({ x: 0n, z: 0n, weight: share * spare })) : [];
    return walkCostsOf([...terms, ...shifts], { weightError, spareQubits });
  };
  const hasTerms = system.hamiltonian.terms.length > 0;
  return { ...exactEvolution("walk"), walk: hasTerms ? { qubits: system.qubits + 1, costs } : undefined };
}
