import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { normalized, overlap } from "../twins/dense.js";
import { stateOnQdk } from "../twins/qdk-state.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const header = (qubits) => `OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[${qubits}] q;\n`;
const tilted = (qubits) =>
  header(qubits) +
  Array.from({ length: qubits }, (_, k) => `ry(${0.7 + 0.31 * k}) q[${k}]; rz(${0.45 + 0.9 * k}) q[${k}];\n`).join("");
const stateOf = (text) => runCircuit(readQasm(text));
const fidelity = (a, b) => Math.hypot(...overlap(normalized(a), normalized(b))) ** 2;
const warningsOf = (text) => {
  const warnings = [];
  readQasm(text, { onWarning: (warning) => warnings.push(warning) });
  return warnings.join("\n");
};

test("modifiers, loops, slices and constants give the QDK's state", async () => {
  const gates = {
    1: ["x", "y", "z", "h", "s", "t", "sdg", "sx", "rx(0.7)", "ry(1.1)", "rz(2.3)", "p(0.9)"],
    2: ["cx", "cy", "cz", "ch", "swap", "cp(0.8)", "crx(1.9)", "cry(0.6)", "crz(1.2)", "pair(0.9)"],
    3: ["ccx", "cswap"],
  };
  const modifiers = { "": 0, "inv @": 0, "pow(3) @": 0, "ctrl @": 1, "negctrl @": 1, "ctrl(2) @ inv @": 2 };
  const calls = Object.entries(gates).flatMap(([width, names]) =>
    names.flatMap((name) => Object.entries(modifiers).map(([word, more]) => [`${word} ${name}`, Number(width) + more])),
  );
  for (let seed = 0; seed < runs(1, 5); seed++) {
    const g = generator(seed);
    const operands = (count) =>
      g
        .list(5, (k) => [g.uniform(), `q[${k}]`])
        .sort()
        .slice(0, count)
        .map(([, name]) => name);
    const text = `${tilted(5)}const int n = 4;
      const float θ = arccos(0.3) ** 2 / τ;
      gate pair(α) a, b { ry(α / 2) a; /* a phase shows under a control */ gphase(α); cx a, b; }
      for int i in [0:n - 1] { cry(θ + 0.5 * i) q[i], q[i + 1]; }
      for int i in {3, 1} t q[i];
      h q[0:2:4];
      s q[-1];
      ${calls.map(([call, count]) => `${call} ${operands(count)};`).join("\n")}`;
    expect(fidelity(stateOf(text), await stateOnQdk(text, 5))).toBeGreaterThan(1 - 1e-6);
  }
}, 60_000);

/** A 2×2 matrix on the last qubit, where all others are 1. */
function controlled(state, [a, b, c, d]) {
  const [low, high] = [state.length / 2 - 2, state.length - 2];
  const times = ([re, im], at) => [re * state[at] - im * state[at + 1], re * state[at + 1] + im * state[at]];
  const row = (left, right) => times(left, low).map((part, k) => part + times(right, high)[k]);
  const next = state.slice();
  next.set(row(a, b), low);
  next.set(row(c, d), high);
  return next;
}
const polar = (size, phase) => [size * Math.cos(phase), size * Math.sin(phase)];

test("a gate with up to nine controls is Qiskit's matrix where they are all 1, in polynomially many gates", () => {
  forSeeds(runs(20, 200), (g) => {
    const [controls, θ, φ, λ] = [g.int(1, 9), 3 * g.real(), 3 * g.real(), 3 * g.real()];
    const [c, s] = [Math.cos(θ / 2), Math.sin(θ / 2)];
    const start = tilted(controls + 1).replace(/ry\([^)]*\)/g, "ry(2.4)");
    const call = `ctrl(${controls}) @ U(${θ}, ${φ}, ${λ}) ${g.list(controls + 1, (k) => `q[${k}]`)};`;
    const expected = controlled(stateOf(start), [[c, 0], polar(-s, λ), polar(s, φ), polar(c, φ + λ)]);
    expect(fidelity(stateOf(start + call), expected)).toBeCloseTo(1, 11);
  });
  const cxOf = (count) =>
    readQasm(`qreg q[30]; mcx ${Array.from({ length: count + 1 }, (_, k) => `q[${k}]`)};`).gates.filter(
      ({ name }) => name === "cx",
    ).length;
  expect([1, 2, 3, 4].map(cxOf)).toEqual([1, 6, 16, 32]);
  expect(cxOf(24)).toBeLessThan(24 ** 3 / 2);
});

test.each([
  ["c3x q[3],q[0],q[2],q[1];", "h q[1]; mcphase(pi) q[3],q[0],q[2],q[1]; h q[1];"],
  ["c4x q[4],q[3],q[0],q[2],q[1];", "ctrl(2) @ ccx q[4],q[3],q[0],q[2],q[1];"],
  ["pow(2) @ c3sqrtx q[3],q[0],q[2],q[1];", "c3x q[3],q[0],q[2],q[1];"],
  ["rccx q[0],q[1],q[2];", "ctrl @ negctrl @ z q[0],q[1],q[2]; ctrl(2) @ y q[0],q[1],q[2];"],
  [
    "rc3x q[0],q[1],q[2],q[3];",
    "ctrl(2) @ negctrl @ rz(-pi) q[0],q[1],q[2],q[3]; ctrl(3) @ ry(-pi) q[0],q[1],q[2],q[3];",
  ],
  ["ctrl @ iswap q[2],q[0],q[1];", "ctrl @ rxx(-pi/2) q[2],q[0],q[1]; ctrl @ ryy(-pi/2) q[2],q[0],q[1];"],
  ["ctrl @ ecr q[2],q[0],q[1];", "ctrl @ rzx(pi/4) q[2],q[0],q[1]; cx q[2],q[0]; ctrl @ rzx(-pi/4) q[2],q[0],q[1];"],
  ["gate switch a, b { swap a, b; } switch q[0], q[1];", "swap q[0], q[1];"],
  ["r(0.4, pi/2) q[0];", "ry(0.4) q[0];"],
  ["ctrl @ pow(0.5) @ x q[1],q[0];", "csx q[1],q[0];"],
  ["ctrl @ inv @ pow(0.25) @ z q[1],q[0];", "cp(-pi/4) q[1],q[0];"],
  ["ctrl @ pow(0.5) @ inv @ z q[1],q[0];", "cs q[1],q[0];"],
  ["ctrl @ pow(4) @ pow(0.25) @ U(1,2,3) q[1],q[0];", "cu(1,2,3,0) q[1],q[0];"],
  ["gate g a { ctrl @ gphase(1) a; } pow(0.5) @ g q[0];", "p(0.5) q[0];"],
  ["let two = q[3] ++ q[{0}]; cnot two[0], two[1];", "cx q[3], q[0];"],
  ["for i in [4:-2:2] box { cx q[i], q[(i + 1) % 5]; }", "cx q[4], q[0]; cx q[2], q[3];"],
  ["gate g(in, e) a { rx(in * 1e-1 + e) a; } g(2, 3) q[0];", "rx(3.2) q[0];"],
])("%s equals %s", (one, other) => {
  expect(fidelity(stateOf(tilted(5) + one), stateOf(tilted(5) + other))).toBeCloseTo(1, 12);
});

test("an initialize that the file does not define prepares its amplitudes, the first qubit lowest", () => {
  forSeeds(runs(10, 100), (g) => {
    const qubits = g.int(1, 4);
    const state = g.state(qubits);
    const amplitudes = g.list(2 ** qubits, (k) => `${state[2 * k]}+${state[2 * k + 1]}j`.replace("+-", "-"));
    const text = `qreg q[${qubits}]; initialize(${amplitudes}) ${g.list(qubits, (k) => `q[${k}]`)};`;
    expect(fidelity(stateOf(text), state)).toBeCloseTo(1, 11);
  });
  expect(fidelity(stateOf("qreg q[3]; initialize(0,1,0,0) q[2],q[0];"), stateOf("qreg q[3]; x q[2];"))).toBeCloseTo(
    1,
    12,
  );
});

const DEFINED = `OPENQASM 2.0;
gate state_preparation(param0,param1) q0 { ry(pi/3) q0; rz(pi/2) q0; }
gate initialize(param0,param1) q0 { reset q0; state_preparation(0.866,0.5j) q0; }
qreg q[2];
initialize(0.866,0.5j) q[0];
`;

test("a defined initialize is its definition, which is held to its amplitudes", () => {
  expect(readQasm(DEFINED)).toEqual(readQasm("qreg q[2]; ry(pi/3) q[0]; rz(pi/2) q[0];"));
  expect(warningsOf(DEFINED)).toBe("");
  expect(warningsOf(`${DEFINED}initialize(0.866,-0.5j) q[1];`)).toMatch(/fidelity of 0\.2499/);
  expect(readQasm("gate initialize(a) p { reset p; h p; } qreg q[1]; initialize(+) q;").gates).toHaveLength(1);
});

test.each([
  ["ctrl @ u3(1,2,3) q[0], q[1];", /Qiskit's global phase/],
  ["rx(1/2) q[0];", /division of real numbers/],
  ["delay[20ns] q;", /passed over the delays/],
  ["#pragma braket result state_vector", /passed over "#pragma/],
  ["for int i in [1:0] { x q[i]; }", /loop.*is empty/],
  ["initialize(0.7, 0.7) q[0];", /norm 0.9899.*normalised/],
])("%s is warned of", (statement, message) => {
  expect(warningsOf(header(2) + statement)).toMatch(message);
});

test.each([
  ["input float a;", /line 4: .*free parameter/],
  ["bit c = measure q[0];\nif (c) { x q[1]; }", /line 5: .*conditioned/],
  ["def f(qubit a) { x a; }", /subroutines/],
  ["int k = 1; k += 1;", /only a measurement can be assigned/],
  ["h q[0]; initialize(1, 0) q[0];", /not unitary/],
  ["initialize(1, 1) q[0];", /norm 1.41421, expected 1/],
  ["initialize(1, 0) q[0], q[1];", /takes 4 amplitudes/],
  ["gate initialize(a, b) p { ry(b) p; } initialize(0, 1j) q[0];", /cannot evaluate "b"/],
  ["ctrl @ reset q[0], q[1];", /cannot take a modifier/],
  ["rx(2^2) q[0];", /write \*\*/],
  ["rx(arccos(2)) q[0];", /cannot evaluate "arccos\(2\)"/],
  ["pow(0.5) @ swap q[0], q[1];", /only of a gate on one qubit/],
  ["x q[0] inv @ s q[1];", /; missing/],
  ["x q[0.5];", /whole number/],
  ["x $0;", /no declared qubit/],
  ["#pragma braket noise bit_flip(0.1) q[0]", /may change the state/],
  ["/* x q;", /never ends/],
  ["for int i in [0:1] { x q;", /expected }/],
  ["for int i in [0:999999999] { }", /exceed/],
  ["for int i in [0:9999] for int j in [0:9999] { }", /exceed/],
  ["pow(1e15) @ id q[0];", /exceed/],
  ["rx(constructor) q[0];", /"constructor" is unknown/],
])("%s is refused", (statement, message) => {
  expect(() => readQasm(header(2) + statement)).toThrow(message);
});

test.each([
  [Buffer.from("QISKIT\x0c\x01\x02\0\0\0"), /QPY file.*qasm3.dump/],
  ['{"cirq_type": "Circuit", "moments": []}', /Cirq's JSON/],
  ["from qiskit import QuantumCircuit\nqc = QuantumCircuit(2)", /Python, which is never run/],
  ["H 0\nCNOT 0 1\n", /Quil/],
  ["     ┌───┐\nq_0: ┤ H ├\n     └───┘", /drawing/],
])("another kind of circuit is named (%#)", (contents, message) => {
  expect(() => readQasm(contents)).toThrow(message);
});

const inspect = (circuit, qubits = undefined) =>
  inspectStudy(
    { hamiltonian: { terms: "1 [Z0] + 2 [Z1] + 4 [Z2]" }, state: { circuit: "p", qubits } },
    { files: { p: `OPENQASM 3;\n${circuit}` } },
  );

test.each([
  ["qubit[127] q; x q[1];", undefined, 3, 3],
  ["x $2;", undefined, 3, -1],
  ["qubit[127] q; x q[90]; cx q[90], q[0];", undefined, 4, 5],
  ["x $57; bit[3] c; c[2] = measure $57; c[0] = measure $58; c[1] = measure $72;", undefined, 3, -1],
  ["qubit[127] q; x q[58]; cx q[57], q[72];", undefined, 3, 3],
  ["qubit[127] q; x q[57];", [58, 57, 72], 3, 3],
  ["qubit[5] q; bit[3] c; x q[0]; c = measure q[{2, 1, 0}];", undefined, 5, 5],
])("%s with state.qubits %j has %i qubits and the mean %i", (circuit, chosen, qubits, mean) => {
  expect(inspect(circuit, chosen)).toMatchObject({ qubits, mean: expect.closeTo(mean, 10) });
});

test("a layout that nothing tells is asked for", () => {
  expect(() => inspect("qubit[127] q; x q[57];")).toThrow(/qubits 57.*state.qubits/);
  expect(() => inspect("qubit[127] q;", [1, 1, 2])).toThrow(/3 different qubits/);
  expect(inspect("qubit[127] q; x q[1];").warnings.join()).toMatch(/qubits 0, 1, 2 for the Hamiltonian's/);
});
