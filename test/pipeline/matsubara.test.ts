import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { toQubits } from "../../src/operators/mapping.js";
import { reconstructCurve } from "../../src/pipeline/response/curve.js";
import { CHANNEL_TABLES } from "../../src/results/channel-tables.js";
import { resolveAtFrequency } from "../../src/spectral/matsubara.js";
import { applyLadders, eigensystem, overlap } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

/** Three modes round a flux, with an interaction. */
const TERMS =
  "0.3 [0^ 0] - 0.6 [1^ 1] + [2^ 2] + 2 [0^ 0 1^ 1] + (-0.8 [0^ 1] + 0.5 [1^ 2] + (0.3+0.4j) [0^ 2] + h.c.)";
const MODES = [0, 2];

/** Each pole with its matrix of weights, from all eigenstates of H − μN. */
function sumLehmann(mu, temperature) {
  const { terms } = toQubits(readOperator(`${TERMS} - ${mu} * ([0^ 0] + [1^ 1] + [2^ 2])`));
  const states = eigensystem(terms, 3);
  const lowest = Math.min(...states.map(({ energy }) => energy));
  const boltzmann = ({ energy }) =>
    temperature ? Math.exp((lowest - energy) / temperature) : Number(energy < lowest + 1e-9);
  const partition = states.reduce((sum, state) => sum + boltzmann(state), 0);
  // Each eigenstate is listed twice, so each pair four times.
  return states.flatMap((a) =>
    states.map((b) => {
      const p = (boltzmann(a) + boltzmann(b)) / (2 * partition);
      const u = MODES.map((mode) => overlap(b.vector, applyLadders([{ mode, creates: true }], a.vector)));
      const weights = u.map((x) => u.map((y) => [p * (x[0] * y[0] + x[1] * y[1]), p * (x[0] * y[1] - x[1] * y[0])]));
      return { energy: b.energy - a.energy, weights };
    }),
  );
}

const greenAt = (poles, x, y, i, j) =>
  poles.reduce(
    ([a, b], { energy, weights }) => {
      const [[re, im], size] = [weights[i][j], (x - energy) ** 2 + y ** 2];
      return [a + (re * (x - energy) + im * y) / size, b + (im * (x - energy) - re * y) / size];
    },
    [0, 0],
  );
const ELEMENTS = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
];
const distance = ({ re, im }, k, exact) =>
  Math.max(...ELEMENTS.flatMap(([i, j]) => [re[k][i][j] - exact(i, j)[0], im[k][i][j] - exact(i, j)[1]]).map(Math.abs));

const study = (mu, state, target, rest = {}) => ({
  hamiltonian: { terms: TERMS, chemicalPotential: mu },
  state,
  excitation: { operator: "green", modes: MODES },
  target: { window: [-5, 5], resolution: 0.6, error: 0.002, points: 21, ...target },
  evolution: { method: "exact" },
  ...rest,
});

test("the bound holds for signed lines, at any period and frequency", () => {
  forSeeds(runs(200, 3000), (g) => {
    const lines = Array.from({ length: 4 }, () => [12 * g.uniform() - 4, g.pick([0.25, -0.25])]);
    const [timeStep, frequency] = [0.05 * 40 ** g.uniform(), 0.05 * 2000 ** g.uniform()];
    const total = (f) => lines.reduce((sum, [energy, weight]) => sum + f(energy, weight), 0);
    const times = Array.from({ length: g.int(2, 300) }, (_, n) => n * timeStep);
    const moments = {
      re: times.map((t) => total((e, w) => w * Math.cos(e * t))),
      im: times.map((t) => total((e, w) => -w * Math.sin(e * t))),
    };
    const centre = total((e) => e / 4);
    const spectrum = {
      moments,
      energySum: total((e, w) => e * w),
      centre,
      spread: total((e) => (e - centre) ** 2 / 4),
      range: [-4, 8],
    };
    const { re, im, bound } = resolveAtFrequency(spectrum, timeStep, frequency);
    const exact = [(e) => -e, () => -frequency].map((part) =>
      total((e, w) => (w * part(e)) / (e ** 2 + frequency ** 2)),
    );
    expect(Math.hypot(re - exact[0], im - exact[1])).toBeLessThanOrEqual(bound.period + bound.truncation);
  });
});

test("G is the grand-canonical Lehmann sum within its band, on the real axis and on Matsubara frequencies", () => {
  forSeeds(runs(1, 8), (g) => {
    const [mu, temperature] = [1.5 * g.uniform(), 0.2 + g.uniform()];
    const rest = { seed: g.int(0, 1000), evolution: { method: g.pick(["exact", "trotter"]) } };
    const { matsubara, green } = runStudy(study(mu, { temperature }, { matsubara: { count: 200 } }, rest));
    const poles = sumLehmann(mu, temperature);
    for (const [n, at] of matsubara.frequency.entries()) {
      expect(at).toBeCloseTo((2 * n + 1) * Math.PI * temperature, 9);
      expect(distance(matsubara, n, (i, j) => greenAt(poles, 0, at, i, j))).toBeLessThan(matsubara.band[n]);
      expect(matsubara.band[n] * at).toBeLessThan(0.05);
    }
    for (const [k, at] of green.energy.entries())
      expect(distance(green, k, (i, j) => greenAt(poles, at, 0.6, i, j))).toBeLessThan(green.band);
  });
});

test("the Hubbard atom at half filling has Σ = U/2 + U²/(4iω)", () => {
  const { matsubara, warningCodes } = runStudy({
    ...study(0, { temperature: 0.3 }, { matsubara: { count: 3 } }),
    hamiltonian: { model: "hubbard", shape: [1], u: 4, chemicalPotential: 2 },
    excitation: { operator: "green", modes: [0] },
  });
  const { re, im, band } = matsubara.selfEnergy;
  expect(warningCodes).toEqual([]);
  for (const [n, at] of matsubara.frequency.entries()) {
    expect(Math.hypot(re[n][0][0] - 2, im[n][0][0] + 4 / at)).toBeLessThan(band[n]);
    expect(band[n]).toBeLessThan(0.3);
  }
});

test("a stored ground-state run gives its poles, their matrices, and G at a fictitious β", () => {
  const poles = sumLehmann(0.4, 0);
  forSeeds(runs(1, 6), (g) => {
    const run = runStudy(study(0.4, undefined, { resolution: 0.2, error: 0.001 }, { seed: g.int(0, 1000) }));
    const result = reconstructCurve(run, { lines: true, matsubara: { count: 4, beta: 100 } });
    const found = result.poles;
    expect(found.energy.length).toBeGreaterThan(2);
    const table = found.energy.map((energy, k) => ({
      energy,
      weights: found.re[k].map((row, i) => row.map((re, j) => [re, found.im[k][i][j]])),
    }));
    for (const [k, { energy }] of table.entries()) {
      const near = poles.filter((pole) => Math.abs(pole.energy - energy) < 5 * found.energyError[k]);
      const exact = (i, j) => [0, 1].map((part) => near.reduce((sum, { weights }) => sum + weights[i][j][part], 0));
      const error = Math.max(...found.error[k].flat());
      expect(distance(found, k, exact)).toBeLessThan(4 * error);
      expect(error).toBeLessThan(0.02);
    }
    for (const at of result.green.energy)
      for (const [i, j] of ELEMENTS)
        for (const part of [0, 1])
          expect(Math.abs(greenAt(table, at, 0.2, i, j)[part] - greenAt(poles, at, 0.2, i, j)[part])).toBeLessThan(
            found.band,
          );
    expect(result.warningCodes).toContain("matsubara-below-resolution");
    for (const [n, at] of result.matsubara.frequency.entries())
      expect(distance(result.matsubara, n, (i, j) => greenAt(poles, 0, at, i, j))).toBeLessThan(
        result.matsubara.band[n],
      );
    expect(CHANNEL_TABLES["poles.csv"](result)().trim().split("\n")).toHaveLength(1 + 4 * table.length);
  });
});

test("a fixed particle number is named, and what has no Matsubara frequencies is refused", () => {
  const warm = study(0, { temperature: 1 }, { matsubara: { count: 2 } });
  expect(runStudy({ ...warm, hamiltonian: { terms: TERMS, particles: 1 } }).warningCodes).toContain(
    "canonical-matsubara",
  );
  for (const [change, message] of [
    [{ state: undefined }, /fictitious/],
    [{ target: { matsubara: { count: 2, beta: 3 } } }, /not 1\/state.temperature/],
    [{ excitation: { terms: "[0^]" } }, /needs a Green's function/],
    [{ plan: { basis: "chebyshev" } }, /fourier/],
    [{ hamiltonian: { terms: "Z0 Z2", chemicalPotential: 1 } }, /ladder operators/],
  ])
    expect(() => runStudy({ ...warm, ...change })).toThrow(message);
});
