import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { INVERSION_METHODS, invert } from "../../src/spectral/inversion/invert.js";
import { evenlySpaced } from "../../src/support/numbers.js";
import { distance } from "../twins/dense.js";

const peak = (energy, at, width) => Math.exp(-(((energy - at) / width) ** 2) / 2);
const doublePeak = (energy) => (1 - peak(energy, 0, 2)) * (peak(energy, 10, 2.5) + 0.7 * peak(energy, 20, 3));
const energy = evenlySpaced(-5, 45, 101);
const value = energy.map((at) =>
  evenlySpaced(0.005, 59.995, 6000).reduce(
    (sum, e) => sum + (0.01 * doublePeak(e) * 3) / Math.PI / ((e - at) ** 2 + 9),
    0,
  ),
);
const options = { kernel: "lorentzian", resolution: 3 };

test.each(INVERSION_METHODS)("the %s method recovers a double peak, and says that it is no guarantee", (method) => {
  const found = invert({ energy, value }, { ...options, method, thresholdPower: 2 });
  const exact = found.energy.map(doublePeak);
  expect(distance(value.slice(10), exact)).toBeGreaterThan(0.4);
  expect(distance(found.value, exact)).toBeLessThan(0.03);
  expect(found.stability.length).toBeGreaterThan(10);
  expect(found.caveat).toMatch(/no guarantee/);
});

test("the basis method gives the exact column of Table 6 of Efros, Leidemann and Shalamova", () => {
  const target = { kernel: "lorentzian", resolution: 2.5, window: [-5, 30], points: 71, error: 1e-5 };
  const { spectrum } = runStudy({
    hamiltonian: { model: "hypercentral", basis: 256 },
    target,
    evolution: { method: "exact" },
    shots: "exact",
  });
  const found = invert(spectrum, target);
  const at = [4, 8, 12, 16, 20].map((wanted) => found.value[found.energy.indexOf(wanted)]);
  expect(distance(at, [0.564, 1.321, 0.452, 0.13, 0.048])).toBeLessThan(0.01);
});

test("an unsorted table is sorted, and a short, doubled, coarse or broken one is refused", () => {
  const fridman = (table, more = {}) => invert(table, { ...options, method: "fridman", ...more });
  expect(fridman({ energy: energy.toReversed(), value: value.toReversed() })).toEqual(fridman({ energy, value }));
  expect(fridman({ energy, value }, { parameter: 8 }).parameter).toBe(8);
  expect(() => fridman({ energy, value }, { parameter: 7 })).toThrow(/parameter of 1, 2, 4/);
  expect(() => fridman({ energy: energy.slice(0, 15), value: value.slice(0, 15) })).toThrow(/too short/);
  expect(() => fridman({ energy: energy.with(3, 0), value })).toThrow(/0 comes twice/);
  expect(() => fridman({ energy, value }, { resolution: 0.1 })).toThrow(/too coarse/);
  expect(() => fridman({ energy, value: value.with(3, Number.NaN) })).toThrow(/finite/);
});
