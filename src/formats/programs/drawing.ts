/// <reference path="./quantum-circuit.d.ts" />
import type { Program } from "../../circuits/barriers.js";
import { nameGate, type ProgramOptions, wiresOf } from "./listing.js";

/** As SVG, by quantum-circuit. A barrier is not drawn, but no gate is placed across it. */
export async function drawCircuit(
  { qubits, gates }: Program,
  { measured, comments }: Required<ProgramOptions>,
): Promise<string> {
  const { default: QuantumCircuit } = await import("quantum-circuit");
  const drawn = new QuantumCircuit(qubits);
  const free = new Array<number>(qubits).fill(0);
  const reserve = (wires: readonly number[], width: number) => {
    const span = [Math.min(...wires), Math.max(...wires) + 1];
    const column = Math.max(...free.slice(...span));
    free.fill(column + width, ...span);
    return column;
  };
  for (const gate of gates) {
    const wires = [...wiresOf(gate)];
    // quantum-circuit drops an angle that is the number 0.
    const details =
      "angle" in gate ? { params: { [gate.name === "rz" ? "phi" : "theta"]: gate.angle || "0" } } : undefined;
    if (gate.name === "barrier") reserve(wires, 0);
    else drawn.addGate(nameGate(gate), reserve(wires, 1), wires, details);
  }
  for (const [bit, qubit] of measured.entries())
    drawn.addGate("measure", reserve([0, qubits - 1], 1), [qubit], { creg: { name: "c", bit } });
  return drawn.exportToSVG({}).replace("?>", `?><!-- ${comments.join("; ")} -->`);
}
