import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { loadStudy } from "../../src/node/files.js";
import { distance } from "../twins/dense.js";
import { denseBackend } from "../twins/dense-backend.js";
import { runs } from "../twins/random.js";

const SMALL = ["triton", "hubbard", "device", "noisy-triton", "sd-shell", "hypercentral"];
// The other examples of a response have more than 10,000 states.
const LARGER = ["heisenberg", "mott-gap", "gamow-teller"];
const CHANGED = [
  ["triton", "evolution.method=qdrift"],
  ["hubbard", "plan.basis=chebyshev"],
  ["hubbard", "state={temperature: 0.3}"],
  ["sd-shell", "state={level: 1}", "excitation.elastic=false"],
];

test.each([...runs(SMALL, [...SMALL, ...LARGER]).map((name) => [name]), ...CHANGED])(
  "%s gives the same result from dense matrices (%#)",
  (name, ...overrides) => {
    const { study, files } = loadStudy(`examples/${name}.yaml`, overrides);
    const [ours, dense] = [undefined, denseBackend].map((backend) => runStudy(study, { files, backend }));
    const facts = (result) => [result.groundEnergy ?? 0, result.strength, result.mean, result.sigma];
    expect(distance(facts(dense), facts(ours))).toBeLessThan(1e-8);
    const choices = ({ plan, evolution: { errorConstant: _, ...chosen }, budget, warnings }) => [
      plan.moments,
      chosen,
      budget.met,
      warnings,
    ];
    expect(choices(dense)).toEqual(choices(ours));
    // The two enclose the spectrum a little differently, which moves δt and the shots that follow from it.
    for (const part of ["re", "im"])
      expect(distance(dense.reference.evolved[part], ours.reference.evolved[part])).toBeLessThan(1e-5);
    expect(dense.plan.shots).toBeCloseTo(ours.plan.shots, -Math.log10(1 + ours.plan.shots / 500));
    expect(distance(dense.spectrum.exact, ours.spectrum.exact)).toBeLessThan(1e-7 * ours.strength);
    expect(distance(dense.spectrum.value, ours.spectrum.exact)).toBeLessThan(
      dense.spectrum.band + (dense.noise?.mitigatedBias ?? 0),
    );
    expect(dense.noise?.bias ?? 0).toBeCloseTo(ours.noise?.bias ?? 0, 5);
  },
);

test("the error that a back end states is in the band", () => {
  const { study } = loadStudy("examples/triton.yaml", ["evolution={order: 2, steps: 8}"]);
  const unsure = (...given) => {
    const backend = denseBackend(...given);
    return { ...backend, evolve: (...run) => ({ ...backend.evolve(...run), error: 1e-3 }) };
  };
  const [sure, doubted] = [denseBackend, unsure].map((backend) => runStudy(study, { backend }));
  const added = doubted.uncertainty.evolution.slice(1).map((error, k) => error - sure.uncertainty.evolution[k + 1]);
  expect(added).toEqual(added.map(() => expect.closeTo(1e-3, 12)));
  expect(doubted.spectrum.band).toBeGreaterThan(sure.spectrum.band);
});
