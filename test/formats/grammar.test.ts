import { expect, test } from "vitest";
import { readOperator, readOperatorText } from "../../src/formats/operators/index.js";
import { add, multiply, scale } from "../../src/operators/algebra.js";
import { fermionOperator, ladderLabel } from "../../src/operators/fermion.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliLabel, pauliSum } from "../../src/operators/pauli.js";
import { forSeeds, runs } from "../twins/random.js";

const termsOf = (text, options = {}) =>
  Object.fromEntries(
    readOperator(text, options).terms.map((term) => [
      term.ladders ? ladderLabel(term.ladders) : pauliLabel(term),
      term.coefficient.im === 0 ? term.coefficient.re : [term.coefficient.re, term.coefficient.im],
    ]),
  );

function warningsOf(text) {
  const warnings = [];
  readOperator(text, { onWarning: (warning) => warnings.push(warning) });
  return warnings.join("\n");
}

test.each([
  ["-2 * SparsePauliOp(['II', 'IZ'], coeffs=[1, 0.5])", { "": -2, Z0: -1 }],
  ["SparsePauliOp(['IZ'], coeffs=[3]) - SparsePauliOp(['XX'], [4]) / 2", { Z0: 3, "X0 X1": -2 }],
  ["PauliSumOp(SparsePauliOp(['II', 'IZ'],\n  coeffs=[1. +0.j, 0.5+0.j]), coeff=-2.0)", { "": -2, Z0: -1 }],
  ["PauliSumOp.from_list([('XI', 2)], coeff=1j)", { X1: [0, 2] }],
  ["SparsePauliOp('X') @ SparsePauliOp('Y')", { Z0: [0, 1] }],
  ["SparsePauliOp(data=['X', 'Z'], coeffs=np.array([1,2], dtype=complex)).simplify()", { X0: 1, Z0: 2 }],
  ["from qiskit.quantum_info import SparsePauliOp\nH = SparsePauliOp.from_list([('XZ', 2)])", { "Z0 X1": 2 }],
  ["[('XI', 1)] * 3\n{'IZ': np.sqrt(4)}", { X1: 3, Z0: 2 }],
  ["2.0 * (\n  1.0 * IZ\n  - 0.5 * XX\n)", { Z0: 2, "X0 X1": -1 }],
  ["3 * FermionicOp({'+_1 -_0': 0.5}) + FermionicOp({'': 2}, num_spin_orbitals=2)", { "1^ 0": 1.5, "": 2 }],
  ["2 [1^] * [0] - [0^ 0]", { "1^ 0": 2, "0^ 0": -1 }],
  ["H = -1.0 Z0 Z1\n-0.5 X0\n-0.5 X1\n", { "Z0 Z1": -1, X0: -0.5, X1: -0.5 }],
  ["hamiltonian = 2\n+ 3 Z0", { "": 2, Z0: 3 }],
  ["cost = 2 Z0\n3 X0", { Z0: 2, X0: 3 }],
  ["sqrt(4) X 0\n3 Z 1", { X0: 2, Z1: 3 }],
  ["2 + 3 Z0 + 4 X0 X1", { "": 2, Z0: 3, "X0 X1": 4 }],
  ["2 + Z0 + 2 (Z0 + 2 X0X1)", { "": 2, Z0: 3, "X0 X1": 4 }],
  ["+2.0000+3.0000Z(0)+4.0000X(0)X(1)", { "": 2, Z0: 3, "X0 X1": 4 }],
  ["XX,np.sqrt(4)\nZZ,1", { "X0 X1": 2, "Z0 Z1": 1 }],
  ["Out[3]: qiskit.quantum_info.SparsePauliOp(['X'], coeffs=[2])", { X0: 2 }],
  ["self.h = [('X', 2)]", { X0: 2 }],
  ["model = XXZ\nXX,2", { "X0 X1": 2 }],
  ["Z0", { Z0: 1 }],
  ["Z0 - 1", { Z0: 1, "": -1 }],
  ["Z0 -1", { Z0: -1 }],
  ["(X0 + Z0)^2 - (1 - Z1)(1 + Z1)", { "": 2 }],
  ["-2^2 X0 + 2**-1 Y0 - -3 Z0", { X0: -4, Y0: 0.5, Z0: 3 }],
  ["(1+2j)/(1-1j) * (2 X0)", { X0: [expect.closeTo(-1, 14), expect.closeTo(3, 14)] }],
  ["-1+2j [X0] - 1+2j [Z0]", { X0: [-1, 2], Z0: [-1, -2] }],
  ["1 [X0]\n2\n[Z0]", { X0: 1, Z0: 2 }],
  ["1 [X0] # the field\n#NOTE: 2 [Y0]\n##########\n+ 3 [Z0]", { X0: 1, Z0: 3 }],
])("%j is read in full", (text, terms) => {
  expect(termsOf(text)).toEqual(terms);
});

test.each([
  ["SparsePauliOp(['IZ'], coeffs=[3]).power(2)", /got ".power/],
  ["SparsePauliOp(['IZ'], coeffs=[3]) ^ SparsePauliOp(['X'])", /tensor product/],
  ["SparsePauliOp(['IZ'], coeffs=[3], phase=2)", /got "phase"/],
  ["SparsePauliOp(['IZ', 'XX'], coeffs=[3])", /2 labels and 1 coefficients/],
  ["SparsePauliOp.from_list([('IZ', 3)], num_qubits=4)", /2 letters.*4/],
  ["g * SparsePauliOp(['IZ'], coeffs=[3])", /got "g \*/],
  ["[('IZ', 3, 4)]", /one coefficient/],
  ["A = 1 [X0]\nB = 2 [Z0]", /line 2.*B =/],
  ["alpha Z0 +\n2 X0", /line 1.*alpha/],
  ["1 [X0] +\n0.2", /cut short/],
  ["1 [X0] [Z1]", /between two terms/],
  ["(1,0) X 0 (2,0) Z 1", /between two terms/],
  ["2 * XX + 3 Z0", /numbered.*letters/],
  ["XX -1\nZZ -2\nYY", /line 3/],
  ["1 XX\n2 ZZ\n-3", /line 3/],
  ["1.234(5) [X0]", /uncertainty/],
  ["g Z0 Z1\n2 X0", /line 1/],
  ["1 / X0", /divide by an operator/],
  ["X0 / 0", /finite/],
  ["exp(X0) + Z0", /got an operator/],
  ["1 [X0] +\n#REF! [Z0] +\n2 [Y0]", /line 2.*#REF!/],
  ["coefficient;pauli\n1;Z0\n#BEZUG!;Z1\n2;X0", /line 3.*#BEZUG!/],
  ["#####,Z0\n1,X0", /line 1.*#####/],
  ["#REF!,#REF!\n1,X0", /line 1.*#REF!/],
  ["Z0,1.#INF\nX0,1", /line 1/],
  ["```1 [X0] +\n2 [Z0]", /line 1/],
  ["Fermionic Operator\nnumber spin orbitals=2, number terms=2\n 1 * ( +_0 -_1 )", /announces 2 terms/],
])("%j is refused", (text, message) => {
  expect(() => readOperator(text)).toThrow(message);
});

test("a sum over several lines is not taken for a table with titles and remarks", () => {
  const text = "(Z0\n- (X0) / 4) @ (X0) + X0\n- (Y0) / 4 + X0";
  expect([termsOf(text), warningsOf(text)]).toEqual([termsOf(text.replaceAll("\n", " ")), ""]);
});

test("what could be meant in two ways is named", () => {
  expect(warningsOf("1 + 2 [X0]")).toMatch(/constant term/);
  expect(warningsOf("1+2j [X0]")).toMatch(/one complex coefficient/);
  expect(warningsOf("1/2pi [X0]")).toMatch(/"pi" to stand above/);
  expect(warningsOf("sites = 4\n-1 [X0]")).toMatch(/"sites = 4" for a title/);
  expect(warningsOf("2 XZ + 3 ZZ")).toMatch(/rightmost/);
  expect(warningsOf("Q0 Z1,1.5x\nX0,1")).toMatch(/"Q0 Z1 1.5x" for a title/);
  expect(warningsOf("label,value,note\nX0,1,fitted")).toMatch(/no numbers under "note"/);
  for (const text of ["2 + 3 Z0", "(1+2j) [X0] +\n0.5+0j [Z0]", "label,value\nX0,1"]) expect(warningsOf(text)).toBe("");
});

test("the description names the spelling, and a format that is set is held to", () => {
  const described = ["2 + Z0", "1 [X0]", "X(0)", "2 X 0", "2 * I", "1 * ( +_0 )", "1 Z0\n2 X0"].map(
    (text) => readOperatorText(text).description.split(",")[0],
  );
  expect(described).toEqual(["sum", "openfermion", "pennylane", "qulacs", "qiskit", "fermionic-op", "table"]);
  expect(() => readOperator("1 [X0]", { format: "pennylane" })).toThrow(/format is set to pennylane/);
  expect(termsOf("2 * SparsePauliOp(['XI'])", { qubitOrder: "left-to-right" })).toEqual({ X0: 2 });
});

const onQubit = (write) => (g) => {
  const [letter, qubit] = [g.pick(["X", "Y", "Z"]), g.int(0, 2)];
  return [write(letter, qubit), pauliSum([[letter + qubit, 1]])];
};
const onMode = (write) => (g) => {
  const [mode, creates] = [g.int(0, 2), g.uniform() < 0.5];
  return [write(mode, creates), fermionOperator([[`${mode}${creates ? "^" : ""}`, 1]])];
};

test.each(
  Object.entries({
    typed: onQubit((letter, qubit) => letter + qubit),
    OpenFermion: onQubit((letter, qubit) => `[${letter}${qubit}]`),
    PennyLane: onQubit((letter, qubit) => `${letter}(${qubit})`),
    Qulacs: onQubit((letter, qubit) => `${letter} ${qubit}`),
    Qiskit: onQubit((letter, qubit) => `SparsePauliOp('${"I".repeat(2 - qubit)}${letter}${"I".repeat(qubit)}')`),
    ladders: onMode((mode, creates) => `[${mode}${creates ? "^" : ""}]`),
    FermionicOp: onMode((mode, creates) => `( ${creates ? "+" : "-"}_${mode} )`),
  }),
)("random expressions in %s factors equal the same algebra on operators", (_, factor) => {
  function expression(g, depth) {
    if (depth === 0) return factor(g);
    const [[left, a], [right, b]] = [expression(g, depth - 1), expression(g, g.int(0, depth - 1))];
    const [re, im] = [g.int(-8, 8) / 4, g.int(1, 8) / 4];
    return g.pick([
      [`${left} + ${right}`, add(a, b)],
      [`${left}\n- (${right}) / 4`, add(a, scale(b, -0.25))],
      [`(${left}) ${g.pick(["*", "@"])} (${right})`, multiply(a, b)],
      [`(${re}+${im}j) * (${left})`, scale(a, { re, im })],
    ]);
  }
  forSeeds(runs(25, 1000), (g) => {
    const [text, expected] = expression(g, 3);
    expect(add(toQubits(readOperator(text)), scale(toQubits(expected), -1)).terms, text).toEqual([]);
  });
});

test("nesting and products have limits", () => {
  expect(termsOf(`${"(".repeat(90)}2 X0${")".repeat(90)}`)).toEqual({ X0: 2 });
  for (const opening of ["(", "2^", "PauliSumOp(", "sqrt(", "[('X', "])
    expect(() => readOperator(`${opening.repeat(5000)}X(0)`), opening).toThrow(/levels of brackets/);
  const long = `(${Array.from({ length: 1001 }, (_, k) => `X${k}`).join(" + ")})`;
  expect(() => readOperator(`${long} * ${long}`)).toThrow(/multiplying out/);
  expect(() => readOperator("(X0 + Z1)^1000")).toThrow(/exponent/);
  expect(() => readOperator(`[0]${" * [1^]".repeat(100)}`)).toThrow(/ladder operators in a product/);
});
