// A whole bound has slack that would hide a fault in one of its parts, so each is held to dense algebra here.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { normsPerParticle } from "../../src/circuits/bounds/local/dilute.js";
import { leibnizNorms, normUnderQuadratics } from "../../src/circuits/bounds/local/leibniz.js";
import { StagePieces } from "../../src/circuits/bounds/local/nested.js";
import { coefficientsOf, greatestCoefficient } from "../../src/circuits/bounds/local/words.js";
import { columnSums, matrixMajorants } from "../../src/circuits/bounds/majorants.js";
import { toBits } from "../../src/circuits/bounds/monomials.js";
import { mostOccupied, statesOf } from "../../src/circuits/bounds/sector.js";
import { stagesOf } from "../../src/circuits/bounds/stages.js";
import { eigenvalues, zeroMatrix } from "../../src/numerics/hermitian.js";
import { forSeeds, runs } from "../twins/random.js";
import { randomProblem } from "../twins/sector-problems.js";
import { commutatorNorm, statesIn, totalOf } from "../twins/trotter-error.js";

const cases = (count) => runs(count, 8 * count);
const above = (bound, exact, name) => expect(bound * (1 + 1e-9) + 1e-9, name).toBeGreaterThanOrEqual(exact);

const groupsOf = (stage, fermionic) => [
  {
    terms: [...stage].map(([monomial, weight]) => {
      const { x, z, sign } = toBits(monomial, (mode) => mode, fermionic);
      return { x, z, weight: sign * weight };
    }),
  },
];

function eachFactorNorm([first, ...others]) {
  const matrices = others.map(({ matrix }) => matrix());
  return others.length <= 2 && matrices.every(Boolean) ? normUnderQuadratics(first.terms(), ...matrices) : Infinity;
}

test("every bound on a nested commutator is above its norm, and most can reach it", () => {
  const closest = {};
  forSeeds(cases(60), (g) => {
    const { formula, sector, states, norm } = randomProblem(g);
    const staged = stagesOf(formula.layers, formula.qubits);
    const { qubits, fermionic, stages, conservesParticles } = staged;
    if (stages.length < 2 || stages.length > 10) return;
    const first = g.int(0, stages.length - 2);
    const word = [first, first + 1, ...g.list(g.int(0, 3), () => g.int(0, stages.length - 1))];
    const operators = word.map((stage) => groupsOf(stages[stage], fermionic));
    const noise = 1e-13 * norm ** word.length;
    const exact = commutatorNorm(operators, states, qubits) - noise;

    const most = mostOccupied(sector, qubits);
    const count = Math.min(...[false, true].map((holes) => most(new Array(qubits).fill(1), holes)));
    const particles = conservesParticles ? count : Infinity;
    const pieces = new StagePieces(staged);
    const sums = stages.map((_, k) => pieces.sums(k, k + 1, false)[0]);
    const bounds = {
      eachFactor: eachFactorNorm(word.map((stage) => sums[stage])),
      leibniz: leibnizNorms(sums.map(({ rates }) => rates()))(word),
      perParticle: conservesParticles ? particles * normsPerParticle(staged)(word) : Infinity,
    };
    for (const usesMatrices of [true, false]) {
      const commutators = pieces.commutators({ qubits, fermionic, most, particles }, usesMatrices);
      commutators.work.allow(Infinity);
      const inner = commutators.inner(sums[word[0]], sums[word[1]]);
      const commutator = word.slice(2).reduce((each, stage) => commutators.outer(each, sums[stage]), inner);
      bounds[`columns ${usesMatrices}`] = commutators.norm(commutator);
      for (const how of ["matrix", 3, "sum"])
        bounds[`${how} ${usesMatrices}`] = commutators.refinedNorm([commutator], how);
      if (usesMatrices || qubits > 5 || exact <= 0) continue;
      const whole = commutatorNorm(operators, statesIn([], qubits), qubits);
      const clustered = commutators.refinedNorm([commutator], qubits);
      above(clustered, whole - noise, "clustered");
      closest.clustered = Math.max(closest.clustered ?? 0, whole / clustered);
    }
    for (const [name, bound] of Object.entries(bounds)) {
      above(bound, exact, name);
      if (exact > 0) closest[name] = Math.max(closest[name] ?? 0, exact / bound);
    }
  });
  for (const name of [
    "leibniz",
    "eachFactor",
    "columns true",
    "columns false",
    "matrix true",
    "sum false",
    "clustered",
  ])
    expect(closest[name], name).toBeGreaterThan(0.99);
}, 600_000);

test("a commutator's parts add up to the whole, whether they come from matrices or from pieces", () => {
  let checked = 0;
  forSeeds(cases(25), (g) => {
    const { formula } = randomProblem(g);
    const staged = stagesOf(formula.layers, formula.qubits);
    const { qubits, fermionic, stages } = staged;
    if (!fermionic || stages.length < 2) return;
    const pieces = new StagePieces(staged);
    const [split, whole] = [true, false].map((apart) => {
      const space = { qubits, fermionic, most: mostOccupied([], qubits), particles: Infinity };
      const commutators = pieces.commutators(space, apart);
      commutators.work.allow(Infinity);
      const [own, later] = [pieces.sums(0, 1, apart), pieces.sums(1, stages.length, apart)];
      const inners = own.flatMap((a) => later.map((b) => commutators.inner(a, b)));
      const outers = inners.flatMap((inner) => later.map((b) => commutators.outer(inner, b)));
      return [inners, outers].map((parts) => commutators.refinedNorm(parts, "sum"));
    });
    for (const k of [0, 1]) expect(Math.abs(split[k] - whole[k])).toBeLessThan(1e-9 * (1 + whole[k]));
    checked++;
  });
  expect(checked).toBeGreaterThan(10);
}, 600_000);

test("the words' coefficients are those that Schubert and Mendl print", () => {
  expect(coefficientsOf(2, 1)([0, 1])).toBeCloseTo(1 / 2, 14);
  expect([0, 1].map((last) => coefficientsOf(2, 2)([0, 1, last]))).toEqual([1 / 24, 1 / 12]);
  // By the three outer stages, outermost first, with A = 0 and B = 1.
  const published = {
    AAA: 4.701334,
    AAB: 5.703819,
    ABA: 4.63891,
    ABB: 7.372057,
    BAA: 9.689668,
    BAB: 9.726162,
    BBA: 17.328153,
    BBB: 28.373434,
  };
  for (const [outer, coefficient] of Object.entries(published)) {
    const word = [0, 1, ...[...outer].reverse().map((letter) => "AB".indexOf(letter))];
    expect(1000 * coefficientsOf(2, 4)(word), outer).toBeCloseTo(coefficient, 5);
  }
});

test("no word of many stages is above the greatest coefficient", () => {
  const byOrder = [4, 6].map((order) => [order, coefficientsOf(9, order), 2 * greatestCoefficient(order)]);
  forSeeds(300, (g) => {
    for (const [order, coefficientOf, greatest] of byOrder)
      expect(coefficientOf([g.int(0, 3), g.int(4, 8), ...g.list(order - 1, () => g.int(0, 8))])).toBeLessThan(greatest);
  });
});

test("column sums grow as less is known of the sector", () => {
  forSeeds(cases(40), (g) => {
    const { formula, sector, states } = randomProblem(g);
    const { qubits, layers } = formula;
    // Real and imaginary groups of one mask can share a stage, which only the matrix tells apart.
    const groups = layers.flat();
    if (new Set(groups.map(({ x }) => x)).size < groups.length) return;
    const [staged, most] = [stagesOf(layers, qubits), mostOccupied(sector, qubits)];
    const [listed, charged] = [columnSums(staged, most, states), columnSums(staged, most)];
    above(listed.offDiagonal, matrixMajorants(groups, states).offDiagonal, "listed");
    above(charged.offDiagonal, listed.offDiagonal, "charged");
    above(charged.diagonal, listed.diagonal, "diagonal");
  });
}, 600_000);

test("any charges give the right states, and no state of them has more than the most occupied", () => {
  forSeeds(cases(100), (g) => {
    const qubits = g.int(1, 8);
    const seeds = g.list(g.int(1, 3), () => g.int(0, 2 ** qubits - 1));
    const sector = g.list(g.int(0, 4), () => {
      const choices = g.pick([[0, 1], [0, -2], [1], [1, -1], [-3, -1, 0, 1, 3]]);
      const charge = { weights: g.list(qubits, () => g.pick(choices)), modulus: g.uniform() < 0.2 ? 2 : undefined };
      return { charge, totals: seeds.map((state) => totalOf(charge, state)) };
    });
    const states = statesIn(sector, qubits);
    expect(statesOf(sector, qubits, 256)).toEqual(states);
    expect(statesOf(sector, qubits, states.length - 1)).toBeUndefined();
    const weights = g.list(qubits, g.uniform);
    for (const holes of [false, true]) {
      const exact = Math.max(...states.map((state) => totalOf({ weights }, holes ? ~state : state)));
      above(mostOccupied(sector, qubits)(weights, holes), exact, "most occupied");
    }
  });
});

test("the species' numbers follow from their sum and difference", () => {
  const sector = [
    { charge: { weights: [1, 1, 1, 1, 1, 1] }, totals: [3] },
    { charge: { weights: [1, -1, 1, -1, 1, -1] }, totals: [-1] },
  ];
  const values = [10, 1, 20, 2, 30, 3];
  expect([false, true].map((holes) => mostOccupied(sector, 6)(values, holes))).toEqual([35, 53]);
});

test("eigenvalues are within their stated error of ml-matrix's, on any scale", () => {
  forSeeds(20, (g) => {
    const [size, scale, filled] = [g.int(1, 14), g.pick([1e-200, 1, 1e200]), g.pick([0.2, 1])];
    const [matrix, real] = [zeroMatrix(size), Matrix.zeros(2 * size, 2 * size)];
    const set = (i, j, re, im) => {
      [matrix.re[i * size + j], matrix.im[i * size + j]] = [scale * re, scale * im];
      real.setSubMatrix(
        [
          [re, -im],
          [im, re],
        ],
        2 * i,
        2 * j,
      );
    };
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) {
        const [re, im] = g.uniform() < filled ? [g.real(), i === j ? 0 : g.real()] : [0, 0];
        set(i, j, re, im);
        set(j, i, re, -im);
      }
    const expected = new EigenvalueDecomposition(real, { assumeSymmetric: true }).realEigenvalues;
    const { values, error } = eigenvalues(matrix);
    for (const [k, value] of values.entries())
      expect(Math.abs(value - scale * expected[2 * k])).toBeLessThanOrEqual(error);
  });
});
