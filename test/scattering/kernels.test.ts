import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { countGates } from "../../src/circuits/costs.js";
import { circuitOf } from "../../src/circuits/hadamard.js";
import { gridCircuits } from "../../src/circuits/split-operator.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { gridLinesOf, gridTrotterMoments } from "../../src/emulator/solvers/grid.js";
import { BandMatrix } from "../../src/numerics/banded.js";
import { distancesOf, momentsOfLines } from "../../src/numerics/moments.js";
import { lowLineSolver } from "../../src/numerics/skyline.js";
import { randomStream } from "../../src/support/random.js";
import { ancillaMean } from "../twins/circuits.js";
import { distance } from "../twins/dense.js";

const random = randomStream(1, "scattering kernels");
const vectorOf = (size) => Float64Array.from({ length: size }, () => random() - 0.5);
const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));
const worst = (a, b) => Math.max(...distancesOf(a, b));

function denseLines(matrix, vector) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const overlap = (k) => eigenvectorMatrix.getColumn(k).reduce((sum, part, i) => sum + part * vector[i], 0);
  return { energy: realEigenvalues, weight: matrix.map((_, k) => overlap(k) ** 2) };
}

test.each([1, 2, 7, 39])("band and skyline solvers agree with a dense one at bandwidth %i", (width) => {
  const size = 40;
  const dense = Array.from({ length: size }, () => new Array(size).fill(0));
  const band = new BandMatrix(size, width);
  for (let i = 0; i < size; i++)
    for (let j = Math.max(0, i - width); j <= i; j++) {
      // A few stiff rows, as near the origin of a graded mesh.
      dense[i][j] = dense[j][i] = random() - 0.5 + (i === j && i < 3 ? 1e5 : 0);
      band.add(i, j, dense[i][j]);
    }
  const vector = unit(vectorOf(size).fill(0, 0, 3));
  const moments = (lines) => momentsOfLines(lines, 0.7, 8);
  const expected = denseLines(dense, vector);
  const { values, rows } = band.spectrum([vector]);
  expect(distance(values, expected.energy)).toBeLessThan(1e-9);
  expect(worst(moments({ energy: values, weight: rows[0].map((x) => x * x) }), moments(expected))).toBeLessThan(1e-9);
  // The first shift is above the lowest eigenvalue, and has to be lowered.
  const skyline = dense.map((row, i) => Float64Array.from(row.slice(Math.max(0, i - width), i + 1)));
  const lines = lowLineSolver(skyline, 0.1)(vector, (each) => moments(each).re, 1e-8);
  expect(worst(moments(lines), moments(expected))).toBeLessThan(1e-7);
});

function gridOf(gridQubits, channelQubits, parity) {
  const size = 2 ** (gridQubits + channelQubits);
  const potential = Array.from({ length: 2 ** channelQubits }, (_, mask) => {
    const values = vectorOf(size);
    return { mask, values: values.map((_, k) => 3 * values[Math.min(k, k ^ (mask << gridQubits))]) };
  });
  return { gridQubits, channelQubits, parity, kineticUnit: 0.11, potential };
}

/** From the sines or cosines themselves. */
function denseOf({ gridQubits, parity, kineticUnit, potential }) {
  const points = 2 ** gridQubits;
  const indices = [...potential[0].values.keys()];
  const wave = (m, j) =>
    (parity < 0 ? Math.sin : Math.cos)((Math.PI * m * (j + 0.5)) / points) * Math.sqrt((m % points ? 2 : 1) / points);
  const kinetic = (i, j) =>
    Array.from({ length: points }, (_, k) => k + (parity < 0 ? 1 : 0)).reduce(
      (sum, m) => sum + kineticUnit * m * m * wave(m, i) * wave(m, j),
      0,
    );
  return indices.map((i) =>
    indices.map(
      (j) =>
        ((i ^ j) < points ? kinetic(i % points, j % points) : 0) +
        ((i ^ j) % points === 0 ? potential[(i ^ j) >> gridQubits].values[i] : 0),
    ),
  );
}

const GRIDS = [
  [4, 0, -1],
  [3, 1, 1],
  [3, 2, -1],
];

test.each(GRIDS)("a grid of %i + %i qubits and parity %i evolves as its dense matrix", (...shape) => {
  const pair = [gridOf(...shape), gridOf(...shape)];
  const source = unit(vectorOf(pair[0].potential[0].values.length));
  const [exact, other] = pair.map((grid) => momentsOfLines(denseLines(denseOf(grid), source), 0.3, 9));
  const found = gridLinesOf(pair, source, 2.7).map((lines) => momentsOfLines(lines, 0.3, 9));
  expect(Math.max(worst(found[0], exact), worst(found[1], other))).toBeLessThan(1e-11);
  for (const order of [2, 4]) {
    const [coarse, fine] = [16, 32].map((steps) =>
      worst(gridTrotterMoments(pair[0], source, order, { timeStep: 0.3, steps, moments: 9 }), exact),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0);
  }
});

test.each(GRIDS)("the gates on %i + %i qubits with parity %i give the emulated moments", (...shape) => {
  const grid = gridOf(...shape);
  const source = unit(vectorOf(grid.potential[0].values.length));
  for (const [order, control, steps] of [
    [2, "controlled", 1],
    [2, "reversal", 4],
    [4, "reversal", 2],
  ]) {
    const tests = gridCircuits(grid, order, control, { timeStep: 0.3, steps })(source);
    const moments = gridTrotterMoments(grid, source, order, { timeStep: 0.3, steps, moments: 3 });
    for (const n of [1, 2, 3])
      for (const part of ["re", "im"])
        expect(Math.abs(ancillaMean(runCircuit(circuitOf(tests, n, part))) - moments[part][n])).toBeLessThan(1e-9);
  }
});

test("the kinetic step's gates grow as the square of the qubits", () => {
  for (const qubits of [5, 8, 11]) {
    const potential = [{ mask: 0, values: new Float64Array(2 ** qubits) }];
    const free = { gridQubits: qubits, channelQubits: 0, parity: -1, kineticUnit: 0.1, potential };
    const { cycle } = gridCircuits(free, 2, "reversal", { timeStep: 1, steps: 2 })(Float64Array.of(1, 0));
    expect(countGates(cycle).twoQubit).toBeLessThan(4 * (qubits + 1) ** 2);
  }
});
