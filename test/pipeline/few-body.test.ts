import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { diagonalize, eigenvectorAt } from "../../src/numerics/tridiagonal.js";
import { reconstructCurve } from "../../src/pipeline/response/curve.js";
import { kernelOf } from "../../src/spectral/kernel.js";
import { smoothedLines } from "../../src/spectral/lines.js";
import { workspace } from "../twins/cli.js";
import { forSeeds, runs } from "../twins/random.js";

const deuteron = { model: "few-body", protons: 1, neutrons: 1, force: "minnesota" } as const;
const dipole = { operator: "dipole" } as const;

/** The deuteron's dipole lines by finite differences in a box. Minnesota's force does not act in the P wave. */
function solveOnGrid() {
  const [step, points] = [0.05, 1600];
  const radii = Array.from({ length: points }, (_, k) => (k + 1) * step);
  const hop = 41.47 / step ** 2;
  const matrix = (potential) => ({
    alpha: radii.map((r) => 2 * hop + potential(r)),
    beta: radii.slice(1).map(() => -hop),
  });
  const bound = matrix((r) => 200 * Math.exp(-1.487 * r * r) - 178 * Math.exp(-0.639 * r * r));
  const [ground] = diagonalize(bound, []).values;
  const state = eigenvectorAt(bound, ground, 1e-12);
  const norm = Math.hypot(...state);
  const source = Float64Array.from(radii, (r, k) => (r * state[k]) / (norm * Math.sqrt(12)));
  const { values, rows } = diagonalize(
    matrix((r) => (2 * 41.47) / r ** 2),
    [source],
  );
  return { energy: values.map((value) => value - ground), weight: rows[0].map((part) => part * part) };
}

test("the band and the basis error cover the deuteron's true response, under any kernel", () => {
  const lines = solveOnGrid();
  const keep = { shared: new Map() };
  forSeeds(runs(2, 12), ({ int, pick }) => {
    const target = {
      window: [1, 40],
      resolution: pick([3, 8, 15]),
      kernel: pick(["gaussian", "lorentzian"]),
      error: 0.004,
      points: 40,
    };
    const result = runStudy(
      { hamiltonian: { ...deuteron, basis: { seed: int(1, 1000) } }, excitation: dipole, target, shots: "exact" },
      keep,
    );
    const { spectrum, basisError, photoabsorption } = result;
    const exact = smoothedLines(kernelOf(result.target), lines);
    spectrum.energy.forEach((at, k) => {
      const allowed = spectrum.band + basisError.value[k];
      expect(Math.abs(spectrum.value[k] - exact.at(at))).toBeLessThan(allowed);
      expect(Math.abs(photoabsorption.value[k] - 2.881 * at * exact.at(at))).toBeLessThan(2.881 * at * allowed);
    });
    expect(basisError.largest).toBeLessThan(0.25 * Math.max(...spectrum.value));
  });
}, 60_000);

test("a resolution that the basis cannot give is warned of, until a wider one replaces it", () => {
  const target = { window: [5, 40], resolution: 1, error: 0.002 };
  const sharp = runStudy({ hamiltonian: deuteron, excitation: dipole, target, shots: "exact" });
  expect(sharp.warningCodes).toContain("basis-error-above-band");
  const wide = reconstructCurve(JSON.parse(JSON.stringify(sharp)), { resolution: 40, window: [5, 10] });
  expect(wide.basisError.largest).toBeLessThan(sharp.basisError.largest / 10);
  expect(wide.warningCodes).not.toContain("basis-error-above-band");
});

test("every way to measure gives the curve within its band", () => {
  const keep = { shared: new Map() };
  forSeeds(runs(3, 20), ({ pick, int }) => {
    const { spectrum, basisVariations, target } = runStudy(
      {
        hamiltonian: {
          ...deuteron,
          force: pick(["minnesota", "av8p"]),
          basis: { states: pick([8, 11]), finalFunctions: 30 },
        },
        excitation: { operator: pick(["dipole", "monopole"]), elastic: pick([true, false]) },
        target: { window: [0, 40], resolution: 20, error: 0.05, confidence: 0.9999 },
        seed: int(1, 99),
        ...pick([{}, { evolution: { method: "exact" } }, { plan: { basis: "chebyshev" } }, { noise: "ideal" }]),
      },
      keep,
    );
    const exact = smoothedLines(kernelOf(target), basisVariations.lines);
    for (const [k, at] of spectrum.energy.entries())
      expect(Math.abs(spectrum.value[k] - exact.at(at))).toBeLessThan(spectrum.band);
  });
}, 120_000);

test("the monopole's elastic line is the square of ⟨Σr²⟩", () => {
  const [whole, inelastic] = [true, false].map((elastic) =>
    inspectStudy({ hamiltonian: deuteron, excitation: { operator: "monopole", elastic } }),
  );
  expect(whole.strength - inelastic.strength).toBeCloseTo((2 * whole.fewBody.radius ** 2) ** 2, 6);
});

test.each([
  [{ hamiltonian: { ...deuteron, neutrons: 3 } }, /are 1 or 2 each, got 1 and 3/],
  [{ hamiltonian: { ...deuteron, force: { central: "-5*exp(-r^2)" } } }, /no bound state of ²H/],
  [{ hamiltonian: { ...deuteron, force: { central: "-3/r" } } }, /too weakly for the basis/],
  [{ hamiltonian: { ...deuteron, force: { central: "-50/r^2" } } }, /too singular/],
  [{ hamiltonian: { ...deuteron, force: { central: "-50*sqrt(2-r)" } } }, /NaN at r = 2/],
  [{ hamiltonian: { ...deuteron, force: { central: "exp(-r)/(r-1)" } } }, /a pole/],
  [{ hamiltonian: { ...deuteron, force: { central: "-50*exp(-x)" } } }, /force.central/],
  [{ hamiltonian: deuteron, excitation: { each: [dipole] } }, /takes one operator/],
  [{ hamiltonian: deuteron, excitation: { terms: "1 [Z0]" } }, /takes one operator/],
  [{ hamiltonian: deuteron, state: { temperature: 1 } }, /leave out `state`/],
  [{ hamiltonian: { model: "triton" }, excitation: { operator: "monopole" } }, /needs `model: few-body`/],
])("%j is refused", (study, message) => expect(() => inspectStudy(study)).toThrow(message));

test("the lines of the qubits are not passed off as levels", () => {
  expect(() => inspectStudy({ hamiltonian: deuteron }, { levels: 2 })).toThrow(/lists no levels/);
});

test("a basis that is kept serves another operator and seed, and no other force", () => {
  const kept = new Map();
  const bases = {
    load: (name) => kept.get(name()),
    finished: (name, value) => kept.set(name(), { finished: true, value: structuredClone(value) }),
    unfinished() {},
    catchUp() {},
  };
  const study = { hamiltonian: deuteron, excitation: dipole };
  inspectStudy({ hamiltonian: deuteron, seed: 7 }, { bases });
  expect(inspectStudy(study, { bases })).toEqual(inspectStudy(study));
  expect(kept.size).toBe(2);
  inspectStudy({ hamiltonian: { ...deuteron, kinetic: 41 } }, { bases });
  expect(kept.size).toBe(3);
});

test.runIf(runs(false, true))(
  "stopping at the basis error inverts better than the closest fit, and than no inversion",
  () => {
    const target = { kernel: "lorentzian", resolution: 3, window: [0, 40], error: 1e-4, points: 81 };
    const folder = workspace({
      "d.json": { hamiltonian: deuteron, excitation: dipole, target, evolution: { method: "exact" }, shots: "exact" },
    });
    const { spectrum } = folder.json("run", "d.json");
    const inversion = folder.json("invert", "out/d/result.json", "--threshold", "2.202", "--threshold-power", "1.5");
    const lines = solveOnGrid();
    const miss = (energy, value) =>
      Math.hypot(
        ...[6, 8, 10, 12, 14].map((k) => {
          // A line of the box stands for the strength halfway to its neighbours.
          const density = (2 * lines.weight[k]) / (lines.energy[k + 1] - lines.energy[k - 1]);
          return value[energy.findIndex((at) => Math.abs(at - lines.energy[k]) <= 0.25)] - density;
        }),
      );
    const { energy, value, stability, photoabsorption } = inversion;
    expect(miss(energy, value)).toBeLessThan(miss(energy, stability.at(-1).value) / 2);
    expect(miss(energy, value)).toBeLessThan(miss(spectrum.energy, spectrum.value) / 2);
    expect(photoabsorption.value[5]).toBeCloseTo(2.881 * energy[5] * value[5], 2);
  },
  60_000,
);
