// The initial state, and the sources that are made of it.
import { formatNumber } from "../../support/numbers.js";
import { some } from "../../support/words.js";

export const formatUnresolvedGround = (error: number): string =>
  `the ground state is nearly degenerate, or the excitation nearly annihilates it, so the strength is only good to about ${formatNumber(error, 2)} of itself`;

export const STATE_WARNINGS = {
  "canonical-matsubara": () =>
    "particle numbers are fixed, so G(iωₙ) is of the canonical ensemble; for the grand-canonical one, leave them free and set hamiltonian.chemicalPotential",
  "outside-prior-range": ({ energy }: { energy: number }) =>
    `the source has strength near ${formatNumber(energy)}, outside prior.range`,
  "evolution-error-unknown": () =>
    "without a Hamiltonian, the error of the evolution that gave the moments is unknown, and not in the band",
  "other-irrep": ({ wanted, name, found }: { wanted: number; name: string; found: string }) =>
    `the FCIDUMP has ISYM = ${wanted + 1}, which does not choose the sector, and ${name} has ${found}; \`state: {level: n}\` starts from another level, whose symmetry is checked in the same way`,
  "levels-merged": () =>
    "states that differ in energy by less than 1e-10 of the Hamiltonian's 1-norm count as one level",
  "few-levels": ({ count, levels }: { count: number; levels: number }) =>
    `${formatNumber(count)} levels were asked for, and there are only ${levels}`,
  "wrong-prior-moments": ({ mean, sigma }: { mean: number; sigma: number }) =>
    `the prior's moments are not the source's (mean ${formatNumber(mean)}, sigma ${formatNumber(sigma)}), so the band is not guaranteed`,
  "state-normalised": ({ norm }: { norm: number }) =>
    `state.amplitudes have the norm ${norm.toPrecision(6)}, and were normalised`,
  "degenerate-ground-state": () =>
    "the ground state is degenerate, and the response is that of one state among several; use `state: {level: 0}` for their average, fix the particle numbers, add a small field, or give the state",
  "state-wider": ({ qubits, width }: { qubits: number; width: number }) =>
    `the state has ${qubits} qubits, and the Hamiltonian acts on the first ${width}`,
  "circuit-narrower": ({ qubits, width }: { qubits: number; width: number }) =>
    `the circuit has ${qubits} qubits, so the Hamiltonian's other ${width - qubits} start in 0`,
  "source-not-computed": ({ reason }: { reason: string; outOfMemory: boolean }) =>
    `the source state is not computed: ${reason}`,
  "no-filling": ({ numbers }: { numbers: readonly { name: string; value: number }[] }) =>
    `no filling is given, so the ground state is the lowest of all: ${numbers.map(({ name, value }) => `${name} ${value}`).join(", ")}; fix it with hamiltonian.particles, or the model's own numbers`,
  "idle-qubits-left-out": ({ qubits, asMeasured }: { qubits: readonly number[]; asMeasured: boolean }) =>
    `took the circuit's qubits ${some(qubits)} for the Hamiltonian's${asMeasured ? ", in the order of the bits that they are measured into" : ", in rising order, which a transpiler need not keep"}, and left out idle ones; state.qubits chooses others`,
  "extra-qubits": ({ others }: { others: readonly number[] }) =>
    `the circuit also acts on the qubits ${some(others)}, which the Hamiltonian does not`,
  "bit-order-assumed": ({ bits, occupied }: { bits: string; occupied: readonly number[] }) =>
    `read the state ${bits} with qubit 0 on the right, as occupied: [${occupied.join(", ")}]; to state the order, write {bits: "${bits}", qubitOrder: right-to-left}, or left-to-right`,
  "ground-state-unresolved": ({ error }: { error: number }) => formatUnresolvedGround(error),
  "no-excitation": ({ example }: { example?: string }) =>
    `there is no \`excitation\`, so the spectrum is one line at the ground energy; add one${example ? `, such as excitation: ${example}` : " to the problem"}`,
};
