// qDRIFT: every step is one Pauli rotation, drawn at random by its weight.

import { type Costs, countGates, type Durations } from "../circuits/costs.js";
import { tGatesOf, unphased } from "../circuits/fault-tolerant/logical.js";
import type { Gate } from "../circuits/gates.js";
import { prepareState } from "../circuits/preparation/index.js";
import { qdriftCircuit, qdriftCosts, qdriftStepError } from "../circuits/qdrift.js";
import { collectMoments, type Moments, type Schedule } from "../numerics/moments.js";
import type { Lines } from "../numerics/tridiagonal.js";
import { type Hamiltonian, oneNorm } from "../operators/hermitian.js";
import type { EvolutionOptions } from "../study/resolve.js";
import { once, remembered } from "../support/memo.js";
import { sum } from "../support/numbers.js";
import { exactly } from "../support/uncertain.js";
import { encodedTerms } from "./encoded.js";
import { busiestSource, type Evolution, hasCircuit, type Setup, totalShare, typicalTPerRotation } from "./evolution.js";

export function qdrift(
  { system, sources, hardware }: Setup,
  { orderings }: Pick<EvolutionOptions, "orderings">,
): Evolution {
  const { qubits, hamiltonian, groups } = system;
  const norm = oneNorm(hamiltonian.terms);
  const terms = once(() => encodedTerms(system, orderings));
  const ofSource = remembered((source: number) => {
    const { state, gates = [], tolerance, constant = hamiltonian.constant } = sources[source];
    const preparation = state ? prepareState(state, tolerance) : gates;
    const encoded = { qubits, constant, terms: terms() };
    return { preparation, encoded, costs: countMeanGates(encoded, preparation, hardware.durations) };
  });
  const sampledNorm = () => sum(groups.map((group) => oneNorm(group.terms)));
  return {
    name: { method: "qdrift" },
    error: { order: 1, stepMultiple: 1, bound: (length) => qdriftStepError(norm, length) },
    emulate(schedule, exact) {
      const lines = exact.lines?.();
      if (!lines) throw new Error("qDRIFT is emulated from the lines of its sources");
      return sources.map(({ direction, constant = 0 }, k) =>
        exactly(qdriftMoments(lines[k], schedule, { norm: sampledNorm(), constant: direction * constant })),
      );
    },
    circuits(source, { timeStep, steps }) {
      const { preparation, encoded, costs } = ofSource(source);
      return {
        qubits: qubits + 1,
        preparation: { included: hasCircuit(sources[source]), count: 1, controlled: false },
        logical: () => (moment) => unphased(costs(moment * steps)),
        random: {
          identity: [encoded, timeStep, steps, preparation],
          costs: (moment) => costs(moment * steps),
          draw: (moment, part, random) =>
            qdriftCircuit(encoded, { timeStep, steps, preparation }, { moment, part, random }),
        },
      };
    },
    cost: {
      price(objective) {
        const [{ costs }, shares] = [ofSource(busiestSource(sources)), totalShare(sources)];
        const tPerRotation = typicalTPerRotation(hardware);
        return (steps) =>
          shares * (objective === "t-gates" ? tGatesOf(unphased(costs(steps)), tPerRotation) : costs(steps).twoQubit);
      },
    },
  };
}

/** Means over the random circuits, with the preparation before them. */
function countMeanGates(
  hamiltonian: Hamiltonian,
  preparation: readonly Gate[],
  durations: Durations,
): (steps: number) => Costs {
  const costsAt = qdriftCosts(hamiltonian, durations);
  const prepared = countGates(preparation);
  return (steps) => {
    const evolving = costsAt(steps);
    const [oneQubit, twoQubit] = [evolving.oneQubit + prepared.oneQubit, evolving.twoQubit + prepared.twoQubit];
    const seconds = evolving.seconds + prepared.oneQubit * durations.oneQubit + prepared.twoQubit * durations.twoQubit;
    const rotations = evolving.rotations + prepared.rotations;
    return {
      oneQubit,
      twoQubit,
      rotations,
      fixedT: prepared.fixedT,
      depth: oneQubit + twoQubit,
      twoQubitDepth: twoQubit,
      seconds,
    };
  };
}

/**
 * The mean over qDRIFT's random circuits. One sample averages to cos(λτ) − i sin(λτ)·H/λ for the 1-norm λ,
 * which is a function of H, so the lines give it exactly.
 */
function qdriftMoments(
  lines: Lines,
  schedule: Schedule,
  { norm, constant }: { norm: number; constant: number },
): Moments {
  const { timeStep, steps } = schedule;
  const angle = (norm * timeStep) / steps;
  const samples = lines.energy.map((energy) => {
    const x = norm > 0 ? Math.max(-1, Math.min(1, (energy - constant) / norm)) : 0;
    const decay = Math.log1p(-(Math.sin(angle) ** 2) * (1 - x * x)) / 2;
    return { decay: steps * decay, phase: -steps * Math.atan2(x * Math.sin(angle), Math.cos(angle)) };
  });
  return collectMoments(schedule, constant, (n) =>
    [Math.cos, Math.sin].map((wave) =>
      samples.reduce((sum, { decay, phase }, k) => sum + lines.weight[k] * Math.exp(n * decay) * wave(n * phase), 0),
    ),
  );
}
