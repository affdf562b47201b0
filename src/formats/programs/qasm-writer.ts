import type { Instruction } from "../../circuits/barriers.js";
import { listing, nameGate, real, spellGates, type Writer, wiresOf } from "./listing.js";

const statementOf = (gate: Instruction): string =>
  `${nameGate(gate)}${"angle" in gate ? `(${real(gate.angle)})` : ""} q[${wiresOf(gate).join("],q[")}];`;

export const qasmWriter =
  (version: 2 | 3): Writer =>
  ({ qubits, gates }, { measured, comments }) => {
    const two = version === 2;
    return listing(
      `OPENQASM ${version}.0;`,
      `include "${two ? "qelib1" : "stdgates"}.inc";`,
      comments.map((comment) => `// ${comment}`),
      two ? `qreg q[${qubits}];` : `qubit[${qubits}] q;`,
      measured.length > 0 ? [two ? `creg c[${measured.length}];` : `bit[${measured.length}] c;`] : [],
      spellGates(gates, statementOf),
      measured.map((qubit, k) => (two ? `measure q[${qubit}] -> c[${k}];` : `c[${k}] = measure q[${qubit}];`)),
    );
  };
