// quantum-circuit's importer passes over unknown gates and hands parameters to an unrestricted
// evaluator, so users' OpenQASM is read here. The tests hold this reader to it, and to the QDK.
import type { Circuit } from "../../circuits/gates.js";
import { InputError } from "../../support/errors.js";
import { notify, type Warn, type WarningOptions } from "../../warnings/warning.js";
import { decodeText, firstOfLines } from "../text/text.js";
import { Program } from "./qasm/program.js";
import { statementsOf, withoutComments } from "./qasm/syntax.js";

const FROM_QISKIT = "qiskit.qasm3.dump(circuit, file)";

/** How other kinds of circuit start, and the way from each to OpenQASM. */
const OTHER_CIRCUITS: readonly (readonly [RegExp, string, string])[] = [
  [/^QISKIT/, "a QPY file", `load it with qiskit.qpy.load, and write it with ${FROM_QISKIT}`],
  [/"cirq_type"/, "Cirq's JSON", "load it with cirq.read_json, and write it with cirq.qasm"],
  [/"commands" ?:/, "pytket's JSON", "load it with Circuit.from_dict, and write it with pytket.qasm.circuit_to_qasm"],
  [/^(?:from \w[\w.]* import|import \w)/m, "Python, which is never run", `run it, and end with ${FROM_QISKIT}`],
  [/^ *(?:namespace|operation) \w/m, "Q#", "write its gates in OpenQASM"],
  [/^DECLARE \w|^(?:H|X|CNOT|R[XYZ] ?\(.{1,40}\)) \d[\d ]*$/m, "Quil or Stim", "write its gates in OpenQASM"],
  [/[┤├]|───/, "a drawing of a circuit", `write the circuit itself, as with ${FROM_QISKIT}`],
];

export interface QasmCircuit extends Circuit {
  /** Whether the qubits are a device's, as `$3` is. */
  readonly physical: boolean;
  /** The qubit that is measured into each bit, where the measurements fill the first bits of one register. */
  readonly measured?: readonly number[];
  /** Some register's bits do not follow the order of their qubits, as after routing. */
  readonly reordered: boolean;
}

function programOf(input: Uint8Array | string, warn: Warn): Program {
  const text = withoutComments(decodeText(input));
  // A title may stand above the version line.
  const first = firstOfLines(text);
  const titled = !first.includes(";") && text.replace(first, "").trimStart().startsWith("OPENQASM");
  if (titled && first) warn({ code: "title-skipped", text: first });
  const program = new Program(warn);
  program.run(statementsOf(titled ? text.replace(first, "") : text));
  if (program.qubits === 0)
    throw new InputError("the circuit declares no qubits; expected a line such as qreg q[3]; or qubit[3] q;");
  return program;
}

function isReordered(readInto: ReadonlyMap<string, number>): boolean {
  const reads = Array.from(readInto, ([name, qubit]) => {
    const [register, bit] = name.split("[");
    return { register, bit: Number.parseInt(bit, 10), qubit };
  }).sort((a, b) => a.register.localeCompare(b.register) || a.bit - b.bit);
  return reads.some(({ register, qubit }, k) => register === reads[k - 1]?.register && qubit < reads[k - 1].qubit);
}

/** As `readQasm`, with what tells where a transpiler put the qubits. */
export function readQasmCircuit(input: Uint8Array | string, warn: Warn): QasmCircuit {
  const said = new Set<string>();
  const once: Warn = (warning) => {
    // Warnings that differ only in the text that they quote are said once.
    const kind = JSON.stringify({ ...warning, text: undefined });
    if (!said.has(kind)) warn(warning);
    said.add(kind);
  };
  try {
    const { qubits, gates, physical, readInto } = programOf(input, once);
    const [register] = ([...readInto.keys()][0] ?? "").split("[");
    const measured = Array.from(readInto, (_, bit) => readInto.get(`${register}[${bit}]`) ?? -1);
    const isLayout = new Set([-1, ...measured]).size > measured.length;
    return { qubits, gates, physical, measured: isLayout ? measured : undefined, reordered: isReordered(readInto) };
  } catch (error) {
    const start = typeof input === "string" ? input.slice(0, 4096) : new TextDecoder().decode(input.subarray(0, 4096));
    const other = !/^OPENQASM/m.test(start) && OTHER_CIRCUITS.find(([mark]) => mark.test(start));
    if (!other || !(error instanceof InputError)) throw error;
    throw new InputError(`expected OpenQASM 2 or 3, and this is ${other[1]}; ${other[2]}`);
  }
}

/** A unitary OpenQASM 2 or 3 circuit as flat gates. Registers are numbered as declared, and final measurements are ignored. */
export function readQasm(input: Uint8Array | string, options: WarningOptions): Circuit;
export function readQasm(input: Uint8Array | string): Circuit;
export function readQasm(input: Uint8Array | string, { onWarning }: WarningOptions = {}): Circuit {
  const warn = notify(onWarning);
  const { qubits, gates, reordered } = readQasmCircuit(input, warn);
  if (reordered) warn({ code: "layout-not-followed" });
  return { qubits, gates };
}
