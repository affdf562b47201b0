import { expect, test } from "vitest";
import { planStudy, reconstruct, runStudy } from "../../src/api/entry.js";
import { chebyshevSeries } from "../../src/spectral/chebyshev.js";
import { gaussianKernel } from "../../src/spectral/kernel.js";
import { evenlySpaced } from "../../src/support/numbers.js";
import { distance, gaussianCurve } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const widthOf = (resolution) => resolution / Math.sqrt(2 * Math.log(100));
const lorentzianCurve = (lines, width) => (at) =>
  lines.reduce((sum, [energy, weight]) => sum + (weight * width) / Math.PI / ((at - energy) ** 2 + width ** 2), 0);
const randomLines = (g) =>
  g.list(g.int(1, 12), (k) => [k === 3 ? 60 * g.real() : 5 + 5 * g.real(), k === 3 ? 0.02 : g.uniform()]);
const spectrumOf = (lines) => ({ hamiltonian: { model: "spectrum", lines } });

test.each([
  ["gaussian", "fourier"],
  ["lorentzian", "fourier"],
  ["gaussian", "chebyshev"],
])("the %s curve from %s moments is within its band of the closed form, term by term", (kernel, basis) => {
  forSeeds(runs(8, 20), (g) => {
    const lines = randomLines(g);
    const resolution = 0.5 + g.uniform();
    const target = { kernel, resolution, window: [0, 10], error: g.pick([1e-2, 1e-4]), confidence: 0.9999 };
    const { spectrum, budget, measured } = runStudy({
      ...spectrumOf(lines),
      target,
      plan: { basis, energyMoments: g.int(0, 16) },
      shots: g.pick(["auto", "exact"]),
    });
    const exact = spectrum.energy.map(
      kernel === "gaussian" ? gaussianCurve(lines, widthOf(resolution)) : lorentzianCurve(lines, resolution),
    );
    expect(budget.met).toBe(true);
    expect(distance(spectrum.value, exact)).toBeLessThanOrEqual(spectrum.band + 1e-12);
    expect(distance(spectrum.exact, exact)).toBeLessThan(1e-7);
    for (const term of ["period", "truncation", "evolution", "shots"])
      expect(measured[term], term).toBeLessThanOrEqual(budget[term] + 1e-7);
  });
});

test("the budget's terms are the formulas of the method", () => {
  const { plan, budget, target } = planStudy({
    prior: { range: [0, 50], mean: 8, sigma: 3 },
    target: { window: [0, 20], resolution: 2, scale: 0.7, points: 77, confidence: 0.9 },
  });
  const damping = (n) => Math.exp(-((n * plan.timeStep * widthOf(2)) ** 2) / 2);
  const sumOver = (from, to, term) => evenlySpaced(from, to, to - from + 1).reduce((sum, n) => sum + term(n), 0);
  const unit = (2 * target.scale) / plan.period;
  expect(budget.truncation / (unit * sumOver(plan.moments + 1, 5000, damping))).toBeCloseTo(1, 10);
  expect(budget.shots).toBeCloseTo(
    unit *
      Math.sqrt(
        2 * Math.log((2 * 77) / 0.1) * sumOver(1, plan.moments, (n) => damping(n) ** 2 / plan.shotsPerCircuit[n]),
      ),
    14,
  );
  expect(plan.shots).toBe(2 * sumOver(1, plan.moments, (n) => plan.shotsPerCircuit[n]));
});

test("the Chebyshev bounds hold for single lines anywhere, at the ends of the walk too", () => {
  let closest = 0;
  forSeeds(runs(20, 40), (g) => {
    const kernel = gaussianKernel(0.05 + 0.5 * g.uniform(), 0.01);
    const from = 1.3 * g.real();
    const window = [from, from + 0.4 * g.uniform()];
    const expansion = chebyshevSeries(kernel, { centre: 0, norm: 1 }).expansion(g.int(3, 80));
    const energies = evenlySpaced(...window, 9);
    for (const line of [-1, 1, ...energies.filter((at) => Math.abs(at) <= 1)]) {
      const series = expansion.series(expansion.exactMoments({ energy: [line], weight: [1] }));
      const error = distance(
        energies.map(series.at),
        energies.map((at) => kernel.value(at - line)),
      );
      expect(error).toBeLessThanOrEqual(expansion.truncationError(window) + 1e-12);
      closest = Math.max(closest, error / (expansion.truncationError(window) + 1e-9));
    }
    const n = g.int(1, expansion.moments);
    const curve = (size) =>
      energies.map(expansion.series({ re: g.list(expansion.moments + 1, (k) => (k === n ? size : 0)) }).at);
    expect(distance(curve(1), curve(0))).toBeLessThanOrEqual(expansion.sensitivities(window)[n] + 1e-12);
  });
  expect(closest).toBeGreaterThan(0.3);
});

test("the walk is at the Pauli 1-norm, and the plan counts its steps", () => {
  const { plan, comparison } = planStudy({
    hamiltonian: { model: "heisenberg", sites: 6 },
    excitation: { terms: "1 [Z2]" },
    plan: { basis: "chebyshev" },
  });
  expect(plan.walk.norm).toBe(15);
  expect(comparison.at(-1)).toMatchObject({
    name: "chebyshev",
    circuits: plan.moments,
    walkSteps: plan.shotsPerCircuit.reduce((sum, shots, n) => sum + Math.ceil(n / 2) * shots),
  });
  expect(comparison.map(({ name }) => name)).toContain("certified, K = 2");
});

test("each bin's strength lies within its bounds, for lines on the edges too", () => {
  forSeeds(runs(8, 24), (g) => {
    const bins = [0, 2.5, 5, 9, 13];
    const lines = [...randomLines(g), [g.pick([2.5 + 1e-6, 5 - 1e-6]), 0.05]];
    const [kernel, basis] = g.pick([
      ["gaussian", "fourier"],
      ["lorentzian", "fourier"],
      ["gaussian", "chebyshev"],
    ]);
    const { histogram } = runStudy({
      ...spectrumOf(lines),
      target: { kernel, window: [1, 8], resolution: 0.2, error: 0.002, bins, confidence: 0.9999 },
      plan: { basis, split: "equal" },
    });
    const within = (from, to) =>
      lines.reduce((sum, [energy, weight]) => sum + (energy >= from && energy <= to ? weight : 0), 0);
    for (const [k, from] of bins.slice(0, -1).entries()) {
      const to = bins[k + 1];
      expect(histogram.lower[k] <= within(from, to) && within(from, to) <= histogram.upper[k]).toBe(true);
      const unsure = within(from - 0.4, to + 0.4) - within(from + 0.4, to - 0.4);
      if (kernel === "gaussian")
        expect(histogram.upper[k] - histogram.lower[k]).toBeLessThan(unsure + 0.15 * within(-99, 99));
    }
  });
});

test("integrals give the sum rules and the polarizability within their errors", () => {
  const integrals = [{ weight: 1 }, { weight: "E" }, { weight: "2/E", range: [2, 12] }];
  const study = {
    ...spectrumOf([
      [5, 2],
      [8, 1],
    ]),
    target: { window: [0, 12], resolution: 0.6, error: 1e-4, integrals },
  };
  const inverse = (energy) => (2 / energy) * (1 + (widthOf(0.6) / energy) ** 2);
  const found = runStudy(study).integrals;
  for (const [k, exact] of [3, 18, 2 * inverse(5) + inverse(8)].entries()) {
    expect(Math.abs(found[k].value - exact)).toBeLessThan(found[k].error);
    expect(found[k].error).toBeLessThan(0.003 * exact);
  }
  const weighted = (weight) => () => runStudy({ ...study, target: { ...study.target, integrals: [{ weight }] } });
  expect(weighted("1/E")).toThrow(/integrals\[0\].*E = 0/);
  expect(weighted("1/(E - 3.0001)^2")).toThrow(/singular/);
  expect(weighted("import('fs')")).toThrow(/only \+ - \* \//);
});

test("a stored result takes another kernel, resolution or binning, with an honest new budget", () => {
  const lines = [
    [3, 1],
    [7, 0.5],
  ];
  const stored = JSON.parse(
    JSON.stringify(runStudy({ ...spectrumOf(lines), target: { window: [0, 10], resolution: 1 } })),
  );
  const curves = [
    [{ resolution: 2 }, gaussianCurve(lines, widthOf(2))],
    [{ resolution: 0.3 }, gaussianCurve(lines, widthOf(0.3))],
    [{ kernel: "lorentzian" }, lorentzianCurve(lines, 1)],
    [{ window: [0, 40] }, gaussianCurve(lines, widthOf(1))],
  ];
  const met = curves.map(([changes, curve]) => {
    const { spectrum, budget, moments, warnings } = reconstruct(stored, changes);
    expect(moments).toEqual(stored.moments);
    expect(distance(spectrum.value, spectrum.energy.map(curve))).toBeLessThan(spectrum.band);
    expect(warnings.some((warning) => warning.includes("missed"))).toBe(!budget.met);
    return budget.met;
  });
  expect(met.slice(1)).toEqual([false, false, false]);
  expect(reconstruct(stored, { bins: [1, 5, 9] }).histogram.lower[0]).toBeGreaterThan(0.9);
});
