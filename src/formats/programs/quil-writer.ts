import type { Instruction } from "../../circuits/barriers.js";
import { type GateName, listing, nameGate, real, type Writer, wiresOf } from "./listing.js";

const RENAMED: Partial<Record<GateName, string>> = { cx: "CNOT", sdg: "PHASE(-pi/2)", tdg: "PHASE(-pi/4)" };

function statementOf(gate: Instruction): string {
  // quilc moves nothing across a preserved block, which may hold only native gates.
  if (gate.name === "barrier")
    return ["PRAGMA PRESERVE_BLOCK", ...gate.qubits.map((qubit) => `I ${qubit}`), "PRAGMA END_PRESERVE_BLOCK"].join(
      "\n",
    );
  const name = RENAMED[nameGate(gate)] ?? nameGate(gate).toUpperCase();
  return `${name}${"angle" in gate ? `(${real(gate.angle)})` : ""} ${wiresOf(gate).join(" ")}`;
}

export const writeQuil: Writer = ({ gates }, { measured, comments }) =>
  listing(
    comments.map((comment) => `# ${comment}`),
    `DECLARE ro BIT[${measured.length}]`,
    gates.map(statementOf),
    measured.map((qubit, k) => `MEASURE ${qubit} ro[${k}]`),
  );
