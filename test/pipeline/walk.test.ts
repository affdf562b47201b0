// The one interval that the Chebyshev moments of several sources share.

import { expect, test } from "vitest";
import { fromMomentsTable, planForMomentsTable } from "../../src/api/entry.js";
import { planStudy, readResult, reconstruct, runStudy } from "../../src/core.js";
import { writeTables } from "../../src/kinds/kinds.js";

const study = {
  hamiltonian: { terms: "1 [Z0]" },
  state: { temperature: 2 },
  excitation: { terms: "1 [X0]" },
  target: { window: [-5, 5], resolution: 1 },
  plan: { basis: "chebyshev" },
  reference: false,
};

test("the walk holds every source, and pays for its shift", () => {
  const [warm, cold] = [study, { ...study, state: "ground" }].map((each) => planStudy(each));
  expect(warm.plan.walk).toEqual({ centre: expect.closeTo(0, 12), norm: expect.closeTo(2, 12) });
  expect(cold.plan.walk).toEqual({ centre: expect.closeTo(1, 12), norm: 1 });
  expect(warm.walkResources.step.toffolis).toBeGreaterThan(cold.walkResources.step.toffolis);
});

test("stored moments are read on their own interval, and one that cuts the spectrum or is not theirs is named", () => {
  const result = runStudy(study);
  const planned = planForMomentsTable(study, writeTables(result)["moments.csv"], {});
  const fromTable = (from) => reconstruct(fromMomentsTable(planned, writeTables(from)["moments.csv"]));
  expect([fromTable(result).spectrum.value, fromTable(result).budget.met]).toEqual([result.spectrum.value, true]);

  const short = { ...result, plan: { ...result.plan, walk: { centre: 1, norm: 1 } } };
  const hole = runStudy({
    ...study,
    hamiltonian: { terms: "1 [0^ 0] + -2 [1^ 1]", particles: 1 },
    state: "ground",
    excitation: { operator: "spectral", mode: 1 },
  });
  const unmirrored = { ...hole, plan: { ...hole.plan, walk: { ...hole.plan.walk, centre: -hole.plan.walk.centre } } };
  const other = runStudy({ ...study, state: "ground", plan: { ...study.plan, moments: result.plan.moments } });
  for (const [{ budget, warnings }, cause] of [
    [reconstruct(reconstruct(readResult(JSON.stringify(short)))), /does not hold the spectrum of every source/],
    [reconstruct(unmirrored), /does not hold the spectrum of every source/],
    [fromTable(other), /moments are of another interval/],
  ])
    expect([budget.met, warnings.filter((warning) => cause.test(warning)).length]).toEqual([false, 1]);
});
