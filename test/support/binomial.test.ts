import { expect, test } from "vitest";
import { drawBinomial, sampleMean } from "../../src/numerics/binomial.js";
import { sum } from "../../src/support/numbers.js";
import { randomStream } from "../../src/support/random.js";
import { runs } from "../twins/random.js";

const DRAWS = runs(30_000, 400_000);
const MOST = 2 ** 53;

function draws(n, p, count = DRAWS) {
  const random = randomStream(1, "binomial", `${n} ${p}`);
  return Array.from({ length: count }, () => drawBinomial(n, p, random));
}

/** The probabilities from `first` on, by the ratio of neighbours; beyond 12σ + 40 there is nothing to see. */
function exact(n, p) {
  const reach = Math.ceil(12 * Math.sqrt(n * p * (1 - p)) + 40);
  const first = Math.max(0, Math.round(n * p) - reach);
  const weights = [1];
  for (let k = first; k < Math.min(n, n * p + reach); k++)
    weights.push((weights.at(-1) * (n - k) * p) / ((k + 1) * (1 - p)));
  const total = sum(weights);
  return { first, probabilities: weights.map((weight) => weight / total) };
}

/** Pearson's χ² as a normal score (Wilson and Hilferty), with neighbours pooled until each bin expects 20. */
function chiSquareScore(counts, probabilities) {
  const total = sum(counts);
  const bins = [[0, 0]];
  let left = total;
  probabilities.forEach((probability, k) => {
    if (bins.at(-1)[1] >= 20 && left >= 20) bins.push([0, 0]);
    bins.at(-1)[0] += counts[k];
    bins.at(-1)[1] += total * probability;
    left -= total * probability;
  });
  const freedom = bins.length - 1;
  const chiSquare = sum(bins.map(([seen, due]) => (seen - due) ** 2 / due));
  return (Math.cbrt(chiSquare / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
}

function histogram(values, size) {
  const counts = new Array(size).fill(0);
  for (const value of values) counts[value]++;
  expect(Object.keys(counts)).toHaveLength(size);
  return counts;
}

test.each([
  ...[1, 2, 7, 19, 20, 21, 30, 50, 100, 101, 1000].map((n) => [n, 0.5]),
  ...[15, 33, 34, 64, 100, 500].flatMap((n) => [0.3, 0.7].map((p) => [n, p])),
  [20, 0.5 - 1e-16],
  [20, 0.5 + 2e-16],
  // Two modes.
  [39, 0.5],
  [99, 0.25],
  // On both sides of the mean at which the method changes.
  ...[100, 1e6, 1e12, MOST]
    .flatMap((n) => [0.02, 9.999, 10.001, 200].map((mean) => [n, mean / n]))
    .filter(([, p]) => p < 1),
  [1e6, 1 - 1e-5],
  [1e12, 1 - 3e-11],
  [MOST, 1 - 2 ** -53],
  [MOST - 1, 1 - 2 ** -47],
])("%d trials of probability %d have the exact distribution, and its mean to a quarter of a count", (n, p) => {
  const rare = Math.min(p, 1 - p);
  const values = draws(n, p).map((k) => (p > 0.5 ? n - k : k));
  const { first, probabilities } = exact(n, rare);
  const counts = histogram(
    values.map((k) => k - first),
    probabilities.length,
  );
  expect(chiSquareScore(counts, probabilities)).toBeLessThan(4);
  const allowed = 4 * Math.sqrt((n * p * (1 - p)) / DRAWS);
  expect(Math.abs(sum(values) / DRAWS - n * rare)).toBeLessThan(Math.min(allowed, 0.25));
});

test.each([
  [1e5, 0.5],
  [1e7, 0.9],
  [MOST, 1e-10],
])("%d trials of probability %d have the exact distribution, over thousands of counts", (n, p) => {
  const { first, probabilities } = exact(n, p);
  const values = draws(n, p).map((k) => k - first);
  expect(chiSquareScore(histogram(values, probabilities.length), probabilities)).toBeLessThan(4);
});

test.each([
  [1e12, 0.5],
  [1e15, 0.01],
  [MOST, 0.5],
  [MOST - 1, 0.3],
  [MOST, 0.9],
])("%d trials of probability %d are normal, with evenly spread last digits", (n, p) => {
  // By Berry and Esseen, the normal distribution is off by less than 1e-6 here.
  const values = draws(n, p);
  const width = Math.sqrt(n * p * (1 - p)) / 8;
  const normal = Array.from({ length: 112 }, (_, bin) => {
    const density = (step) => Math.exp(-(((bin - 56 + step) / 8) ** 2) / 2) / Math.sqrt(2 * Math.PI);
    return (density(0) + 4 * density(0.5) + density(1)) / 48;
  });
  const bins = values.map((k) => Math.floor((k - n * p) / width) + 56);
  expect(chiSquareScore(histogram(bins, 112), normal)).toBeLessThan(4);
  const lastDigits = values.map((k) => k % 16);
  expect(chiSquareScore(histogram(lastDigits, 16), new Array(16).fill(1 / 16))).toBeLessThan(4);
});

test("a draw takes a few random numbers, however many the trials", () => {
  for (const n of [5, 30, 1e3, 1e9, MOST, 1e20]) {
    const random = randomStream(2, "cost");
    let used = 0;
    const counted = () => {
      used++;
      return random();
    };
    for (let k = 0; k < 2000; k++) drawBinomial(n, 0.4, counted);
    expect(used / 2000).toBeLessThan(4);
  }
});

test("certain outcomes are certain, and nonsense is an error and no endless loop", () => {
  const random = randomStream(3, "ends");
  expect([-1e-17, 0, Number.MIN_VALUE, 1, 1 + 1e-12].map((p) => drawBinomial(MOST, p, random))).toEqual([
    0,
    0,
    0,
    MOST,
    MOST,
  ]);
  expect(drawBinomial(0, Number.NaN, random)).toBe(0);
  expect([-1, 1].map((expectation) => sampleMean(expectation, 7, random))).toEqual([-1, 1]);
  expect(() => drawBinomial(50, Number.NaN, random)).toThrow(RangeError);
  expect(() => drawBinomial(Number.POSITIVE_INFINITY, 0.5, random)).toThrow(RangeError);
});
