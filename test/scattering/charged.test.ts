import { Complex } from "complex.js";
import { describe, expect, test } from "vitest";
import {
  exportStudy,
  fromCounts,
  fromMomentsTable,
  inspectStudy,
  readManifest,
  readQasm,
  readResult,
  reconstruct,
  renderReport,
  runStudy,
} from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { observeAt } from "../../src/models/scattering/angular.js";
import { coulombHankel } from "../../src/numerics/coulomb.js";
import { runPoint } from "../../src/sweep/point.js";
import { ancillaMean } from "../twins/circuits.js";
import { forSeeds, runs } from "../twins/random.js";
import { EXACT, elementOf, runExactly, twoBody } from "../twins/scattering.js";

/** S of one wave with ħ²/2μ = 1, by even Runge–Kutta steps in √r. It shares only the Coulomb functions with the package. */
function integrate(l, potential, { strength = 0, radius = 0 } = {}, energy) {
  const [end, steps] = [12, 6000];
  const charges = (r) => (r > radius ? strength / r : (strength * (3 - (r / radius) ** 2)) / (2 * radius));
  const rate = (x, [u, v]) => [
    2 * x * v,
    2 * x * ((l * (l + 1)) / x ** 4 + potential(x * x) + charges(x * x) - energy) * u,
  ];
  const step = Math.sqrt(end) / steps;
  const moved = (y, by, size) => y.map((each, k) => each + size * by[k]);
  let y = [(4 * step) ** 2, l + 1];
  for (let n = 4; n < steps; n++) {
    const a = rate(n * step, y);
    const b = rate((n + 0.5) * step, moved(y, a, step / 2));
    const c = rate((n + 0.5) * step, moved(y, b, step / 2));
    const d = rate((n + 1) * step, moved(y, c, step));
    y = y.map((each, k) => each + (step * (a[k] + 2 * b[k] + 2 * c[k] + d[k])) / 6);
  }
  const k = Math.sqrt(energy);
  const { value, slope } = coulombHankel(l, strength / (2 * k), k * end);
  const wronskian = slope.mul(k * y[0]).sub(value.mul(y[1]));
  return wronskian.conjugate().div(wronskian);
}

test("charges, partial waves and spin, crossed with tables, circuits and shots, give the direct integration's S", () => {
  forSeeds(runs(2, 10), ({ pick, int, uniform, real }) => {
    const [depth, twist] = [3 * real() - 1, real()];
    const well = (r) => depth * Math.exp(-((r / 1.5) ** 2));
    const rows = Array.from({ length: 200 }, (_, k) => [(k + 1) / 20, well((k + 1) / 20)]);
    const coulomb = pick([undefined, ...[0, 0.5 + uniform(), 3].map((radius) => ({ strength: 2 * real(), radius }))]);
    const waves = pick([
      { channels: [{ l: int(0, 4), threshold: pick([0, -0.5]) }] },
      { partialWaves: int(0, 2) },
      { partialWaves: 1, spin: 0.5, spinOrbit: `${twist}*exp(-r^2)` },
    ]);
    const potential = pick([`${depth}*exp(-(r/1.5)^2)`, { table: rows }]);
    const [method, shots] = [pick(["exact", "exact", "trotter"]), pick(["exact", "auto"])];
    const error = method === "exact" ? pick([0.01, 0.001]) : 0.05;
    const energies = [1 + uniform(), 2.5];
    const study = twoBody(
      { kinetic: 1, potential, coulomb, ...waves },
      { energies, error },
      { evolution: { method }, shots },
    );
    const result = reconstruct(readResult(JSON.stringify(runStudy(study))), { energies: [...energies, 2.2] });
    const { scattering: s, collision, reference } = result;
    s.energy.forEach((energy, k) => {
      const truth = collision.channels.map(({ l, j = l, threshold }) => {
        const ls = waves.spin ? (j * (j + 1) - l * (l + 1) - 0.75) / 2 : 0;
        return integrate(l, (r) => well(r) + ls * twist * Math.exp(-r * r), coulomb, energy - threshold);
      });
      const at = reference.energy.indexOf(energy);
      truth.forEach((element, a) => {
        expect(elementOf(result, k, a, a).sub(element).abs()).toBeLessThan(s.band[k] + error / 2);
        expect(new Complex(reference.re[at][a][a], reference.im[at][a][a]).sub(element).abs()).toBeLessThan(2e-5);
      });
      for (const [a, angle] of (s.angle ?? []).entries()) {
        const seen = observeAt(collision, energy, angle, truth);
        for (const key of waves.spin ? ["differential", "analysingPower"] : ["differential"])
          expect(Math.abs(s[key][k][a] - seen[key])).toBeLessThan(
            s[`${key}Band`][k][a] + 2 * s[`${key}Systematic`][k][a],
          );
      }
    });
  });
});

test.each([1.5, -0.7])("coupled channels with a Coulomb strength of %d, one closed and then open", (strength) => {
  const potential = [
    ["-2*exp(-r^2)", "1.5*exp(-r^2)"],
    ["1.5*exp(-r^2)", "-exp(-r^2)"],
  ];
  const channels = [{ l: 0 }, { l: 1, threshold: 2 }];
  const { scattering: s } = runExactly(
    { kinetic: 1, channels, potential, coulomb: { strength, radius: 1 } },
    { energies: [1, 4], error: 0.005 },
  );
  expect(Math.max(...s.deviation)).toBeLessThan(1e-3);
  expect([s.inelasticity[0][1], s.inelasticity[1][0] < 0.99]).toEqual([null, true]);
});

describe("an angular distribution", () => {
  const NUCLEON = {
    kinetic: 25.9,
    potential: "-44.4/(1 + exp((r - 2.1)/0.64))",
    spinOrbit: "-12*exp(-(r/2.1)^2)",
    coulomb: { strength: 2.88, radius: 1.7 },
    spin: 0.5,
  };

  test("is that of the 2 × 2 amplitude from Clebsch–Gordan coefficients, with SciPy's waves and mpmath's F and G", () => {
    const { scattering: s, warningCodes } = runExactly(
      { ...NUCLEON, partialWaves: 6 },
      { energies: [10], angles: [30, 90, 130], error: 0.001 },
    );
    expect(s.differential[0]).toEqual([32.9272, 4.04328, 2.69994].map((each) => expect.closeTo(each, 1.7)));
    expect(s.analysingPower[0]).toEqual([-0.03174, -0.43049, 0.96339].map((each) => expect.closeTo(each, 2.7)));
    expect(warningCodes).toEqual([]);
  });

  test("of point charges alone is Rutherford's", () => {
    const { scattering: s } = runExactly(
      { kinetic: 1, potential: 0, coulomb: { strength: 3 }, partialWaves: 1 },
      { energies: [2], angles: [60, 180] },
    );
    const truth = [0.5, 1].map((sine) => expect.closeTo((3 / (4 * 2 * sine ** 2)) ** 2, 8));
    expect([s.differential[0], s.rutherford[0], s.analysingPower]).toEqual([truth, truth, undefined]);
  });

  test("has bands that some S within its own band nearly reaches, and none passes", () => {
    const channels = [0.5, 0.5, 1.5].map((j, a) => ({ l: Math.min(a, 1), j, threshold: 0 }));
    const system = { kinetic: 1, channels, coulomb: { strength: 1, radius: 0 } };
    const s = [2, 0.7, 1.9].map((arg) => new Complex({ abs: 1, arg }));
    const { bound, ...centre } = observeAt(system, 1, 70, s);
    const band = bound([0.02, 0.02, 0.02]);
    const most = { differential: 0, analysingPower: 0 };
    forSeeds(500, ({ real }) => {
      const seen = observeAt(
        system,
        1,
        70,
        s.map((each) => each.add({ abs: 0.02, arg: Math.PI * real() })),
      );
      for (const key in most) most[key] = Math.max(most[key], Math.abs(seen[key] - centre[key]) / band[key]);
    });
    for (const share of Object.values(most)) expect([share > 0.4, share <= 1]).toEqual([true, true]);
  });

  const small = (rest = {}, scattering = {}) =>
    twoBody(
      {
        kinetic: 1,
        potential: "-0.5*sech(r/2)^2",
        spinOrbit: "0.2*exp(-r^2/4)",
        spin: 0.5,
        partialWaves: 1,
        coulomb: { strength: 0.2, radius: 2 },
      },
      { energies: [1], angles: [40, 120], error: 0.2, ...scattering },
      { shots: "exact", ...rest },
    );
  const run = runStudy(small());

  test("says once that the last wave still matters, and is drawn over Rutherford's", async () => {
    expect(reconstruct(run, { angles: [10] }).warnings).toEqual([expect.stringMatching(/last partial wave, l = 1/)]);
    const page = await renderReport(run);
    expect(page).toMatch(/Angular distribution[\s\S]*over Rutherford[\s\S]*analysing power[\s\S]*l = 1, j = 3\/2/);
    expect(page).not.toMatch(/NaN|undefined/);
  });

  test("comes back from exported circuits, counts and tables, at any angle", async () => {
    const exported = exportStudy(small());
    const manifest = readManifest(JSON.stringify(exported.manifest));
    const { name } = manifest.circuits.find(({ probe, moment, role }) => probe === 2 && moment === 2 && role === "re");
    const circuit = readQasm((await exported.program(name)).replace(/^(?:measure|creg).*$/gm, ""));
    expect(ancillaMean(runCircuit(circuit))).toBeCloseTo(run.moments[2][0].re[2], 9);
    const counts = manifest.circuits.map(({ probe, source, moment, role }) => {
      const zeros = Math.round(5e9 * (1 + run.moments[probe][source][role][moment]));
      const system = "0".repeat(run.probes[probe].qubits);
      return { [`0${system}`]: zeros, [`1${system}`]: 1e10 - zeros };
    });
    const back = reconstruct(fromCounts(manifest, counts), { angles: [7, 120] }).scattering;
    expect(back.differential[0][1]).toBeCloseTo(run.scattering.differential[0][1], 6);
    const tables = writeTables(run);
    expect(reconstruct(fromMomentsTable(run, tables["moments.csv"])).scattering).toEqual(run.scattering);
    expect(tables["angular.csv"]).toContain(`\n1,120,${run.scattering.differential[0][1]},`);
    const unlabelled = { ...run, probes: run.probes.map(({ channel, ...probe }) => probe) };
    expect(() => readResult(JSON.stringify(unlabelled))).toThrow(/each probe's channel/);
  });

  test("takes no finer grid than helps, and is a sweep's column", () => {
    expect(run.probes.map(({ gridPoints }) => gridPoints)).toEqual([32, 32, 32]);
    const { metrics } = runPoint({ command: "run", study: small(), files: {} }, new Map());
    expect(metrics.analysingPower).toBe(run.scattering.analysingPower[0][0]);
  });

  test.runIf(runs(false, true))("has the noise's bias of its worst wave", () => {
    const noisy = runStudy(small({ noise: { twoQubit: { depolarizing: 2e-4 } } }, {})).scattering;
    const moves = [0, 1, 2].map((a) =>
      elementOf({ scattering: noisy }, 0, a, a)
        .sub(elementOf(run, 0, a, a))
        .abs(),
    );
    expect(noisy.noiseBias[0]).toBeGreaterThan(0.05);
    expect(Math.max(...moves)).toBeCloseTo(noisy.noiseBias[0], 1);
  });
});

test("an attractive point charge has hydrogen's levels, and the list says where it ends", () => {
  const { collision, warningCodes } = inspectStudy(
    twoBody({ kinetic: 0.5, potential: 0, coulomb: { strength: -1 }, partialWaves: 1 }),
  );
  expect(collision.boundLevels).toEqual([1, 2, 2, 3, 3, 4, 4].map((n) => expect.closeTo(-0.5 / n ** 2, 7)));
  expect(warningCodes).toEqual(["coulomb-levels-cut"]);
});

test.runIf(runs(false, true))(
  "the ground state of ⁸Be is the pole that SciPy's waves and mpmath's F and G give",
  () => {
    const alphas = {
      kinetic: 10.368,
      potential: "-122.6225*exp(-0.22*r^2)",
      coulomb: { strength: 5.76, radius: 1.91 },
    };
    const { scattering } = runExactly(
      { ...alphas, partialWaves: 2 },
      { resonances: [{ between: [0.05, 0.15], l: 0 }] },
    );
    const [{ energy, width }] = scattering.resonances;
    expect(Math.abs(energy - 0.093195576)).toBeLessThan(3e-8);
    expect(width / 6.4188e-6).toBeCloseTo(1, 2);
  },
);

test.runIf(runs(false, true))("a resonance behind a Coulomb barrier is found through circuits and shots", () => {
  const well = { kinetic: 1, potential: "-3.1*exp(-(r/2)^2)", coulomb: { strength: 3, radius: 2 } };
  const asked = { resonances: [{ between: [0.3, 0.9] }], error: 0.1 };
  const [[exact], [found]] = [runExactly(well, asked), runStudy(twoBody(well, asked))].map(
    ({ scattering }) => scattering.resonances,
  );
  expect(Math.abs(found.energy - exact.energy)).toBeLessThan(found.energyBand);
  expect(Math.abs(found.width - exact.width)).toBeLessThan(found.widthBand);
  expect(found.widthBand).toBeLessThan(0.11 * exact.width);
});

const PD = { model: "proton-deuteron", triplet: "malfliet-tjon-triplet" };

test.runIf(runs(false, true)).each([
  ["quartet", 14.1, 72.61, 0.9796],
  ["doublet", 14.1, 108.41, 0.4983],
])("a proton on a deuteron, the %s at %d MeV: Table 1 of Deltuva et al.", (spin, lab, phase, inelasticity) => {
  const { scattering } = runStudy({
    hamiltonian: { ...PD, spin, singlet: "malfliet-tjon-singlet" },
    scattering: { labEnergies: [lab] },
    shots: "exact",
  });
  expect(Math.abs(scattering.phase[0][0] - phase)).toBeLessThan(0.1);
  expect(Math.abs(scattering.inelasticity[0][0] - inelasticity)).toBeLessThan(1e-3);
});

const study = (hamiltonian, scattering = {}) =>
  twoBody({ kinetic: 1, potential: "-exp(-r)", ...hamiltonian }, { energies: [1], ...scattering }, EXACT);
const SPIN = { partialWaves: 1, spin: 0.5 };

test.each([
  [/imaginary.*unitary.*coupled channels/, study({ potential: "-(50 + 10j)*exp(-r)" })],
  [/imaginary/, study({ potential: "-exp(-r) - i*sin(r)*exp(-r)" })],
  [/spinOrbit: an imaginary/, study({ ...SPIN, spinOrbit: "2i*exp(-r)" })],
  [/spinOrbit: the potential falls off/, study({ ...SPIN, spinOrbit: "1/(1 + r)" })],
  [/give that part as `coulomb/, study({ potential: "1/r" })],
  [/`channels` or `partialWaves`/, study({ partialWaves: 1, channels: [{}] })],
  [/reid couples channels/, study({ partialWaves: 1, potential: "reid" })],
  [/needs `spin: 0.5`/, study({ partialWaves: 1, spinOrbit: "exp(-r)" })],
  [/spin needs `partialWaves`/, study({ spin: 0.5 })],
  [/hamiltonian.spin/, study({ partialWaves: 1, spin: 1 })],
  [/angles needs every partial wave/, study({}, { angles: [30] })],
  [/infinite at 0 degrees/, study({ partialWaves: 1, coulomb: { strength: 1 } }, { angles: [0] })],
  [/Sommerfeld parameter is 500/, study({ coulomb: { strength: 1000 } })],
  [/name the partial wave/, study(SPIN, { resonances: [{ between: [1, 2], l: 1 }] })],
  [/pick one of/, study({}, { resonances: [{ between: [1, 2], l: 1 }] })],
  [
    /expected e²/,
    { hamiltonian: { ...PD, spin: "quartet", kinetic: 1, triplet: "-4*exp(-r)" }, scattering: { energies: [1] } },
  ],
])("refuses %s", (message, given) => {
  expect(() => runStudy(given)).toThrow(message);
});
