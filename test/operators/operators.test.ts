import { expect, test } from "vitest";
import { add, adjoint, commutator, multiply, scale } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { encodingOf, MAPPINGS, relabel, toQubits } from "../../src/operators/mapping.js";
import { pauliLabel, pauliSum } from "../../src/operators/pauli.js";
import { formatWarning } from "../../src/warnings/warning.js";
import { addScaled, applyLadders, applySum, distance, overlap } from "../twins/dense.js";
import { forSeeds } from "../twins/random.js";

const labelled = (sum) =>
  Object.fromEntries(sum.terms.map((term) => [pauliLabel(term), [term.coefficient.re + 0, term.coefficient.im + 0]]));

test("sums, products, commutators and adjoints of Pauli sums act as their matrices do", () => {
  forSeeds(40, (g) => {
    const [a, b] = [scale(g.paulis(4, 5), { re: g.real(), im: g.real() }), g.paulis(4, 5)];
    const [u, v] = [g.state(4), g.state(4)];
    const ab = applySum(a.terms, applySum(b.terms, v));
    const ba = applySum(b.terms, applySum(a.terms, v));
    expect(distance(applySum(multiply(a, b).terms, v), ab)).toBeLessThan(1e-13);
    expect(distance(applySum(commutator(a, b).terms, v), addScaled(ab, ba, -1))).toBeLessThan(1e-13);
    expect(distance(overlap(u, applySum(a.terms, v)), overlap(applySum(adjoint(a).terms, u), v))).toBeLessThan(1e-13);
  });
});

test("Jordan-Wigner equals the ladder operators' action on occupations, in any order and with repeats", () => {
  forSeeds(80, (g) => {
    const product = () => g.list(g.int(0, 5), () => `${g.int(0, 4)}${g.pick(["^", ""])}`).join(" ");
    const operator = fermionOperator(
      g.list(6, () => [product(), { re: g.real(), im: g.real() }]),
      5,
    );
    const state = g.state(5);
    const expected = operator.terms.reduce(
      (sum, { ladders, coefficient }) => addScaled(sum, applyLadders(ladders, state), coefficient.re, coefficient.im),
      new Float64Array(state.length),
    );
    expect(distance(applySum(toQubits(operator).terms, state), expected)).toBeLessThan(1e-13);
  });
});

test.each(MAPPINGS)("%s keeps the anticommutation relations, past 64 modes too", (mapping) => {
  const ladder = (label) => toQubits(fermionOperator([[label, 1]], 131), mapping);
  const anticommutator = (a, b) => labelled(add(multiply(ladder(a), ladder(b)), multiply(ladder(b), ladder(a))));
  for (const p of [0, 5, 63, 64, 130])
    for (const q of [0, 5, 63, 64, 130]) {
      expect(anticommutator(`${p}`, `${q}^`)).toEqual(p === q ? { "": [1, 0] } : {});
      expect(anticommutator(`${p}`, `${q}`)).toEqual({});
    }
});

test("number operators have their textbook form under each mapping", () => {
  const number = (mode, mapping) =>
    Object.keys(labelled(toQubits(fermionOperator([[`${mode}^ ${mode}`, 1]], 8), mapping)))[1];
  expect([0, 1, 2, 3, 7].map((mode) => number(mode, "bravyi-kitaev"))).toEqual([
    "Z0",
    "Z0 Z1",
    "Z2",
    "Z1 Z2 Z3",
    "Z3 Z5 Z6 Z7",
  ]);
  expect([0, 3].map((mode) => number(mode, "parity"))).toEqual(["Z0", "Z2 Z3"]);
});

test("decoding undoes a mapping", () => {
  forSeeds(30, (g) => {
    const sum = g.paulis(g.int(1, 70), 6);
    const { encode, decode } = encodingOf(g.pick(MAPPINGS), sum.qubits);
    expect(labelled(relabel(relabel(sum, encode), decode))).toEqual(labelled(sum));
  });
});

test("a tiny term is kept, and only cancellation removes one", () => {
  expect(
    labelled(
      pauliSum([
        ["X0", 1e6],
        ["Z1", 1e-300],
        ["Y0", 0.1],
        ["Y0", 0.2],
        ["Y0", -0.3],
      ]),
    ),
  ).toEqual({ X0: [1e6, 0], Z1: [1e-300, 0] });
});

test("an anti-Hermitian part is refused, or removed with a warning if it is of rounding size", () => {
  expect(() => toHamiltonian(toQubits(fermionOperator([["0^ 1", 1]])))).toThrow(/not Hermitian/);
  const warnings = [];
  toHamiltonian(pauliSum([["X0", { re: 1, im: 1e-14 }]]), (warning) => warnings.push(formatWarning(warning)));
  expect(warnings).toEqual([expect.stringMatching(/anti-Hermitian.*1.0e-14/)]);
});

test("bad operators are refused by their cause", () => {
  expect(() => pauliSum([["Q1", 1]])).toThrow(/Pauli factor.*Q1/);
  expect(() => pauliSum([["X1", Number.NaN]])).toThrow(/finite/);
  expect(() => pauliSum([["X3", 1]], 2)).toThrow(/qubit 3/);
  expect(() => pauliSum([["X99999999999", 1]])).toThrow(/limit/);
  expect(() => add(pauliSum([["X0", 1]]), fermionOperator([["0", 1]]))).toThrow(/toQubits/);
});
