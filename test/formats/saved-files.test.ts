import { describe, expect, test } from "vitest";
import { isMatrixText, readMatrix } from "../../src/formats/matrices/matrix.js";
import { readMomentsTable } from "../../src/formats/measurements/moments-table.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { InputError } from "../../src/support/errors.js";
import { problemFrom } from "../twins/problem-from.js";
import { PRINTED_MATRICES, PRINTS, SYMMER } from "../twins/saved-samples.js";

const EXPECTED = readOperator("1.5 [] - 0.5 [X0 Z2] + 0.25 [Y1]");
const sorted = ({ terms, ...rest }) => ({ ...rest, terms: new Set(terms) });

function warningsOf(text) {
  const warnings = [];
  readOperator(text, { onWarning: (warning) => warnings.push(warning) });
  return warnings.join("\n");
}

describe("operators", () => {
  test.each(Object.entries(PRINTS))("%s", (_, text) => expect(sorted(readOperator(text))).toEqual(sorted(EXPECTED)));

  test("a print that rounds says so", () => {
    expect(warningsOf(PRINTS.Cirq)).toMatch(/three decimals/);
    expect(warningsOf(PRINTS.tequila)).toMatch(/four decimals/);
    expect(warningsOf("SparsePauliOp(['X'],\n coeffs=[0.33333333+0.j])")).toMatch(/eight decimals/);
    expect(warningsOf("  pauli  coeff\n0     X  0.333333")).toMatch(/six decimals/);
    expect(warningsOf("(0.333333+0i) * X0")).toMatch(/six digits/);
    expect(warningsOf("0.33333333333333331*X(q(0))")).toBe("");
  });

  test("tequila's constant does not join the imaginary coefficient after it", () => {
    expect(readOperator("-2.0000+0.5000iX(0)")).toEqual(readOperator("-2 [] + 0.5j [X0]"));
    const [{ coefficient }] = readOperator("+2.0000e^(+0.2500πi)X(0)").terms;
    expect(coefficient.re).toBeCloseTo(Math.SQRT2, 14);
    expect(coefficient.im).toBeCloseTo(Math.SQRT2, 14);
  });

  test("qubits that have no numbers are refused", () => {
    expect(() => readOperator("1.000*X(q(0, 1))")).toThrow(/LineQubit/);
    expect(() => readOperator("0.5 * X('a')")).toThrow(/map_wires/);
  });

  test.each([
    ["2 a0^ a1 + hc", "2 [0^ 1] + 2 [1^ 0]"],
    ["2 c†_3 c_{1}^\\dagger c(0) c2 - n0 n1", "2 [3^ 1^ 0 2] - 1 [0^ 0 1^ 1]"],
    ["2.0 * a⁺(0) a(1)\n+ -3.0 * a(1) a⁺(2)", "2 [0^ 1] - 3 [1 2^]"],
    ["2^ 0", "[2^ 0]"],
    ["FermionOperator('2^ 0', 1j)", "1j [2^ 0]"],
    ["\\sigma_0^z \\sigma^{x}_{1} + 2 × Y[1];", "[Z0 X1] + 2 [Y1]"],
    ["a_1^+ a_0 + a^+_0 a_1 + a_2^{+}", "1 [1^ 0] + 1 [0^ 1] + 1 [2^]"],
    ["Z  ⊗  X", "1 [X0 Z1]"],
    ["2 X⊗I ⊗ Z", "2 [Z0 X2]"],
    ["tensor(0.5, requires_grad=True) * X(0)", "0.5 [X0]"],
    ["{(Xq[0]): 1.0 - 0.5*I, (Zq[1]): -I}", "(1-0.5j) [X0] - 1j [Z1]"],
    ["[('XZ', [np.int64(1), np.int64(0)], 2)]", "2 [Z0 X1]"],
    ["<SparseObservable with 1 term on 2 qubits: (4+0j)(1_1 +_0)>", "(1 - Z1) * (1 + X0)"],
    ["[('0-', [0, 1], 4), ('r', [0], 2), ('l', [1], 2)]", "(1 + Z0) * (1 - X1) + 2 + Y0 - Y1"],
    ['{"XI": [1, -2], "IZ": "(3+0j)"}', "(1-2j) [X1] + 3 [Z0]"],
    ["im,label,re\n-2,XI,1", "(1-2j) [X1]"],
    ["\t0\nXI\t2.0", "2 [X1]"],
    [",0\nXI,2.0\nIZ,3.0", "2 [X1] + 3 [Z0]"],
    ["XI    2.0\nIZ    3.0\nName: c, dtype: float64", "2 [X1] + 3 [Z0]"],
    ["|    | p  | c |\n|---:|:---|--:|\n|  0 | XI | 2 |\n|  1 | IZ | 3 |", "2 [X1] + 3 [Z0]"],
  ])("%j is %j", (text, plain) => expect(sorted(readOperator(text))).toEqual(sorted(readOperator(plain))));

  test.each(["c0 * [0^ 1]", "a0 Z0", "2x3 Z0", "n0^ n1", "qml.Hamiltonian([1, 2])", "qml.Hamiltonian([1, 2], [X(0)])"])(
    "%j is refused",
    (text) => expect(() => readOperator(text)).toThrow(InputError),
  );

  test.each(["(I - Z) ⊗ (I - Z)", "X ⊗ (Y + Z)", "Z⊗3", "a0^+a1", "a_1^- a_0", "a†_0 c_0 + c†_0 a_0", "c0 n0 + c1 n1"])(
    "%j could be misread, and is refused",
    (text) => expect(() => readOperator(text)).toThrow(InputError),
  );

  test("rewritten labels still get the warning of their order", () => {
    for (const text of ["2 * X⊗Z", '{"XZ": [1, 0]}']) expect(warningsOf(text)).toMatch(/rightmost/);
  });

  test.each([
    ["version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", /git lfs pull/],
    ["<!DOCTYPE html>\n<html>\n", /raw file/],
    ["2\nhydrogen\nH 0.0 0.0 0.0\nH 0.0 0.0 0.74\n", /geometry.*FCIDUMP/],
    ["OPENQASM 2.0;\nqreg q[1];\nx q[0];\n", /only a `state`/],
    ['{"pauli":{"0":"XI"},"coeff":{"0":2}}', /pandas' JSON.*to_csv/],
    [
      "<5x5 sparse matrix of type '<class 'numpy.float64'>'\n\twith 23 stored elements in COOrdinate format>\n",
      /save_npz/,
    ],
    ["row,col,value\n0,0,1\n0,1,2\n1,0,2\n", /list of a matrix's entries/],
  ])("%j is named for what it is", (text, message) =>
    expect(() => problemFrom({ hamiltonian: { file: "h" } }, { h: text })).toThrow(message),
  );

  test("h.c. adds the conjugate, and never doubles a Hermitian term unasked", () => {
    expect(readOperator("2j [0^ 1] + h.c.")).toEqual(readOperator("2j [0^ 1] - 2j [1^ 0]"));
    expect(() => readOperator("[0^ 0] + [0^ 1] + h.c.")).toThrow(/brackets/);
  });

  test("Symmer has qubit 0 on the left, and states its sector", () => {
    const read = (text) => problemFrom({ hamiltonian: { file: "h.json" } }, { "h.json": text });
    const { hamiltonian, constraints } = read(SYMMER);
    expect(sorted(hamiltonian)).toEqual(sorted(EXPECTED));
    expect(constraints).toMatchObject([{ value: 1, weights: [1, 1, 1] }]);
    expect(read(SYMMER.replace("JW", "BK")).warnings).toMatch(/all sectors/);
    expect(() => read(SYMMER.replace("IYI", "III"))).toThrow(/unique/);
  });
});

describe("terms in YAML", () => {
  const read = (terms) => problemFrom(`hamiltonian:\n  terms: ${terms}`).hamiltonian;

  test.each([
    "[1.5, -0.5 X0 Z2, Y1 / 4]",
    "{I: 1.5, X0 Z2: -0.5, Y1: 1/4}",
    "{III: 1.5, ZIX: -0.5, IYI: [0.25, 0]}",
    "[[III, 1.5], [-0.5, ZIX], [IYI, 0.25]]",
    "{constant: 1.5, X0 Z2: -0.5, Y1: 0.25}",
    "[('III', 1.5), ('ZIX', -0.5), ('IYI', 0.25)]",
    "[III 1.5, ZIX -0.5, IYI 0.25]",
    "[['', [], 1.5], [XZ, [0, 2], -0.5], [Y, [1], 0.25]]",
    "[{pauli: I, coeff: 1.5}, {X0 Z2: -0.5}, {coefficient: 0.25, label: Y1}]",
  ])("%s", (terms) => expect(sorted(read(terms))).toEqual(sorted(EXPECTED)));

  test("ladder operators are not powers", () => {
    expect(read("[0^ 1, 1^ 0]")).toEqual(readOperator("[0^ 1] + [1^ 0]"));
    expect(read("[0^ 1, h.c.]")).toEqual(readOperator("[0^ 1] + [1^ 0]"));
    expect(read("{0^ 1: 2j, 1^ 0: -2j}")).toEqual(readOperator("2j [0^ 1] - 2j [1^ 0]"));
  });

  test.each(["[]", "{Z0: }", "{Q0: 1}", "[[Z0, 1, 2]]", "[Z0, true]", "{Z0: X1}", "[{pauli: Z0, coeff: 1, note: 2}]"])(
    "%s is refused",
    (terms) => expect(() => read(terms)).toThrow(/terms/),
  );
});

describe("matrices and tables", () => {
  test.each([
    ...Object.values(PRINTED_MATRICES),
    "0,1\n2,-1.5\n-1.5,3",
    'Second attempt\n"";"a";"b"\n"a";2;-1,5\n"b";-1,5;3',
    "0,2,-1.5\n1,-1.5,3",
    "     a    b\na  2.0 -1.5\nb -1.5  3.0",
    "H = np.array([[2, -1.5], [-1.5, 3]])",
    "H = [[2, -1.5], [-1.5, 3]]",
    ",a,b\na,2,-1.5\nb,-1.5,3",
    "  (0, 0)\t2.0\n  (0, 1)\t-1.5\n  (1, 0)\t-1.5\n  (1, 1)\t3.0",
  ])("%j", (text) => {
    expect(isMatrixText(text)).toBe(true);
    expect([...readMatrix(text).values]).toEqual([2, 0, -1.5, 0, -1.5, 0, 3, 0]);
  });

  test.each([
    "[[1. ... 0.]\n ...\n [0. ... 1.]]",
    "      0  ...   99\n0   1.0  ...  0.0\n..  ...  ...  ...\n99  0.0  ...  1.0\n\n[100 rows x 100 columns]",
    "     p    c\n0   XZ  0.5\n..  ..  ...\n99  XZ  1.5\n\n[100 rows x 2 columns]",
    "  (0, 0)\t2.0\n  :\t:\n  (99, 99)\t3.0",
  ])("a shortened print is refused: %j", (text) =>
    expect(() => problemFrom({ hamiltonian: { file: "h.txt" } }, { "h.txt": text })).toThrow(/entries are missing/),
  );

  test("a first column that counts is an index only under pandas' header", () => {
    const read = (text) => readMomentsTable(text, () => {});
    const plain = read("n,re,im\n0,1,0\n1,0.5,0.25");
    expect(read(",n,re,im\n0,0,1,0\n1,1,0.5,0.25")).toEqual(plain);
    expect(read("   n   re    im\n0  0  1.0  0.00\n1  1  0.5  0.25")).toEqual(plain);
    expect(read("Second attempt\n0 1 0\n1 0.5 0.25")).toEqual(plain);
  });
});
