import { expect, test } from "vitest";
import { planStudy, runStudy } from "../../src/api/entry.js";
import { presetLines } from "../../src/models/spectrum.js";
import { gaussianKernel, lorentzianKernel } from "../../src/spectral/kernel.js";
import { knowledgeOf } from "../../src/spectral/prior.js";
import { replicaBound, shortestPeriod } from "../../src/spectral/replicas.js";
import { tailsOf } from "../../src/spectral/tails.js";
import { evenlySpaced } from "../../src/support/numbers.js";
import { forSeeds, runs } from "../twins/random.js";
import { maximise } from "../twins/simplex.js";

function priorOf(lines, range, count) {
  const moment = (order, centre) =>
    lines.reduce((sum, [energy, weight]) => sum + weight * (energy - centre) ** order, 0);
  const mean = moment(1, 0);
  return {
    range,
    mean,
    sigma: Math.sqrt(moment(2, mean)),
    centralMoments: Array.from({ length: count - 2 }, (_, k) => moment(k + 3, mean)),
  };
}

/** The most of `gain` that any spectrum on a fine grid in [−1, 1] with the first `count` moments of `lines` can collect. */
function worstCase(lines, count, gain, extra) {
  const grid = [
    ...lines.map(([energy]) => energy),
    ...evenlySpaced(-1, 1, 301),
    ...extra.filter((energy) => Math.abs(energy) <= 1),
  ];
  const rows = Array.from({ length: count + 1 }, (_, n) => grid.map((energy) => Math.cos(n * Math.acos(energy))));
  const wanted = rows.map((row) => lines.reduce((sum, [, weight], k) => sum + weight * row[k], 0));
  const gains = grid.map(gain);
  const weights = maximise(gains, rows, wanted);
  const total = (values) => values.reduce((sum, value, k) => sum + value * weights[k], 0);
  for (const [n, row] of rows.entries()) expect(total(row)).toBeCloseTo(wanted[n], 7);
  return total(gains);
}

function randomLines(g) {
  const [centre, spread] = [0.9 * g.real(), 0.1 + 0.4 * g.uniform()];
  const lines = g.list(30, (k) =>
    k < 26 ? [Math.max(-1, Math.min(1, centre + spread * g.real())), g.uniform()] : [g.real(), 0.03 * g.uniform()],
  );
  const total = lines.reduce((sum, [, weight]) => sum + weight, 0);
  return lines.map(([energy, weight]) => [energy, weight / total]);
}

test("no spectrum with the given moments has a heavier tail than the bound, and one comes close", () => {
  forSeeds(runs(40, 120), (g) => {
    const lines = randomLines(g);
    const [count, edge] = [g.int(1, 9), 0.98 * g.real()];
    const tails = tailsOf(knowledgeOf(priorOf(lines, [-1, 1], 10)), count);
    const worst = worstCase(lines, count, (energy) => Number(energy >= edge), [edge]);
    expect(worst).toBeLessThanOrEqual(tails.outside(-9, edge) + 1e-7);
    expect(tails.outside(-9, edge)).toBeLessThan(1.05 * worst + 1e-4);
  });
});

test("the search for the worst spectrum with the given moments never beats the certified period", () => {
  let closest = 0;
  forSeeds(runs(15, 100), (g) => {
    const lines = randomLines(g);
    const count = g.pick([0, 1, 2, 2, 3, 4, 6, 8]);
    const prior = priorOf(lines, [-1, 1], 8);
    const kernel = g.pick([
      gaussianKernel(0.01 + 0.1 * g.uniform(), 0.01),
      lorentzianKernel(0.01 + 0.03 * g.uniform()),
    ]);
    const window = [prior.mean - 0.3 * g.uniform(), prior.mean + 0.3 * g.uniform()];
    const tails = tailsOf(knowledgeOf(prior), count);
    const allowed = kernel.value(0) * 10 ** (-0.7 - 2 * g.uniform());
    const period = shortestPeriod(kernel, window, tails, allowed);
    expect(replicaBound(kernel, period, window, tails)).toBeLessThanOrEqual(allowed);
    for (const at of [...window, prior.mean]) {
      const replicas = (energy) =>
        g
          .list(200, (k) => kernel.value(at - energy + (k + 1) * period) + kernel.value(at - energy - (k + 1) * period))
          .reduce((a, b) => a + b);
      const peaks = [-1, 1].flatMap((side) =>
        evenlySpaced(-3, 1, 30).map((offset) => at + side * (period + offset * kernel.width)),
      );
      const worst = worstCase(lines, count, replicas, peaks);
      expect(worst).toBeLessThanOrEqual(allowed * (1 + 1e-6));
      closest = Math.max(closest, worst / allowed);
    }
  });
  expect(closest).toBeGreaterThan(0.95);
});

const budget = { period: 0.01, truncation: 0.01, evolution: 0.01, shots: 0.01 };
const model = { window: [-1, -0.8], resolution: 0.02, scale: 2 / 512, budget };
const dipole = {
  prior: { range: [0, 15975], mean: 20, sigma: 22 },
  target: { window: [0, 100], resolution: 1, budget },
};
const quasiElastic = {
  prior: { range: [0, 15975], mean: 85.2, sigma: 250 },
  target: { window: [0, 400], resolution: 1, budget },
};
const [a, b] = ["A", "B"].map((preset) => ({ prior: priorOf(presetLines(preset), [-1, 1], 8), target: model }));
const count = (study, rule, energyMoments) => planStudy({ ...study, plan: { rule, energyMoments } }).plan.moments;

test.each([
  ["model A", a, [218, 43], { 0: 99, 2: 12, 8: 9 }],
  ["model B", b, [218, 57], { 0: 99, 2: 20, 8: 12 }],
  ["the calcium dipole", dipole, [42374, 527], { 0: 20383, 2: 333 }],
  ["the calcium quasi-elastic response", quasiElastic, [42374, 2381], { 0: 20383, 2: 3604 }],
])(
  "%s needs the published counts, and within one moment or 3%% of the linear programme's",
  (_, study, published, best) => {
    expect([0, 2].map((known) => count(study, "published", known))).toEqual(published);
    for (const [known, least] of Object.entries(best))
      expect(Math.abs(count(study, "certified", Number(known)) - least)).toBeLessThanOrEqual(Math.max(1, 0.03 * least));
  },
);

test("more energy moments never cost more, from a prior or from the source", () => {
  for (const study of [
    { hamiltonian: { model: "spectrum", preset: "B" }, target: model, evolution: { method: "exact" } },
    { prior: priorOf(presetLines("A"), [-1, 1], 16), target: model },
  ]) {
    const periods = Array.from(
      { length: 17 },
      (_, energyMoments) => planStudy({ ...study, plan: { energyMoments } }).plan.period,
    );
    for (let k = 1; k <= 16; k++) expect(periods[k]).toBeLessThanOrEqual(periods[k - 1] * 1.0001);
    expect(periods[16]).toBeLessThan(0.8 * periods[2]);
  }
});

test("the published period fails on two lines, and its budget says so", () => {
  const study = {
    hamiltonian: {
      model: "spectrum",
      lines: [
        [17.28694, 0.98502],
        [198.39633, 0.01498],
      ],
    },
    target: dipole.target,
    shots: "exact",
  };
  const published = runStudy({ ...study, plan: { rule: "published" } });
  expect(published.plan.period).toBeCloseTo(198.4, 1);
  expect(published.measured.period).toBeCloseTo(0.018, 3);
  expect(published.budget.period).toBeGreaterThanOrEqual(published.measured.period);
  expect(published.warnings.join()).toMatch(/does not support the published/);
  expect(runStudy(study).measured.period).toBeLessThan(0.01);
});

test.each([
  [{ range: [0, 10], mean: 1, sigma: 8 }, /sigma is 8.*between 0 and 3/],
  [{ range: [0, 10], mean: 11 }, /mean is 11, outside/],
  [{ range: [10, 0] }, /must rise/],
  [{ range: [0, 10], sigma: 1 }, /needs prior.mean/],
  [{ range: [-10, 10], mean: 0, sigma: 1, centralMoments: [0, 0.5] }, /order 4/],
  [{ range: [-2, 2], mean: 0, sigma: 1, centralMoments: [0, 5] }, /in \[-2, 2\].*order 4/],
  [{ range: [-2, 2], mean: 0, sigma: 1, centralMoments: [1.6] }, /order 3/],
  [{ mean: 0, sigma: 1 }, /range is needed/],
])("the impossible prior %j is refused", (prior, message) => {
  expect(() => planStudy({ prior })).toThrow(message);
});
