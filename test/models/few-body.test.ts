import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { AV8_PRIME } from "../../src/models/few-body/argonne.js";
import { drawVector, drawWidths } from "../../src/models/few-body/candidates.js";
import { applyDipole } from "../../src/models/few-body/channels.js";
import { POINT_COULOMB, VOLKOV } from "../../src/models/few-body/forces.js";
import { makeGaussian } from "../../src/models/few-body/gaussian.js";
import { findGroundState } from "../../src/models/few-body/ground.js";
import { describeNucleus } from "../../src/models/few-body/nucleus.js";
import { findResponse } from "../../src/models/few-body/response.js";
import { dotLists } from "../../src/numerics/vectors.js";
import { forSeeds, runs } from "../twins/random.js";

const KINETIC = 41.47;
const inspect = (protons, neutrons, force, basis, operator?, coulomb = false) =>
  inspectStudy({
    hamiltonian: { model: "few-body", protons, neutrons, force, coulomb, basis },
    excitation: operator && { operator, elastic: false },
  });
const expectNear = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

test.each(
  runs(
    [[1, 2]],
    [
      [1, 1],
      [2, 1],
      [2, 2],
    ],
  ),
)("%i protons and %i neutrons on springs are an oscillator", (Z, N) => {
  const A = Z + N;
  const quantum = Math.sqrt(2 * 3 * A * KINETIC);
  const basis = { functions: A > 3 ? 30 : 16, finalFunctions: 30 };
  const [dipole, monopole] = ["dipole", "monopole"].map((name) => inspect(Z, N, { central: "3*r^2" }, basis, name));
  const variance = KINETIC / (2 * quantum);
  expectNear(dipole.groundEnergy, 1.5 * (A - 1) * quantum, 1e-4);
  expectNear(dipole.fewBody.kinetic, dipole.fewBody.potential, 1e-3);
  expectNear(A * dipole.fewBody.radius ** 2, 3 * (A - 1) * variance, 1e-3);
  expectNear(dipole.strength, ((Z * N) / A) * variance, 1e-3);
  expectNear(dipole.mean, quantum, 1e-3);
  expectNear(monopole.strength, 6 * (A - 1) * variance ** 2, 3e-3);
  expectNear(monopole.mean, 2 * quantum, 3e-3);
});

test("the Coulomb energy of ³He on stiff springs is that of first order, and ³H has none", () => {
  const [helium, triton] = [2, 1].map((Z) =>
    inspect(Z, 3 - Z, { central: "30*r^2" }, { functions: 20 }, undefined, true),
  );
  const quantum = Math.sqrt(2 * 30 * 3 * KINETIC);
  expectNear(triton.groundEnergy, 3 * quantum, 1e-5);
  expectNear(helium.groundEnergy - triton.groundEnergy, 1.44 * Math.sqrt((2 * quantum) / (Math.PI * KINETIC)), 5e-3);
});

test("a force of −k/r binds two nucleons as in hydrogen", () => {
  expectNear(inspect(1, 1, { central: "-30/r" }).groundEnergy, -(30 ** 2) / (4 * KINETIC), 1e-4);
});

test("AV8′ gives the deuteron's published energy, D state, radius and kinetic energy", () => {
  const { groundEnergy, fewBody } = inspect(1, 1, "av8p");
  expectNear(groundEnergy, -2.242, 5e-4);
  expectNear(fewBody.waves.D, 0.0577, 3e-3);
  expectNear(fewBody.radius, 1.961, 1e-3);
  expectNear(fewBody.kinetic, 19.88, 1e-3);
});

test.runIf(runs(false, true))(
  "the published energies of ³H and ⁴He",
  () => {
    expect(Math.abs(inspect(2, 2, "minnesota", { functions: 60 }, undefined, true).groundEnergy + 29.94)).toBeLessThan(
      0.015,
    );
    const { groundEnergy, fewBody } = inspect(1, 2, "av8p", { functions: 120 });
    expect(groundEnergy).toBeGreaterThan(-7.78);
    expect(groundEnergy - fewBody.energyError).toBeLessThan(-7.76);
    expect(Math.abs(groundEnergy + 7.77)).toBeLessThan(0.05);
    expectNear(fewBody.waves.D, 0.0857, 0.02);
  },
  120_000,
);

test("the matrix is symmetric in every channel of AV8′, those after a dipole included", () => {
  const force = [...AV8_PRIME, POINT_COULOMB];
  const { elements, channels } = describeNucleus({ protons: 2, neutrons: runs(1, 2), force, kinetic: KINETIC });
  const { coordinates } = elements;
  const excited = channels.flatMap((channel) => applyDipole(channel, runs(1, 2), coordinates));
  let coupled = 0;
  forSeeds(runs(12, 60), ({ uniform, pick, list }) => {
    const among = pick([channels, excited]);
    const [a, b] = list(2, () => {
      const channel = pick(among);
      const vectors = list(channel.vectors, () => drawVector(coordinates, uniform));
      return makeGaussian({ widths: drawWidths(coordinates, uniform), vectors }, channel, coordinates);
    });
    const scale = Math.sqrt(elements.between(a, a).size * elements.between(b, b).size);
    const [there, back] = [elements.between(a, b), elements.between(b, a)];
    for (const key of ["overlap", "kinetic", "potential", "squaredRadii"])
      expect(Math.abs(there[key] - back[key]) / scale).toBeLessThan(1e-9);
    if (Math.abs(there.potential) > 1e-6 * scale) coupled++;
  });
  expect(coupled).toBeGreaterThan(5);
}, 60_000);

// Without charge exchange, a force that is at most linear in the momenta drops out of both double commutators.
test.each(
  runs(
    [[1, 1]],
    [
      [1, 1],
      [1, 2],
    ],
  ),
)(
  "both sum rules hold with tensor and spin-orbit forces, for Z = %i and N = %i",
  (Z, N) => {
    const force = [
      ...VOLKOV,
      { spin: "tensor", radial: (r) => -12 * r * r * Math.exp((-r * r) / 2) },
      { spin: "spin-orbit", radial: (r) => -25 * Math.exp((-r * r) / 2) },
    ] as const;
    const nucleus = describeNucleus({ protons: Z, neutrons: N, force, kinetic: KINETIC });
    const found = findGroundState(nucleus, { functions: N > 1 ? 70 : 24, trials: 20, seed: 1 });
    expect(found.ground.waves[2]).toBeGreaterThan(0.01);
    const sumRule = (operator) => {
      const { lines } = findResponse(nucleus, found, operator, { finalFunctions: 20, states: 24, seed: 1 });
      return dotLists(lines.energy, lines.weight);
    };
    expectNear(sumRule("dipole"), (KINETIC * Z * N) / (2 * (Z + N)), 2e-3);
    expectNear(sumRule("monopole"), 2 * KINETIC * found.ground.squaredRadii, 2e-3);
  },
  120_000,
);

test("a seed fixes the basis, and another gives another", () => {
  const [first, again, other] = [1, 1, 2].map(
    (seed) => inspect(1, 1, "minnesota", { functions: 6, seed }).groundEnergy,
  );
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});
