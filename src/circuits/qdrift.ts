// qDRIFT: each step is exp(−i λτ ±P) for one Pauli string, drawn in proportion to its weight. λ is the 1-norm.

import type { Part } from "../numerics/moments.js";
import { popcount } from "../operators/bits.js";
import { type Hamiltonian, oneNorm } from "../operators/hermitian.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { smallestInteger } from "../support/numbers.js";
import type { Random } from "../support/random.js";
import type { Costs, Durations } from "./costs.js";
import type { Circuit, Gate } from "./gates.js";
import { ancillaReadout, type Schedule } from "./hadamard.js";
import { RotationWriter } from "./rotations.js";

/** The mean step interpolates exp(−iλτx) linearly between x = ±1, and so is within (λτ)²/2 of it. */
export const qdriftStepError = (norm: number, length: number): number => (norm * length) ** 2 / 2;

/** Means over the random circuits, as if no gates cancelled or ran side by side. */
export function qdriftCosts({ terms }: Hamiltonian, durations: Durations): (steps: number) => Costs {
  const norm = oneNorm(terms) || 1;
  const mean = (count: (term: (typeof terms)[number]) => number) =>
    terms.reduce((sum, term) => sum + (Math.abs(term.weight) / norm) * count(term), 0);
  const twoEach = mean(({ x, z }) => 2 * popcount(x | z));
  const oneEach = mean(({ x, z }) => 2 + 2 * popcount(x) + 2 * popcount(x & z));
  return (steps) => {
    const [oneQubit, twoQubit] = [3 + steps * oneEach, steps * twoEach];
    const seconds =
      oneQubit * durations.oneQubit + twoQubit * durations.twoQubit + durations.readout + (durations.delay ?? 0);
    return {
      oneQubit,
      twoQubit,
      rotations: 1 + 2 * steps,
      fixedT: 0,
      depth: oneQubit + twoQubit,
      twoQubitDepth: twoQubit,
      seconds,
    };
  };
}

/** One random circuit. The moment is the mean over a fresh one for each shot. */
export function qdriftCircuit(
  { qubits, constant, terms }: Hamiltonian,
  { timeStep, steps, preparation = [] }: Schedule & { readonly preparation?: readonly Gate[] },
  { moment, part, random }: { moment: number; part: Part; random: Random },
): Circuit {
  checkLimit("gates in one circuit", 4 * moment * steps, LIMITS.circuitGates);
  let norm = 0;
  const reached = terms.map(({ weight }) => {
    norm += Math.abs(weight);
    return norm;
  });
  const gates: Gate[] = [...preparation, { name: "h", qubit: qubits }];
  const writer = new RotationWriter(qubits, (gate) => void gates.push(gate));
  for (let k = 0; k < moment * steps && terms.length > 0; k++) {
    const drawn = random() * norm;
    const { x, z, weight } = terms[smallestInteger((count) => reached[count - 1] >= drawn, terms.length) - 1];
    writer.rotate({ x, z, angle: (Math.sign(weight) * norm * timeStep) / steps });
    checkLimit("or more gates in one circuit", gates.length, LIMITS.circuitGates);
  }
  writer.finish();
  return { qubits: qubits + 1, gates: gates.concat(ancillaReadout(qubits, moment * timeStep * constant, part)) };
}
