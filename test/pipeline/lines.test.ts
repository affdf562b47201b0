import { expect, test } from "vitest";
import { fromMomentsTable, reconstruct, runStudy } from "../../src/api/entry.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { readResult } from "../../src/kinds/read.js";
import { Charts } from "../../src/report/charts.js";
import { linesSection } from "../../src/report/lines-section.js";

// From |0⟩, Z + 0.75 X has the levels ∓1.25 with the weights 0.1 and 0.9.
const LEVELS = [
  [-1.25, 0.1],
  [1.25, 0.9],
];
const spin = {
  hamiltonian: { terms: "1 [Z0] + 0.75 [X0]" },
  state: { occupied: [] },
  target: { window: [-3, 3], resolution: 1, error: 0.01, lines: true },
};

function expectLevels({ lines }, levels = LEVELS) {
  expect(lines).toHaveLength(levels.length);
  levels.forEach(([energy, weight], k) => {
    expect(Math.abs(lines[k].energy - energy)).toBeLessThan(4 * lines[k].energyError);
    expect(Math.abs(lines[k].weight - weight)).toBeLessThan(4 * lines[k].weightError);
  });
}

test("the Trotter shift is that of the product formula's own levels", () => {
  const result = runStudy({ ...spin, plan: { timeStep: 0.5 }, evolution: { order: 2, steps: 1 } });
  const level = Math.acos(Math.cos(0.5) * Math.cos(0.375)) / 0.5;
  expect(result.lines[1].evolutionShift.energy).toBeCloseTo(level - 1.25, 4);
  expect(result.lines[1].energyError).toBeGreaterThan(1.25 - level - 1e-4);
  expectLevels(result);
});

test("without a reference, the Trotter bound is in the errors", () => {
  const result = runStudy({ ...spin, reference: false, plan: { timeStep: 0.5 }, evolution: { order: 2, steps: 2 } });
  const level = Math.acos(Math.cos(0.25) * Math.cos(0.1875)) / 0.25;
  expect(result.lines[1].evolutionShift.energy).toBeGreaterThan(1.25 - level);
  expectLevels(result);
});

test.each([[[]], [["readout"]]])("emulated noise widens the errors, with the mitigation %j", (mitigation) => {
  const noise = { twoQubit: { depolarizing: 2e-4 }, readout: { zeroToOne: 0.02, oneToZero: 0.02 } };
  const result = runStudy({ ...spin, noise, mitigation });
  expect(result.lines[1].noiseShift.weight).toBeLessThan(0);
  expectLevels(result);
});

test("stored results gain and lose their lines, and a device's carry a warning", () => {
  const plain = runStudy({ ...spin, target: { ...spin.target, lines: false } });
  expect([plain.lines, writeTables(plain)["lines.csv"]]).toEqual([undefined, undefined]);
  const fitted = reconstruct(readResult(JSON.stringify(plain)), { lines: true });
  expectLevels(fitted);
  expect(writeTables(fitted)["lines.csv"]).toMatch(
    /^energy,energy_error,weight,weight_error,width_limit,.*\n-1\.2.*\n1\.2/,
  );
  const measured = reconstruct(fromMomentsTable(fitted, writeTables(fitted)["moments.csv"]));
  expect(measured.warnings.join()).toMatch(/target.lines: .*device's noise/);
  const without = reconstruct(readResult(JSON.stringify(measured)), { lines: false });
  expect([without.lines, without.lineFit]).toEqual([undefined, undefined]);
  expect(without.warnings.join()).not.toMatch(/target.lines/);
});

test("the period keeps the image of a faint, distant line out of the window", () => {
  const hamiltonian = {
    model: "spectrum",
    lines: [
      [1, 0.9995],
      [14, 0.0005],
    ],
  };
  const target = { window: [0, 5], resolution: 1, error: 0.01 };
  const study = { hamiltonian, target, shots: "exact", evolution: { method: "exact" }, plan: { energyMoments: 1 } };
  expect(runStudy(study).plan.period).toBeLessThan(14);
  const result = runStudy({ ...study, target: { ...target, lines: true } });
  expect(result.plan.period).toBeGreaterThan(14);
  expectLevels(result, [[1, 0.9995]]);
});

test("the Chebyshev basis is refused by name, in a run and afterwards", () => {
  const walk = { ...spin, plan: { basis: "chebyshev" } };
  expect(() => runStudy(walk)).toThrow(/target.lines needs plan.basis: fourier/);
  const stored = runStudy({ ...walk, target: { ...spin.target, lines: false } });
  expect(() => reconstruct(stored, { lines: true })).toThrow(/target.lines needs plan.basis: fourier/);
});

test("the report gives a nucleus's weights as B values", async () => {
  const charts = await Charts.load();
  const result = runStudy(spin);
  expect(linesSection(result, charts).text).toContain(">Weight<");
  const nuclear = { ...result, energyUnit: "MeV", study: { excitation: { operator: "e2" } } };
  expect(linesSection(nuclear, charts).text).toMatch(/Energy \(MeV\).*B\(E2\) \(e² fm⁴\).*1\.2\d+ ± 0\.00/);
});
