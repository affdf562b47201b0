import { expect, test } from "vitest";
import {
  exportStudy,
  fromCounts,
  planStudy,
  readManifest,
  readQasm,
  readResult,
  reconstruct,
  renderReport,
  runStudy,
} from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { heisenberg } from "../../src/models/spins.js";
import { scale } from "../../src/operators/algebra.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { sum } from "../../src/support/numbers.js";
import {
  addScaled,
  applyLadders,
  applySum,
  distance,
  eigensystem,
  gaussianCurve,
  linesOf,
  overlap,
} from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const widthOf = (resolution) => resolution / Math.sqrt(2 * Math.log(100));
const ring = { model: "heisenberg", sites: 6, periodic: true };
const structure = {
  hamiltonian: ring,
  excitation: { operator: "spin", axis: "z", q: "all" },
  target: { window: [0, 12], resolution: 1.5, error: 0.05 },
};

test("S(q, ω) is within its bands of dense algebra, with zeros at q = 0 and few shots on weak channels", async () => {
  const eigenpairs = eigensystem(heisenberg(ring).hamiltonian.terms, 6);
  const result = runStudy(structure);
  const { channels, spectrum, budget, plan, target } = result;
  const strongest = Math.max(...channels.map(({ strength }) => strength));
  channels.forEach((channel, q) => {
    const phases = [0, 1, 2, 3, 4, 5].map((r) => [
      `Z${r}`,
      { re: Math.cos((Math.PI * q * r) / 3), im: Math.sin((Math.PI * q * r) / 3) },
    ]);
    const lines = linesOf(eigenpairs, applySum(pauliSum(phases).terms, eigenpairs[0].vector)).map(
      ([energy, weight]) => [energy - eigenpairs[0].energy, weight / 24],
    );
    expect(
      distance(channel.spectrum.value, spectrum.energy.map(gaussianCurve(lines, widthOf(1.5)))),
    ).toBeLessThanOrEqual(channel.spectrum.band + 1e-12);
    expect(channel.spectrum.band).toBeLessThanOrEqual((strongest * 0.05) / 1.5);
    expect([channel.q, channel.strength]).toEqual([[q], expect.closeTo(sum(lines.map(([, weight]) => weight)), 10)]);
  });
  expect([channels[0].spectrum.band, Math.max(...channels[0].spectrum.value), budget.met]).toEqual([0, 0, true]);
  expect(
    distance(
      spectrum.value,
      spectrum.energy.map((_, k) => sum(channels.map((each) => each.spectrum.value[k]))),
    ),
  ).toBeLessThan(1e-12);

  const alone = runStudy({ ...structure, excitation: { ...structure.excitation, q: [3] } });
  expect([plan.shots > alone.plan.shots, plan.shots < 3 * alone.plan.shots, target.curves]).toEqual([true, true, 7]);
  expect(writeTables(result)["channels.csv"].trim().split("\n")).toHaveLength(1 + 6 * target.points);
  expect(await renderReport(result)).toContain("Response by momentum");
  const coarser = reconstruct(readResult(JSON.stringify(result)), { resolution: 3 });
  expect(distance(coarser.channels[3].spectrum.value, coarser.channels[3].spectrum.exact)).toBeLessThan(
    coarser.channels[3].spectrum.band,
  );
  expect(planStudy(structure).resources.circuits).toBe(5 * 2 * planStudy(structure).plan.moments);
});

test("a weak channel far from the others keeps its band, though the total's moments hardly see it", () => {
  const { channels, budget } = runStudy({
    hamiltonian: { terms: "1 [Z0] + 40 [Z1]" },
    excitation: { each: [...Array(8).fill({ terms: "1 [X0]" }), { terms: "0.5 [X1]" }] },
    target: { window: [0, 6], resolution: 1, error: 0.1 },
    evolution: { method: "exact" },
    shots: "exact",
  });
  expect(budget.met).toBe(true);
  expect(Math.max(...channels[8].spectrum.value.map(Math.abs))).toBeLessThan(0.1);
});

/** Σ ⟨a|n⟩⟨n|b⟩ f(Eₙ) for a complex f. The real eigenvectors come in pairs, hence the half. */
function element(eigenpairs, a, b, f) {
  return eigenpairs.reduce(
    (total, { energy, vector }) => {
      const [[p, q], [r, s], [u, v]] = [overlap(a, vector), overlap(vector, b), f(energy)];
      return addScaled(total, [(p * r - q * s) / 2, (p * s + q * r) / 2], u, v);
    },
    [0, 0],
  );
}
const reciprocal = (re, im) => [re / (re * re + im * im), -im / (re * re + im * im)];

test("the Green's function of a random complex Hamiltonian is within its band, element by element", () => {
  forSeeds(runs(3, 20), (g) => {
    const hamiltonian = toQubits(g.fermions(4, 16, true));
    const eigenpairs = eigensystem(hamiltonian.terms, 4);
    if (eigenpairs[2].energy - eigenpairs[0].energy < 1e-3) return;
    const [{ energy: ground, vector }] = eigenpairs;
    const modes = [2, 0];
    const { green, budget, channels } = runStudy({
      hamiltonian: { terms: writeOperator(hamiltonian), qubits: 4 },
      excitation: { operator: "green", modes },
      target: { resolution: 0.7, window: [-5, 5], points: 11, error: 0.003, confidence: 0.9999 },
      ...g.pick([{}, { evolution: { method: "exact" }, shots: "exact" }]),
    });
    const apply = (mode, creates) => applyLadders([{ mode, creates }], vector);
    const errors = green.energy.flatMap((at, k) =>
      modes.flatMap((a, i) =>
        modes.map((b, j) => {
          const particle = element(eigenpairs, apply(a, true), apply(b, true), (energy) =>
            reciprocal(at - energy + ground, 0.7),
          );
          const hole = element(eigenpairs, apply(b, false), apply(a, false), (energy) =>
            reciprocal(at + energy - ground, 0.7),
          );
          return distance([green.re[k][i][j], green.im[k][i][j]], addScaled(particle, hole, 1));
        }),
      ),
    );
    expect(budget.met).toBe(true);
    expect(Math.max(...errors)).toBeLessThan(green.band);
    // An element has two channels. The real one has the norm 2, and the imaginary one 2 ± 2 Im⟨c†c′⟩, so at most 3.
    const strongest = Math.max(...channels.map(({ norm }) => norm));
    expect(strongest).toSatisfy((norm) => norm > 2 - 1e-9 && norm <= 3);
    expect(green.band).toBeLessThan((2.005 * strongest * Math.PI * 0.003) / 0.7);
  });
});

const dimer = {
  hamiltonian: { model: "hubbard", shape: [2], u: 4, up: 1, down: 1 },
  excitation: { operator: "green", modes: [0, 2] },
  target: { resolution: 0.5, window: [-6, 10], points: 33, error: 1e-5 },
  evolution: { method: "exact" },
  shots: "exact",
};

test("a Green's function comes back, with its warning, after a curve with the Gaussian kernel", () => {
  const target = { ...dimer.target, resolution: 2, points: 5, error: 0.01 };
  const result = runStudy({ ...dimer, excitation: { operator: "green", modes: [0] }, target });
  const smooth = reconstruct(result, { kernel: "gaussian" });
  expect(smooth.green).toBeUndefined();
  expect(smooth.warnings.join()).not.toMatch(/couples these modes/);
  const back = reconstruct(readResult(JSON.stringify(smooth)), { kernel: "lorentzian" });
  expect(back.green.re).toEqual(result.green.re);
  expect(back.warnings.join()).toMatch(/couples these modes/);
});

test("the Hubbard dimer has the self-energy of its closed form, within the propagated band", async () => {
  const result = runStudy(dimer);
  const { selfEnergy, warnings, sources } = result;
  selfEnergy.energy.forEach((at, k) => {
    // Σ± = U/2 + (U²/4)/(z − U/2 ∓ 3t) for the bonding and antibonding orbitals.
    const [plus, minus] = [3, -3].map((shift) => reciprocal(at - 2 - shift, 0.5));
    const exact = [addScaled([2, 0], addScaled(plus, minus, 1), 2), addScaled([0, 0], addScaled(plus, minus, -1), 2)];
    for (const j of [0, 1])
      expect(distance([selfEnergy.re[k][0][j], selfEnergy.im[k][0][j]], exact[j])).toBeLessThan(selfEnergy.band[k]);
    expect(selfEnergy.band[k]).toBeLessThan(0.2);
  });
  // Real elements need no a + ib.
  expect([warnings, sources.length]).toEqual([[], 6]);
  expect(await renderReport(result)).toContain("Self-energy");
  expect(runStudy({ ...dimer, excitation: { operator: "green", modes: [0] } }).warnings.join()).toMatch(
    /couples these modes to others/,
  );
  expect(runStudy({ ...dimer, target: { ...dimer.target, error: 0.3 } }).selfEnergy.band).toContain(null);
  expect(() => runStudy({ ...dimer, target: { kernel: "gaussian" } })).toThrow(/lorentzian/);
  expect(() => runStudy({ ...dimer, state: { occupied: [0, 1] } })).toThrow(/stationary state/);
});

test("⟨A†(t)B⟩ and its spectral function are those of dense algebra", () => {
  const g = generator(5);
  const [hamiltonian, left, right] = [g.paulis(3, 9), g.paulis(3, 3), scale(g.paulis(3, 3), { re: 0.6, im: 0.8 })];
  const eigenpairs = eigensystem(hamiltonian.terms, 3);
  const [{ energy: ground, vector }] = eigenpairs;
  const { correlation } = runStudy({
    hamiltonian: { terms: writeOperator(hamiltonian), qubits: 3 },
    excitation: { left: { terms: writeOperator(left) }, right: { terms: writeOperator(right) } },
    target: { resolution: 1, error: 0.002 },
  });
  const of = (f) => element(eigenpairs, applySum(left.terms, vector), applySum(right.terms, vector), f);
  const { time, energy, re, im, band } = correlation;
  time.t.forEach((t, n) => {
    const exact = of((at) => [Math.cos((at - ground) * t), -Math.sin((at - ground) * t)]);
    expect(distance([time.re[n], time.im[n]], exact)).toBeLessThanOrEqual(time.error[n] + 1e-10);
  });
  const exact = energy.map((x) => of((at) => [gaussianCurve([[at - ground, 1]], widthOf(1))(x), 0]));
  expect(
    distance(
      [...re, ...im],
      [0, 1].flatMap((part) => exact.map((each) => each[part])),
    ),
  ).toBeLessThan(band);
  expect(Math.max(...im.map(Math.abs))).toBeGreaterThan(5 * band);
});

test("channels and holes go through the exported circuits and their counts, and through noise", async () => {
  const study = {
    ...dimer,
    target: { resolution: 2, window: [-4, 8], points: 5 },
    plan: { timeStep: 0.3, moments: 3 },
    evolution: { steps: 2, control: "auto" },
  };
  const ran = runStudy(study);
  const { manifest, program } = exportStudy(study);
  const counts = {};
  for (const { name } of manifest.circuits) {
    const state = runCircuit(readQasm(await program(name)));
    const zero = Math.round(1e12 * sum([...state.slice(0, state.length / 2)].map((part) => part * part)));
    counts[name] = { 0: zero, 1: 1e12 - zero };
  }
  expect(Object.keys(counts)).toContain("s5-m3-im");
  const flat = ({ green }) => [green.re, green.im].flat(4);
  expect(
    distance(flat(reconstruct(fromCounts(readManifest(JSON.stringify(manifest)), counts))), flat(ran)),
  ).toBeLessThan(1e-8);
  expect(distance(flat(runStudy({ ...study, noise: "ideal" })), flat(ran))).toBeLessThan(1e-8);
  const noisy = runStudy({ ...study, noise: "superconducting" });
  expect(noisy.channels.every(({ noise }) => noise.bias > 1e-3)).toBe(true);
});

test("A(k, ω) of free electrons is one line at their energy, whether that state is filled or empty", () => {
  const { channels } = runStudy({
    hamiltonian: { model: "hubbard", shape: [6], periodic: true, u: 0, up: 3, down: 1 },
    excitation: { operator: "spectral", spin: "up", q: "all" },
    target: { window: [-4, 4], resolution: 1 },
    evolution: { method: "exact" },
  });
  channels.forEach(({ spectrum }, q) => {
    const exact = gaussianCurve([[-2 * Math.cos((Math.PI * q) / 3), 1]], widthOf(1));
    expect(distance(spectrum.value, spectrum.energy.map(exact))).toBeLessThan(spectrum.band);
  });
});
