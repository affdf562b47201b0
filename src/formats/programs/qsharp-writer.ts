import type { Instruction } from "../../circuits/barriers.js";
import { anglesOf, listing, type Writer, wiresOf } from "./listing.js";

const CALLS = {
  h: "H",
  x: "X",
  y: "Y",
  z: "Z",
  s: "S",
  sdg: "Adjoint S",
  t: "T",
  tdg: "Adjoint T",
  rx: "Rx",
  ry: "Ry",
  rz: "Rz",
  cx: "CNOT",
  cz: "CZ",
} as const;

function statementOf(gate: Instruction): string {
  const operands = [...anglesOf(gate), ...wiresOf(gate).map((qubit) => `q[${qubit}]`)].join(", ");
  // Q# has no barrier.
  return gate.name === "barrier"
    ? `    // barrier ${operands}`
    : `    ${CALLS[(gate.name === "cx" && gate.as) || gate.name]}(${operands});`;
}

export const writeQsharp: Writer = ({ qubits, gates }, { measured, comments, shots }) =>
  listing(
    [...comments, `Run ${shots} shots. The ancilla is the first result.`].map((comment) => `// ${comment}`),
    "@EntryPoint()",
    "operation Main() : Result[] {",
    `    use q = Qubit[${qubits}];`,
    gates.map(statementOf),
    `    let results = [${[...measured]
      .reverse()
      .map((qubit) => `MResetZ(q[${qubit}])`)
      .join(", ")}];`,
    "    ResetAll(q);",
    "    results",
    "}",
  );
