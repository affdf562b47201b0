// Circuits that are read from OpenQASM.
import { quoted } from "../../support/words.js";

const LAYOUT_NOT_FOLLOWED =
  "the circuit measures its qubits into other bits than their own, as a routed one does, and that final layout is not followed";

export const PROGRAM_WARNINGS = {
  "qiskit-phase-assumed": ({ name }: { name: string }) =>
    `took Qiskit's global phase of U in the modified ${name}; the OpenQASM 3 specification has another`,
  "delays-skipped": ({ text }: { text: string }) => `passed over the delays, the first of them ${quoted(text)}`,
  "qasm-2-library": () => "qelib1.inc belongs to OpenQASM 2; the file was read as version 3, which it states",
  "statement-skipped": ({ text }: { text: string }) => `passed over ${quoted(text)}`,
  "empty-loop": ({ line, text }: { line: number; text: string }) =>
    `line ${line}: the loop over ${quoted(text)} is empty`,
  "angle-not-rounded": ({ name, size }: { name: string; size: string }) =>
    `kept every digit of ${name}, an angle of ${size} bits`,
  "initialize-normalised": ({ name, norm }: { name: string; norm: number }) =>
    `the amplitudes of ${name} have the norm ${norm.toPrecision(6)}, and were normalised`,
  "initialize-differs": ({ name, fidelity }: { name: string; fidelity: number }) =>
    `took ${name} as the file defines it, though its state has a fidelity of ${fidelity.toPrecision(5)} with the amplitudes given to it`,
  "real-division": ({ text }: { text: string }) =>
    `took ${quoted(text)} for a division of real numbers, where OpenQASM 3 would round it down`,
  "layout-not-followed": () => LAYOUT_NOT_FOLLOWED,
  "state-layout-not-followed": ({ qubits }: { qubits?: readonly number[] }) =>
    `${LAYOUT_NOT_FOLLOWED}; to follow it, ${qubits ? `write qubits: [${qubits.join(", ")}] beside \`circuit\`` : "list the circuit's qubit for each of the Hamiltonian's in state.qubits"}`,
};
