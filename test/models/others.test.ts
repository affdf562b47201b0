import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { distance, gaussianCurve } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";
import { MATRIX } from "../twins/samples.js";

test.each([
  [{ model: "triton" }, -4.842975, 6],
  [{ model: "deuteron", basis: 2 }, -1.749, 3],
  [{ model: "deuteron", basis: 3 }, -2.046, 3],
  [{ model: "hypercentral", basis: 150 }, -3.492628451703556, 10],
  [{ model: "hubbard", shape: [2], u: 3, up: 1, down: 1, periodic: true }, (3 - 5) / 2, 12],
  [{ model: "hubbard", shape: [3, 3], u: 0, up: 1, down: 2, periodic: true }, -4 - 4 - 1, 10],
  [{ model: "heisenberg", sites: 4, periodic: true }, -8, 12],
  [{ model: "heisenberg", sites: 2, field: 5 }, -9, 12],
])("%j has its published or closed-form ground energy", (hamiltonian, energy, digits) => {
  expect(inspectStudy({ hamiltonian }).groundEnergy).toBeCloseTo(energy, digits);
});

test("the model spectra have the moments of Hartse and Roggero's Eq. 39, to its digits", () => {
  const [a, b] = ["A", "B"].map((preset) => inspectStudy({ hamiltonian: { model: "spectrum", preset } }));
  expect(distance([a.mean, a.sigma, b.mean, b.sigma], [-0.911, 0.031, -0.907, 0.067])).toBeLessThan(1e-3);
});

test("the hypercentral source has the radius of Table 1 of Efros, Leidemann and Shalamova", () => {
  expect(Math.sqrt(inspectStudy({ hamiltonian: { model: "hypercentral", basis: 150 } }).strength)).toBeCloseTo(
    3.18326851163143,
    9,
  );
});

test("a matrix of any size gives its own lines and no others, in either code", () => {
  forSeeds(runs(4, 16), (g) => {
    const size = g.int(2, 11);
    const half = g.list(size, () => g.list(size, g.real));
    const matrix = half.map((row, i) => row.map((value, j) => value + half[j][i] + (i === j ? 9 : 0)));
    const source = g.list(size, g.real);
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix);
    const lines = realEigenvalues.map((energy, k) => [
      energy,
      eigenvectorMatrix.getColumn(k).reduce((sum, v, i) => sum + v * source[i], 0) ** 2,
    ]);
    const files = { "h.csv": matrix.join("\n"), "v.txt": source.join("\n") };
    const hamiltonian = { file: "h.csv", encoding: g.pick(["binary", "gray"]) };
    const { spectrum, qubits } = runStudy(
      {
        hamiltonian: { ...hamiltonian, source: g.pick(["v.txt", source]) },
        target: { window: [-1, 16], resolution: 1, confidence: 0.9999 },
      },
      { files },
    );
    expect(qubits).toBe(Math.ceil(Math.log2(size)));
    expect(
      distance(spectrum.value, spectrum.energy.map(gaussianCurve(lines, 1 / Math.sqrt(2 * Math.log(100))))),
    ).toBeLessThan(spectrum.band);
    expect(inspectStudy({ hamiltonian }, { files }).groundEnergy).toBeCloseTo(realEigenvalues[0], 10);
  });
});

test("a matrix that is not Hermitian, a source of the wrong length and weight in the padding are refused", () => {
  const inspect =
    (study, text = MATRIX) =>
    () =>
      inspectStudy(study, { files: { m: text } });
  expect(inspect({ hamiltonian: { file: "m" } }, "1,2\n3,4")).toThrow(/not Hermitian: row 2, column 1/);
  expect(inspect({ hamiltonian: { file: "m" } }, "1,2,3\n2,4,5")).toThrow(/square/);
  expect(inspect({ hamiltonian: { file: "m", source: [1, 0] } })).toThrow(/3 entries/);
  expect(inspect({ hamiltonian: { file: "m" }, excitation: { terms: "1 [X1]" } })).toThrow(/padding/);
  expect(inspect({ hamiltonian: { file: "m" }, excitation: { file: "m" } })().mean).toBeCloseTo(0, 10);
});
