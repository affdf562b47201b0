// Export the circuits, run them elsewhere, and reconstruct from the counts. quantum-circuit plays the device.
import { exportStudy, fromCounts, reconstruct } from "fourier-moments";
import QuantumCircuit from "quantum-circuit";
import seedrandom from "seedrandom";

const { manifest, program } = exportStudy({
  hamiltonian: { model: "ising", sites: 2 },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 6], resolution: 4, error: 0.1 },
  plan: { split: "equal" },
});

const random = seedrandom("device");

function runOnDevice(qasm, shots) {
  const circuit = new QuantumCircuit();
  circuit.importQASM(qasm.replace(/^measure.*/m, ""));
  circuit.run();
  const chance = circuit.probability(circuit.numQubits - 1);
  const ones = Array.from({ length: shots }, random).filter((draw) => draw < chance).length;
  return { 0: shots - ones, 1: ones };
}

const counts = {};
for (const { name, shots } of manifest.circuits) counts[name] = runOnDevice(await program(name), shots);

const { budget, measured } = reconstruct(fromCounts(manifest, counts));
console.log(
  `${manifest.circuits.length} circuits: the error is ${measured.total.toFixed(3)}, and the band ${budget.total.toFixed(3)}`,
);
