// What plans and results say of themselves, held to their own figures.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { planStudy, runStudy } from "../../src/api/entry.js";
import { shellWord } from "../../src/cli/terminal.js";
import { estimateMoments, fermionOperator, hubbard, planMoments, reconstruct } from "../../src/core.js";
import { reportWithFigures } from "../../src/kinds/render.js";
import { planSummary, runSummary } from "../../src/report/summary/response.js";
import type { Study } from "../../src/study/schema/study.js";
import { formatApart } from "../../src/support/numbers.js";
import { runPoint } from "../../src/sweep/point.js";

const chain: Study = {
  hamiltonian: { model: "ising", sites: 3 },
  state: { occupied: [1] },
  target: { resolution: 3, error: 0.08 },
};
const prior: Study = {
  prior: { range: [0, 60], mean: 1, sigma: 1 },
  target: { window: [0.2, 0.7], resolution: 0.1, error: 0.02 },
};
const labelled = (lines: string[], label: string) => lines.find((line) => line.startsWith(label));
const warningsOf = (study: Study) => planStudy(study).warnings.join("\n");

test("the default split pays a few more shots for far fewer circuits", () => {
  const fine: Study = { ...prior, target: { ...prior.target, resolution: 0.02 } };
  const [balanced, cheapest] = [fine, { ...fine, plan: { split: "least-cost" } } as Study].map((each) =>
    planStudy(each),
  );
  expect(balanced.budget.met).toBe(true);
  expect(balanced.plan.moments).toBeLessThan(0.5 * cheapest.plan.moments);
  expect(balanced.plan.shots).toBeLessThan(1.4 * cheapest.plan.shots);
});

test("no saving is claimed for a plan that misses its target", async () => {
  const [met, missed] = [prior, { ...prior, shots: 20_000 }].map((each) => planStudy(each));
  expect([met.budget.met, missed.budget.met]).toEqual([true, false]);
  expect(labelled(planSummary(met), "saving")).toMatch(/cut the circuits/);
  expect(labelled(planSummary(missed), "saving")).toBeUndefined();
  expect((await reportWithFigures(missed)).report).not.toMatch(/\bsaves?\b/);
});

test("the estimate is of the source, and there is none where smaller lattices do not see it", () => {
  const magnon = (sites: number, terms: string): Study => ({
    hamiltonian: { model: "heisenberg", sites },
    state: { occupied: [] },
    excitation: { terms },
    prior: { range: [sites - 30, sites], mean: sites - 5, sigma: 2.83 },
    target: { resolution: 2 },
    evolution: { order: 2, ordering: "layered", control: "pauli" },
  });
  const flips = (first: number) => `1 [${Array.from({ length: 8 }, (_, k) => `X${first + k}`).join(" ")}]`;
  expect(planStudy(magnon(66, "1 [X33]")).estimate?.from).toBe("source");
  const middle = planStudy(magnon(66, flips(33)));
  expect(middle.estimate?.from).toBe("smaller lattices");
  expect(middle.evolution.estimatedSteps).toBeGreaterThan(2);
  expect(planStudy(magnon(66, flips(0))).evolution.estimatedSteps).toBeUndefined();
});

test("under extrapolation the longest circuit is the one folded five times", () => {
  const pinned: Study = { ...chain, evolution: { steps: 2 }, noise: "ideal" };
  const [plain, folded] = [pinned, { ...pinned, mitigation: ["zero-noise-extrapolation"] } as Study].map(
    (each) => planStudy(each).resources?.perCircuit.twoQubit,
  );
  expect(plain?.[0]).toBeGreaterThan(0);
  expect(folded).toEqual(plain?.map((gates) => 5 * gates));
});

test("numbers changed in a plan are honoured, or refused by name", () => {
  const problem = { ...hubbard({ shape: [2], u: 4, up: 1, down: 1 }), excitation: fermionOperator([["0", 1]]) };
  const made = planMoments(problem, { target: { window: [-2, 8], resolution: 2, error: 0.05 } });
  const withPlan = (changes: object) => estimateMoments(problem, { ...made, plan: { ...made.plan, ...changes } });
  const { timeStep, moments } = made.plan;
  expect(withPlan({ moments: 5 }).plan).toMatchObject({ timeStep, moments: 5 });
  expect(withPlan({ timeStep: 0.2 }).plan).toMatchObject({ timeStep: 0.2, moments });
  expect(withPlan({ shots: 1000 }).plan).toMatchObject({ timeStep, moments, shots: 1000 });
  expect(() => withPlan({ period: 3 })).toThrow(/plan\.period was changed/);
  expect(() => withPlan({ shotsPerCircuit: [0, 1] })).toThrow(/plan\.shotsPerCircuit was changed/);
  expect(() => withPlan({ moments: -1 })).toThrow(/plan\.moments/);
  const evolution = { ...made.evolution, steps: 14 };
  expect(estimateMoments(problem, { ...made, evolution }).evolution).toMatchObject({
    steps: 14,
    order: evolution.order,
  });
  expect(estimateMoments(problem, { ...made, target: { ...made.target, error: 0.2 } }).target.error).toBe(0.2);
  expect(estimateMoments(problem, { ...made, study: { ...made.study, shots: 500 } }).plan.shots).toBe(500);
  const stored = JSON.parse(JSON.stringify(made));
  expect(estimateMoments({ ...problem }, stored).moments).toEqual(estimateMoments(problem, made).moments);
});

test("a plan warns of noise that leaves no signal, and only then", () => {
  const under = (depolarizing: number) => warningsOf({ ...chain, noise: { twoQubit: { depolarizing } } });
  expect(under(0.5)).toMatch(/the noise leaves no signal/);
  expect(under(1e-5)).toBe("");
});

test("a window without strength is pointed out, also in a gap, until it is moved", () => {
  expect(warningsOf({ ...prior, target: { window: [70, 80] } })).toMatch(/window misses the spectrum/);
  const inGap = runStudy({
    hamiltonian: { terms: "10 [X0]" },
    state: { occupied: [] },
    target: { window: [-2, 2], resolution: 1 },
  });
  expect(inGap.warnings.join()).toMatch(/window misses the spectrum/);
  expect(reconstruct(inGap, { window: [8, 12] }).warnings.join()).not.toMatch(/window misses/);
});

test.each([0.2, 0.02])(
  "the default window holds the one peak beside a strong elastic line, at a field of %s",
  (field) => {
    const { target } = planStudy({ hamiltonian: { terms: `1 [Z0] + ${field} [X0]` }, excitation: { terms: "1 [Z0]" } });
    expect(target.window[1]).toBeGreaterThan(2 * Math.hypot(1, field) + target.resolution);
  },
);

test.each(["gaussian", "lorentzian"] as const)("a single %s line at 0 is whole in the default window", (kernel) => {
  const { spectrum, budget } = runStudy({
    hamiltonian: { terms: "1 [Z0] + 1 [Z1]" },
    state: { occupied: [0] },
    target: { kernel },
    evolution: { method: "exact" },
    shots: "exact",
  });
  const { exact = [] } = spectrum;
  expect(budget.met).toBe(true);
  expect(Math.max(exact[0], exact[exact.length - 1])).toBeLessThan(0.01 * Math.max(...exact));
});

test("a noisy verdict has the bias in the same sentence", async () => {
  const study: Study = { ...chain, noise: { twoQubit: { depolarizing: 0.02 } } };
  const result = runStudy(study);
  const { report } = await reportWithFigures(result);
  const claims = [...runSummary(result), ...planSummary(planStudy(study)), ...report.split(/<\/(?:td|p|text)>/)].filter(
    (text) => /meets the target|within the band|is within ±/.test(text),
  );
  expect(claims.length).toBeGreaterThanOrEqual(4);
  for (const claim of claims) expect(claim).toMatch(/noise bias/);
});

test("a verdict never contradicts its figures", () => {
  const budget = { period: 0.05, truncation: 0.001, evolution: 0.5, shots: 0.02 };
  const result = planStudy({ ...chain, target: { resolution: 3, budget }, plan: { moments: 3 } });
  expect([result.budget.met, result.budget.total < result.target.error]).toEqual([false, true]);
  expect(labelled(planSummary(result), "budget")).toMatch(/because its truncation term is .*, over the 0.001/);
  expect(result.warnings.join()).toMatch(/missed: its truncation term/);
  expect(formatApart(0.080004, 0.08)).toEqual(["0.080004", "0.08"]);
});

test("a strength that was not computed is not shown", async () => {
  const result = planStudy(prior);
  expect(planSummary(result).join()).not.toMatch(/strength|evolution exact/);
  expect((await reportWithFigures(result)).report).not.toMatch(/Strength μ₀|μ₀ = /);
  expect(runPoint({ command: "plan", study: prior, files: {} }, new Map()).metrics).not.toHaveProperty("strength");
  expect(labelled(planSummary(planStudy(chain)), "spectrum")).toMatch(/strength 1/);
});

test.each<[string, Study]>([
  ["noise.findLargestScale", { ...chain, noise: { findLargestScale: true } }],
  ["noise.trajectories", { ...chain, noise: { trajectories: 50 } }],
  ["plan.split", { ...prior, plan: { rule: "published", split: "least-cost" } }],
  ["evolution.order", { ...chain, evolution: { method: "exact", order: 4 } }],
  ["evolution.order", { ...chain, evolution: { method: "qdrift", order: 4 } }],
  ["evolution.steps", { ...chain, evolution: { steps: 4 }, plan: { basis: "chebyshev" } }],
  ["evolution.method", { ...prior, evolution: { method: "trotter" } }],
  ["faultTolerance", { ...prior, faultTolerance: { physicalError: 1e-4 } }],
  ["plan.allocation", { ...prior, shots: "exact", plan: { allocation: "uniform" } }],
  ["noise.trajectories", { ...chain, noise: { method: "density-matrix", trajectories: 50 } }],
])("a plan says that %s is not used (%#)", (key, study) => {
  expect(warningsOf(study)).toContain(`${key} is not used`);
});

test("the shots that a refusal asks for are enough for all channels", () => {
  const study: Study = {
    ...chain,
    excitation: { each: [{ terms: "1 [X0]" }, { terms: "1 [X1]" }, { terms: "1 [X2]" }] },
    evolution: { steps: 2 },
  };
  const { error } = runPoint({ command: "plan", study: { ...study, shots: 5 }, files: {} }, new Map());
  const shots = Number(/at least (\d+)/.exec(error ?? "")?.[1]);
  expect(planStudy({ ...study, shots }).plan.shots).toBeGreaterThan(5);
});

test.skipIf(process.platform === "win32")("a path in a suggested command reaches the program whole", () => {
  for (const path of ["out/a", "my runs/it's (1)", "~a*", "$HOME"])
    expect(execFileSync("sh", ["-c", `printf %s ${shellWord(path)}`], { encoding: "utf8" })).toBe(path);
});
