import { Complex } from "complex.js";
import { describe, expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/core.js";
import { runs } from "../twins/random.js";
import { elementOf, poschlTeller, runExactly, twoBody } from "../twins/scattering.js";

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const referenceAt = ({ reference }, energy, a = 0, b = 0) => {
  const k = reference.energy.indexOf(energy);
  return new Complex(reference.re[k][a][b], reference.im[k][a][b]);
};

describe("closed forms", () => {
  test("two Pöschl–Teller wells, mixed by 45°", () => {
    const energies = runs([30], [9, 14, 30]);
    const result = runExactly({ potential: "poschl-teller" }, { energies, error: 1e-3 });
    const { scattering } = result;
    energies.forEach((energy, k) => {
      const eigenvalues = [poschlTeller(9, 1, Math.sqrt(energy)), poschlTeller(12, 0.5, Math.sqrt(energy))];
      for (const [b, sign] of [1, -1].entries()) {
        const truth = eigenvalues[0].add(eigenvalues[1].mul(sign)).div(2);
        expect(elementOf(result, k, 0, b).sub(truth).abs()).toBeLessThan(2e-4);
        expect(referenceAt(result, energy, 0, b).sub(truth).abs()).toBeLessThan(1e-5);
      }
      const phases = eigenvalues.map((each) => ((each.arg() * 90) / Math.PI + 180) % 180);
      expect(scattering.eigenphase[k].toSorted()).toEqual(near(phases.toSorted(), 1));
      expect(Math.abs(scattering.mixingAngle[k])).toBeCloseTo(45, 2);
    });
    expect(scattering.boundLevels).toEqual(near([-64, -36, -30.25, -20.25, -16, -12.25, -6.25, -4, -2.25, -0.25], 6));
  });

  test("a square well in the p wave, with its cross section", () => {
    const [energy, depth, radius] = [2, 5, 1.7];
    const potential = `-${depth}*(1 - tanh((r - ${radius})*1e7))/2`;
    const { scattering } = runExactly(
      { kinetic: 1, channels: [{ l: 1 }], potential },
      { energies: [energy], error: 1e-3 },
    );
    const [k, inside] = [Math.sqrt(energy), Math.sqrt(energy + depth)];
    const regular = (x) => [Math.sin(x) / x - Math.cos(x), Math.cos(x) / x - Math.sin(x) / x ** 2 + Math.sin(x)];
    const irregular = (x) => [Math.cos(x) / x + Math.sin(x), -Math.sin(x) / x - Math.cos(x) / x ** 2 + Math.cos(x)];
    const [u, slope] = regular(inside * radius);
    const mismatch = ([value, derivative]) => k * derivative * u - inside * slope * value;
    const phase = Math.atan(-mismatch(regular(k * radius)) / mismatch(irregular(k * radius)));
    expect(scattering.phase[0][0]).toBeCloseTo(((phase * 180) / Math.PI + 180) % 180, 2);
    expect(scattering.crossSection[0][0][0]).toBeCloseTo((12 * Math.PI * Math.sin(phase) ** 2) / energy, 2);
    expect(scattering.deviation[0]).toBeLessThan(2e-4);
  });
});

describe("published tables", () => {
  test("Minnesota: Table 1 of Suzuki, Horiuchi and Arai", () => {
    const energies = [0.4986, 1.959, 4.395, 7.948, 12.87, 19.54, 28.49, 40.42, 56.28, 77.31];
    const { scattering, warnings } = runExactly({ potential: "minnesota-triplet" }, { energies, error: 1e-3 });
    expect(scattering.phase.flat()).toEqual(near([147.7, 123.2, 105.3, 91.2, 79.2, 68.5, 58.5, 49.3, 40.8, 33.2], 1));
    expect(warnings).toEqual([]);
  });

  test("the exponential well: tan δ of Efros", () => {
    const result = runExactly({ potential: "exponential" }, { energies: [0.005], error: 1e-5 });
    expect(Math.tan((result.scattering.phase[0][0] * Math.PI) / 180)).toBeCloseTo(-0.9798735, 5);
  });

  test("the levels of Reid's deuteron, and of Noro and Taylor", () => {
    const levels = (potential) =>
      inspectStudy(twoBody({ potential }), { levels: 4 }).levels.map(({ energy }) => energy);
    expect(levels("reid")).toEqual(near([-2.2246], 4));
    expect(levels("noro-taylor")).toEqual([...near([-2.314, -1.31], 3), ...near([-0.5374, -0.06526], 4)]);
  });

  test("the Noro–Taylor pole, from sampled moments", () => {
    const study = twoBody(
      { potential: "noro-taylor" },
      { resonances: [{ between: [4, 5.5] }] },
      { evolution: { method: "exact" } },
    );
    const { scattering, budget } = runStudy(study);
    const [{ energy, energyBand, width, widthBand }] = scattering.resonances;
    expect(Math.abs(energy - 4.7682)).toBeLessThan(5e-5);
    expect(Math.abs(width - 0.00142)).toBeLessThan(widthBand + 5e-7);
    expect([budget.met, widthBand < 1.43e-5, energyBand]).toEqual([true, true, widthBand / 2]);
  });

  const forces = { model: "neutron-deuteron", triplet: "malfliet-tjon-triplet", singlet: "malfliet-tjon-singlet" };
  const DELTUVA = [
    ["quartet", 14.1, 68.95, 0.9782],
    ["doublet", 42, 41.35, 0.5022],
  ];
  test.runIf(runs(false, true)).each(DELTUVA)(
    "the %s at %d MeV: Table 1 of Deltuva et al.",
    (spin, lab, phase, inelasticity) => {
      const { scattering, evolution } = runStudy({
        hamiltonian: { ...forces, spin },
        scattering: { labEnergies: [lab], error: 1e-4 },
      });
      expect(Math.abs(scattering.phase[0][0] - phase)).toBeLessThan(0.06);
      expect(Math.abs(scattering.inelasticity[0][0] - inelasticity)).toBeLessThan(5e-4);
      expect(evolution.method).toBe("exact");
      // k² = (8/9) m E_lab / ħ²
      const breakup = (Math.PI * (1 - inelasticity ** 2)) / ((8 * lab) / 9 / 41.47);
      expect(scattering.breakupCrossSection[0]).toBeCloseTo(breakup, 1);
    },
  );

  test("the doublet binds the triton", () => {
    const { collision } = inspectStudy({ hamiltonian: { ...forces, spin: "doublet" } });
    expect([collision.channels[0].threshold, ...collision.boundLevels]).toEqual(near([-2.23, -8.535], 2));
  });
});

describe("against the direct integration", () => {
  test("three channels with their own l, one closed at each energy", () => {
    const channels = [{ l: 3, threshold: 9 }, { l: 0 }, { l: 1, threshold: 1 }];
    const potential = [
      ["-3*sech(r)^2", 0, "exp(-r^2)"],
      [0, "-2*exp(-r^2)", "2*exp(-r^2)"],
      ["exp(-r^2)", "2*exp(-r^2)", "-3*exp(-2*r)/r"],
    ];
    const { scattering } = runExactly({ kinetic: 1, channels, potential }, { energies: [4, 0.5], error: 0.003 });
    expect(scattering.phase.map((row) => row.map((phase) => phase !== null))).toEqual([
      [false, true, true],
      [false, true, false],
    ]);
    expect(scattering.inelasticity[0][1]).toBeLessThan(0.99);
    expect(Math.max(...scattering.deviation)).toBeLessThan(6e-4);
    expect(Math.max(...scattering.unitarityDefect)).toBeLessThan(1.2e-3);
  });

  test("a table gives what its formula does", () => {
    const formula = (r) => (1438.72 * Math.exp(-3.11 * r) - 626.885 * Math.exp(-1.55 * r)) / r;
    const rows = Array.from({ length: 500 }, (_, k) => `${0.03 * (k + 1)},${formula(0.03 * (k + 1))}`);
    const study = twoBody(
      { kinetic: 41.47, potential: { table: "v.csv" } },
      { energies: [30], error: 1e-3 },
      { evolution: { method: "exact" }, shots: "exact" },
    );
    const tabulated = runStudy(study, { files: { "v.csv": `r,V\n${rows.join("\n")}\n` } });
    const named = runExactly({ potential: "malfliet-tjon-triplet" }, { energies: [30], error: 1e-3 });
    expect(elementOf(tabulated, 0).sub(referenceAt(named, 30)).abs()).toBeLessThan(2e-4);
  });

  test("a pinned box that is too short says so, by as much as it is off", () => {
    const { scattering, warnings } = runExactly(
      { potential: "minnesota-triplet" },
      { energies: [20], error: 1e-3, box: 55 },
    );
    expect(scattering.deviation[0]).toBeGreaterThan(2e-3);
    expect(scattering.systematics.box[0] + scattering.systematics.window[0]).toBeGreaterThan(scattering.deviation[0]);
    expect(warnings.join()).toMatch(/not in the band: the box is pinned/);
  });

  test("a pole behind a barrier is where the phase rises through it, and a packet that misses it says so", () => {
    const barrier = { kinetic: 1, potential: "20*exp(-4*(r - 3)^2)" };
    const [{ energy, width }] = runExactly(barrier, { resonances: [{ between: [1, 3] }] }).scattering.resonances;
    const energies = [energy - width / 2, energy, energy + width / 2];
    const result = runExactly(barrier, { energies, box: 70 });
    const [below, at, above] = energies.map((each) => referenceAt(result, each));
    expect([at.div(below).arg(), above.div(at).arg()]).toEqual(near([Math.PI / 2, Math.PI / 2], 1));
    expect(result.warnings.join()).toMatch(/too narrow for the packets/);
  });
});
