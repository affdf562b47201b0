import QuantumCircuit from "quantum-circuit";

/** The state that an OpenQASM program prepares on quantum-circuit, without its measurements, as (re, im) pairs. */
export function stateOnQuantumCircuit(qasm) {
  const circuit = new QuantumCircuit();
  circuit.importQASM(qasm.replace(/^measure.*$/gm, ""), (errors) => {
    if (errors.length > 0) throw new Error(JSON.stringify(errors));
  });
  circuit.run();
  const state = new Float64Array(2 * 2 ** circuit.numQubits);
  for (const [index, { re, im }] of Object.entries(circuit.state)) state.set([re, im], 2 * Number(index));
  return state;
}
