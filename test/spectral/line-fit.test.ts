import { describe, expect, test } from "vitest";
import { sampleMoments } from "../../src/noise/sampling.js";
import { fitLines } from "../../src/spectral/line-fit/fit.js";
import { sum } from "../../src/support/numbers.js";
import { runs } from "../twins/random.js";

const MORE = runs(1, 10);
const TIME_STEP = 0.3;
const seeds = (count) => Array.from({ length: count * MORE }, (_, seed) => seed);
const rms = (values) => Math.sqrt(sum(values.map((value) => value ** 2)) / values.length);

function momentsOf(spectrum, last) {
  const part = (wave) =>
    Array.from({ length: last + 1 }, (_, n) => sum(spectrum.map(([at, weight]) => weight * wave(-n * TIME_STEP * at))));
  return { re: part(Math.cos), im: part(Math.sin) };
}

/** Shots that fall as a plan's do, from `first` on m₁ to a two-thousandth of that, and at least one. */
const shotsOf = (first, last) =>
  Array.from({ length: last + 1 }, (_, n) => n && Math.ceil(first * Math.exp(-7.6 * (n / last) ** 2)));

function fit(
  spectrum,
  { first, last = 40, seed = 0, shots = shotsOf(first, last), lost = [], evolution = [], ...rest },
) {
  const { re, im } = sampleMoments(momentsOf(spectrum, last), shots, seed);
  const kept = (values) => values.map((value, n) => (lost.includes(n) ? 0 : value));
  return fitLines(
    { re: kept(re), im: kept(im) },
    {
      uncertainty: { shots: kept(shots), evolution, lost },
      timeStep: TIME_STEP,
      window: [-1, 19],
      knowledge: { range: [0, 18], recurrence: [] },
      strength: 1,
      ...rest,
    },
  );
}

const band = (from, to, weight) =>
  Array.from({ length: 200 }, (_, k) => [from + ((to - from) * (k + 0.5)) / 200, weight / 200]);

const pullsOf = (line, [energy, weight]) => [
  (line.energy - energy) / line.energyError,
  (line.weight - weight) / line.weightError,
];

function expectLines(lines, truth) {
  expect(lines).toHaveLength(truth.length);
  for (const pull of truth.flatMap((each, k) => pullsOf(lines[k], each))) expect(Math.abs(pull)).toBeLessThan(4);
}

// biome-ignore format: one spectrum a row
const SPECTRA = {
  close: [[1, 0.5], [1.4, 0.3], [4, 0.2]],
  dominant: [[2, 0.9], [4.4, 0.04], [9.9, 0.06]],
  pair: [[2, 0.6], [7, 0.4]],
  crowded: [[1, 0.4], [1.4, 0.3], [1.8, 0.2], [4, 0.1]],
};

describe("the pulls have unit variance", () => {
  test.each([
    ["close", { first: 2e6 }],
    ["crowded", { first: 2e6 }],
    ["dominant", { first: 2e4 }],
    ["pair", { first: 40 }],
    ["pair", { shots: Array(41).fill(30).with(0, 0), lost: [5, 6, 37, 38, 39, 40] }],
  ])("%s %#", (name, options) => {
    const truth = SPECTRA[name];
    const fits = seeds(120).map((seed) => fit(truth, { ...options, seed }).lines);
    const complete = fits.filter((lines) => lines.length === truth.length);
    expect(complete.length).toBeGreaterThan(0.97 * fits.length);
    for (const part of [0, 1]) {
      const pulls = complete.flatMap((lines) => truth.map((each, k) => pullsOf(lines[k], each)[part]));
      expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.15);
      expect(Math.abs(sum(pulls) / pulls.length)).toBeLessThan(0.25);
    }
  });
});

test("a lone line's energy reaches the Cramér-Rao bound of binomial shots", () => {
  const shots = shotsOf(1e6, 40);
  // Each part of exp(−iEt) carries the Fisher information shots · t², whatever its value.
  const information = sum(shots.map((count, n) => 2 * count * (n * TIME_STEP) ** 2));
  const [line] = fit([[3.3, 1]], { shots }).lines;
  expect(line.energyError * Math.sqrt(information)).toBeCloseTo(1, 1);
});

test("exact moments give the lines, even one beside a continuum", () => {
  const { lines } = fit(SPECTRA.crowded, { first: 0 });
  expectLines(lines, SPECTRA.crowded);
  expect(Math.max(...lines.map((line) => line.energyError))).toBeLessThan(1e-4);
  const beside = fit([[1, 0.2], ...band(3, 9, 0.8)], { first: 0, last: 30 });
  expectLines(beside.lines, [[1, 0.2]]);
  expect(beside.lineFit.unresolved).toBeCloseTo(0.8, 4);
});

test.each([
  [200, 2, 14, 15],
  [2e4, 5, 9, 6],
  [2e4, 5, 6, 20],
  [2e6, 5, 6, 20],
])("a continuum has no lines, with %d shots from %d to %d", (first, from, to, count) => {
  for (const seed of seeds(count)) {
    const { lines, lineFit } = fit(band(from, to, 1), { first, seed });
    expect(lines).toEqual([]);
    expect(lineFit.unresolved).toBe(1);
    // In a few seeds of a hundred, shot noise adds a stretch where there is no strength. The first have none.
    if (seed >= count) continue;
    expect(lineFit.stretches[0][0]).toBeGreaterThan(from - 1);
    expect(lineFit.stretches.at(-1)[1]).toBeLessThan(to + 1);
  }
});

test("a line on a continuum has an error that covers what it absorbs", () => {
  const spectrum = [[8, 0.6], ...band(5, 11, 0.4)];
  const fits = seeds(6).map((seed) => fit(spectrum, { first: 2e4, seed }).lines);
  const found = fits.filter((lines) => lines.length > 0);
  expect(found.length).toBeGreaterThan(fits.length / 2);
  for (const lines of found) expectLines(lines, [[8, 0.6]]);
});

test.each([2e4, 0])("a doublet that %d shots do not resolve is one line, whose width limit holds it", (first) => {
  const doublet = [2.99, 3.01].map((energy) => [energy, 0.3]);
  const { lines } = fit([...doublet, [8, 0.4]], { first });
  expectLines(lines, [
    [3, 0.6],
    [8, 0.4],
  ]);
  expect(lines[0].widthLimit).toBeGreaterThan(0.01);
  expect(lines[0].widthLimit).toBeLessThan(0.06);
});

test("lines outside the window are fitted and not reported, and an image is not taken for a line", () => {
  const { lines, lineFit } = fit(SPECTRA.close, { first: 2e6, window: [0, 1.2], strength: 10 });
  expectLines(lines, [[1, 5]]);
  expect(lineFit.unresolved).toBeCloseTo(5, 1);
  // The period is 20.9, so 30 shows at 9.1. The variance cannot put the stronger line a period away.
  const mean = 0.98 * 2 + 0.02 * 30;
  const knowledge = { range: [2, 30], recurrence: [mean, 0.98 * 4 + 0.02 * 900 - mean ** 2] };
  const aliased = fit(
    [
      [2, 0.98],
      [30, 0.02],
    ],
    { first: 2e6, knowledge },
  );
  expectLines(aliased.lines, [[2, 0.98]]);
  expect(aliased.lineFit.ambiguous).toBe(1);
});

test("a known error of the moments is reported as a shift, and its bound covers that", () => {
  const moved = [
    [2.01, 0.59],
    [7, 0.41],
  ];
  const [exact, evolved] = [SPECTRA.pair, moved].map((spectrum) => momentsOf(spectrum, 40));
  const [re, im] = ["re", "im"].map((part) => evolved[part].map((value, n) => value - exact[part][n]));
  const measured = fit(moved, { first: 2e6, evolutionError: { re, im } }).lines;
  expect(measured[0].evolutionShift.energy).toBeCloseTo(0.01, 4);
  expect(measured[0].evolutionShift.weight).toBeCloseTo(-0.01, 4);
  expectLines(measured, SPECTRA.pair);
  const bounded = fit(moved, { first: 2e6, evolution: re.map((part, n) => Math.hypot(part, im[n])) }).lines;
  expect(bounded[0].evolutionShift.energy).toBeGreaterThan(0.0099);
  expect(bounded[0].evolutionShift.energy).toBeLessThan(0.02);
  expectLines(bounded, SPECTRA.pair);
});

test("a level that the product formula splits is one line", () => {
  const split = [
    [1.97, 0.3],
    [2.05, 0.3],
    [7, 0.4],
  ];
  const [exact, evolved] = [SPECTRA.pair, split].map((spectrum) => momentsOf(spectrum, 40));
  const [re, im] = ["re", "im"].map((part) => evolved[part].map((value, n) => value - exact[part][n]));
  expect(fit(split, { first: 0 }).lines).toHaveLength(3);
  const { lines } = fit(split, { first: 0, evolutionError: { re, im } });
  expectLines(lines, SPECTRA.pair);
  expect(lines[0].weightError).toBeLessThan(1e-4);
  expect(lines[0].widthLimit).toBeCloseTo(0.04, 3);
});

test("thousands of moments give lines a hundredth apart", () => {
  const comb = Array.from({ length: 12 }, (_, k) => [1 + 1.5 * (k >> 1) + 0.01 * (k % 2), 1 / 12]);
  expectLines(fit(comb, { first: 1000, last: 2000 }).lines, comb);
});

test("moments that are all lost give nothing", () => {
  const { lines, lineFit } = fit(SPECTRA.pair, { first: 100, last: 3, lost: [1, 2, 3] });
  expect([lines, lineFit.unresolved]).toEqual([[], 1]);
});
