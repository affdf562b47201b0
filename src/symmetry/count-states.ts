import { binomial } from "../numerics/special.js";
import type { Constraint } from "../operators/charge.js";
import { findSiteCode } from "../operators/site-code.js";

/** The states that meet the constraints, where each counts the particles in modes of its own. */
export function countStates(qubits: number, constraints: readonly Constraint[]): number | undefined {
  const code = findSiteCode(constraints);
  if (code) return constraints.length === 1 ? code.levels ** code.sites : undefined;
  const counted = new Set<number>();
  let states = 1;
  for (const { weights, modulus, value } of constraints) {
    const modes = [...weights.keys()].filter((mode) => weights[mode] !== 0);
    if (modulus || modes.some((mode) => weights[mode] !== 1 || counted.has(mode))) return undefined;
    for (const mode of modes) counted.add(mode);
    states *= binomial(modes.length, value);
  }
  return states * 2 ** (qubits - counted.size);
}
