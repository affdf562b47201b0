import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { readMatrix } from "../../src/formats/matrices/matrix.js";
import { readOperator, readOperatorText, writeOperator } from "../../src/formats/operators/index.js";
import { writeCircuit } from "../../src/formats/programs/programs.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { writeCsv } from "../../src/formats/text/table.js";
import { add, scale } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { overlap } from "../twins/dense.js";
import { stateOnQuantumCircuit } from "../twins/quantum-circuit.js";
import { forSeeds, runs } from "../twins/random.js";
import { FCIDUMP, FCIDUMP_ENERGY, OPERATORS, QASM } from "../twins/samples.js";

const differenceOf = (a, b) =>
  add(toQubits(a), scale(toQubits(b), -1)).terms.reduce((sum, { coefficient }) => sum + coefficient.abs(), 0);

test.each(Object.entries(OPERATORS))("%s is told by its content", (_, text) => {
  expect(
    differenceOf(
      readOperator(text),
      pauliSum([
        ["", 1.5],
        ["X0 Z2", -0.5],
        ["Y1", 0.25],
      ]),
    ),
  ).toBe(0);
});

test("fermion operators are read in OpenFermion's and Qiskit's forms", () => {
  const expected = fermionOperator([
    ["", 2],
    ["2^ 0", { re: 0, im: -0.5 }],
  ]);
  for (const text of [
    "FermionOperator:\n2 [] +\n-0.5j [2^ 0]",
    "FermionicOp({'': 2, '+_2 -_0': -0.5j}, num_spin_orbitals=3, )",
    "2 * (  )\n- 0.5j * ( +_2 -_0 )",
  ])
    expect(differenceOf(readOperator(text), expected)).toBe(0);
});

test("the format and qubit order are reported, and can be overridden", () => {
  const warnings = [];
  expect(readOperatorText("XI 1", { onWarning: (warning) => warnings.push(warning) }).description).toBe(
    "table, qubit 0 on the right",
  );
  expect(warnings.join()).toMatch(/rightmost/);
  expect(readOperator("XI 1", { qubitOrder: "left-to-right" })).toEqual(pauliSum([["X0", 1]], 2));
  expect(readOperator("XZ", { format: "qiskit" })).toEqual(pauliSum([["Z0 X1", 1]]));
  expect(() => readOperator("1 [X0]", { qubitOrder: "left-to-right" })).toThrow(/numbers its qubits/);
});

test("what is written reads back exactly", () => {
  forSeeds(runs(8, 30), (g) => {
    const operator = scale(g.pick([g.paulis(40, 5), g.fermions(6, 5, true)]), {
      re: g.real() * 1e-9,
      im: g.pick([0, g.real()]),
    });
    for (const format of ["openfermion", "qiskit"])
      expect(differenceOf(readOperator(writeOperator(operator, format)), operator)).toBeLessThan(1e-15);
  });
});

test.each([
  ["1 [X0] +\n2 [Q1]", /line 2.*Q1/],
  ["1 [X0] +\n2 [Z1] +\n", /cut short/],
  ["1 [X0] +\n2 [Z1", /line 2: expected a term/],
  ["1 [X0] 2 [Z1]", /between two terms/],
  ["1 [X0] + 2 [1^ 0]", /ladder operator.*X0/],
  ["XX,1\nXYZ,2", /line 2.*2 letters/],
  ["XX,1\nZZ,abc", /line 2.*abc/],
  ["SparsePauliOp(['XX', ..., 'ZZ'], coeffs=[1, ..., 2])", /terms are missing/],
  ['[("XX", 1), ("ZZ", 2', /cut short/],
  ["", /cannot tell/],
])("the operator %j is refused", (text, message) => {
  expect(() => readOperator(text)).toThrow(message);
});

const energyOf = (text) => inspectStudy({ hamiltonian: { file: "f" } }, { files: { f: text } }).groundEnergy;
const [header, body] = FCIDUMP.split(" &END\n");
const [twoBody, oneBody] = [body.split("\n").slice(0, 4).join("\n"), body.split("\n").slice(4, 6).join("\n")];
const CLOSE = "\n0.0 0 0 0 0\n";

test.each([
  ["&END", FCIDUMP],
  ["a slash", FCIDUMP.replace("&END", "/")],
  ["one line in lower case", `&fci norb=2 nelec=2 ms2=0 &end\n${body}`],
  ["D exponents and tabs", `${header}/\n${body.replace(/(\.\d+) /g, "$1D+00\t")}`],
  ["orbital energies", `${FCIDUMP}-0.6 1 0 0 0\n0.7 2 0 0 0\n`],
  ["complex pairs", `${header}/\n${body.replace(/(-?\d\.\d+)/g, "( $1, 0.0)")}`],
  ["complex columns", `${header}/\n${body.replace(/(-?\d\.\d+)/g, "$1 0.0")}`],
  [
    "IUHF",
    `${header}IUHF=1 /\n${[twoBody, twoBody, `${twoBody}\n0.6 1 1 2 2`, oneBody, oneBody].join(CLOSE)}${CLOSE}0.75 0 0 0 0`,
  ],
])("FCIDUMP with %s has its closed-form energy", (_, text) => {
  expect(energyOf(text)).toBeCloseTo(FCIDUMP_ENERGY, 12);
});

test("complex integrals keep only the symmetries of complex orbitals", () => {
  // Orbital 2 times i: the energy is unchanged, and (21|21) changes sign where (21|12) does not.
  const rotated = `${header}/\n${body.replace(/(-?\d\.\d+)/g, "($1,0.0)").replace("(0.2,0.0) 2 1 2 1", "(-0.2,0.0) 2 1 2 1\n(0.2,0.0) 2 1 1 2")}(0.0,-0.1) 2 1 0 0\n`;
  expect(energyOf(rotated)).toBeCloseTo(energyOf(`${FCIDUMP}0.1 2 1 0 0\n`), 12);
});

test("UHF indices are spin orbitals, and MS2 chooses the sector", () => {
  expect(
    energyOf("&FCI NORB=2,NELEC=2,MS2=0,UHF=.TRUE. &END\n0.5 1 1 2 2\n-1 1 1 0 0\n-2 2 2 0 0\n0 0 0 0 0"),
  ).toBeCloseTo(-2.5, 12);
  expect(energyOf(FCIDUMP.replace("MS2=0", "MS2=2"))).toBeCloseTo(0.75 - 1.75 + 0.6 - 0.2, 12);
});

test.each([
  [header + body, /add a line with &END/],
  [FCIDUMP.replace("NELEC=2", "NELEC=3"), /NELEC = 3 and MS2 = 0/],
  [`${FCIDUMP}0.1 3 1 0 0`, /line 11.*NORB = 2/],
  [`${FCIDUMP}0.1 1 1`, /line 11.*four indices/],
  [`${FCIDUMP}0.9 1 1 1 1`, /line 11.*given before/],
  [`${header}IUHF=1 /\n${twoBody}${CLOSE}`, /five blocks/],
])("a faulty FCIDUMP is refused (%#)", (text, message) => {
  expect(() => readFcidump(text)).toThrow(message);
});

function npy(description, order, shape, values) {
  const text = `{'descr': '${description}', 'fortran_order': ${order}, 'shape': ${shape}, }\n`;
  return Buffer.concat([
    Buffer.from([0x93, ...Buffer.from("NUMPY"), 1, 0, text.length, 0]),
    Buffer.from(text),
    Buffer.from(values.buffer),
  ]);
}

test("a matrix is the same as CSV, Matrix Market and .npy", () => {
  const expected = { rows: 2, columns: 2, values: Float64Array.of(1, 0, 2, -3, 2, 3, 4, 0) };
  for (const input of [
    "1,2-3j\n(2+3j),4",
    " (1.0e+00+0.0e+00j)  (2.0e+00-3.0e+00j)\n (2.0e+00+3.0e+00j)  (4.0e+00+0.0e+00j)\n",
    "%%MatrixMarket matrix coordinate complex hermitian\n% note\n2 2 3\n1 1 1 0\n2 1 2 3\n2 2 4 0\n",
    "%%MatrixMarket matrix array complex general\n2 2\n1 0\n2 3\n2 -3\n4 0\n",
    npy("<c16", "False", "(2, 2)", expected.values),
    npy("<c8", "True", "(2, 2)", Float32Array.of(1, 0, 2, 3, 2, -3, 4, 0)),
  ])
    expect(readMatrix(input)).toEqual(expected);
  expect(() => readMatrix(npy("|O", "False", "(2,)", expected.values))).toThrow(/float64/);
  expect(() => readMatrix(npy("<f8", "False", "(9, 9)", expected.values))).toThrow(/cut short/);
  expect(() => readMatrix("1,2,3\n3,4\n1,2,3")).toThrow(/line 2/);
  expect(() => readMatrix("1,nan\n3,4")).toThrow(/line 1/);
});

const TILTED =
  'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nu3(0.3,0.5,0.7) q[0];\nu3(1.3,0.2,2.7) q[1];\nu3(2.1,1.5,0.4) q[2];\n';

test.each([
  ...["x", "y", "z", "h", "s", "sdg", "t", "tdg", "id", "rx(0.4)", "ry(0.4)", "rz(0.4)", "u1(0.4)", "u2(0.4,0.9)"].map(
    (gate) => `${gate} q[1];`,
  ),
  ...["cx", "cy", "cz", "ch", "swap", "crx(0.4)", "cry(0.4)", "crz(0.4)", "cu1(0.4)", "cu3(0.4,0.9,1.7)"].map(
    (gate) => `${gate} q[2],q[0];`,
  ),
  "ccx q[2],q[0],q[1];",
  "cswap q[2],q[0],q[1];",
])("%s prepares the state that quantum-circuit does", (statement) => {
  const text = `${TILTED}${statement}\n`;
  expect(Math.hypot(...overlap(runCircuit(readQasm(text)), stateOnQuantumCircuit(text)))).toBeCloseTo(1, 12);
});

test.each([
  ["sx q[0]; sx q[0];", "x q[0];"],
  ["sxdg q[0];", "h q[0]; sdg q[0]; h q[0];"],
  ["csx q[1],q[0]; csx q[1],q[0];", "cx q[1],q[0];"],
  ["rxx(0.4) q[0],q[1];", "h q; rzz(0.4) q[0],q[1]; h q;"],
  ["cu(pi,0,pi,pi) q[0],q[1];", "cx q[0],q[1]; z q[0];"],
])("%s equals %s", (one, other) => {
  expect(Math.hypot(...overlap(runCircuit(readQasm(TILTED + one)), runCircuit(readQasm(TILTED + other))))).toBeCloseTo(
    1,
    12,
  );
});

test("user gates and registers are flattened, and final measurements ignored", () => {
  expect(readQasm(QASM)).toEqual({
    qubits: 3,
    gates: [
      { name: "ry", qubit: 0, angle: -Math.PI / 6 },
      { name: "cx", control: 0, target: 2 },
      { name: "h", qubit: 1 },
      { name: "h", qubit: 2 },
    ],
  });
});

test.each([
  ["frob left[0];", /line 10: the gate "frob" is unknown/],
  ["h left[0];", /follows a measurement/],
  ["if(c==1) x right[0];", /conditioned/],
  ["reset right[0];", /not unitary/],
  ["cx right[0],right[0];", /distinct/],
  ["rx right[0];", /takes 1 parameters/],
  ["h right[2];", /no declared qubit/],
  ["h right[0]", /expected ;/],
])("the statement %s is refused", (statement, message) => {
  expect(() => readQasm(QASM + statement)).toThrow(message);
});

test.each([
  ["qasm3", /qubit\[2\] q;[\s\S]*rz\(1\.0e-7\) q\[0\];\ncx q\[1\],q\[0\];\nsdg q\[1\];\nc\[0\] = measure q\[1\];/],
  ["qiskit", /circuit\.rz\(1\.0e-7, 0\)[\s\S]*shots=77/],
  ["cirq", /cirq\.rz\(1\.0e-7\)\(q\[0\]\)[\s\S]*repetitions=77/],
  ["braket", /circuit\.rz\(0, 1\.0e-7\)[\s\S]*shots=77/],
  ["qsharp", /77 shots[\s\S]*Rz\(1\.0e-7, q\[0\]\);/],
  ["quil", /RZ\(1\.0e-7\) 0\nCNOT 1 0\nPHASE\(-pi\/2\) 1\nMEASURE 1 ro\[0\]/],
  ["svg", /<svg[\s\S]*<\/svg>/],
])("a circuit is written as %s, with its comment near the start", async (format, pattern) => {
  const gates = [
    { name: "rz", qubit: 0, angle: 1e-7 },
    { name: "cx", control: 1, target: 0 },
    { name: "sdg", qubit: 1 },
  ];
  const text = await writeCircuit({ qubits: 2, gates }, format, { shots: 77, comments: ["fourier-moments/circuit 1"] });
  expect(text).toMatch(pattern);
  expect(text.slice(0, 400)).toContain("fourier-moments/circuit 1");
});

test("text in a CSV stays text, and numbers stay numbers", () => {
  expect(writeCsv(["a", "b", "c"], [["=1+1", -2, 'x,"y"']])).toBe('a,b,c,format_version\n"\'=1+1",-2,"x,""y""",1\n');
});
