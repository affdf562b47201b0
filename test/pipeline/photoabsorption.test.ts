import { expect, test } from "vitest";
import { convertToPhotoabsorption } from "../../src/results/photoabsorption.js";

const convert = (operator: "e1" | "e2", energyUnit?: string) =>
  convertToPhotoabsorption(
    { study: { excitation: { operator } }, energyUnit },
    { energy: [-1, 0, 20], value: [1, 1, 0.5], band: 0.1 },
  );

test("σ in mb is 4.022 ω dB(E1)/dω, at positive energies", () => {
  const { energy, value, band } = convert("e1", "MeV") ?? {};
  expect(energy).toEqual([20]);
  expect(value?.[0]).toBeCloseTo(4.022 * 20 * 0.5, 1);
  expect(band?.[0]).toBeCloseTo(4.022 * 20 * 0.1, 2);
});

test("another operator or unit has no cross section", () => {
  for (const none of [convert("e2", "MeV"), convert("e1", "keV"), convert("e1")]) expect(none).toBeUndefined();
});
