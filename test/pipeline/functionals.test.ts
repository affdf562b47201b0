import { expect, test } from "vitest";
import {
  fermionOperator,
  fromCounts,
  fromMomentsTable,
  InputError,
  readManifest,
  readResult,
  reconstruct,
  renderReport,
  stages,
  toQubits,
} from "../../src/index.js";
import { applySum, eigensystem, linesOf } from "../twins/dense.js";
import { probabilitiesOf } from "../twins/density.js";
import { workspaceHere } from "../twins/in-process.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const operator = (...terms) => fermionOperator(terms, 3);
const hamiltonian = operator(
  ["0^ 0", -1.1],
  ["1^ 1", 0.4],
  ["2^ 2", 2.3],
  ["0^ 0 1^ 1", 0.9],
  ["0^ 1", { re: 0.5, im: 0.3 }],
  ["1^ 0", { re: 0.5, im: -0.3 }],
  ["1^ 2", 0.7],
  ["2^ 1", 0.7],
  ["0^ 2", 0.2],
  ["2^ 0", 0.2],
);
const eigenpairs = eigensystem(toQubits(hamiltonian).terms, 3).sort((a, b) => a.energy - b.energy);
const timeStep = 0.4;
const observe = (problem, observable, settings = {}) => stages(settings, { problem, observable });

/** [energy, weight] of O on the ground state or the Boltzmann average. A hole's energies count downwards. */
function denseLines(excitation, temperature, direction = 1) {
  const weights = eigenpairs.map(({ energy }, k) => (temperature ? Math.exp(-energy / temperature) : Number(k === 0)));
  const partition = weights.reduce((a, b) => a + b);
  return eigenpairs.flatMap(({ energy, vector }, k) =>
    linesOf(eigenpairs, applySum(toQubits(excitation).terms, vector)).map(([at, weight]) => [
      direction * (at - energy),
      (weight * weights[k]) / partition,
    ]),
  );
}

function missBy({ value }, lines, { coefficients, constant = 0 }) {
  let [re, im] = [constant, 0];
  for (const [energy, weight] of lines)
    coefficients.forEach((c, n) => {
      const [cos, sin] = [Math.cos(energy * n * timeStep), Math.sin(energy * n * timeStep)];
      re += weight * (c.re * cos + c.im * sin);
      im += weight * (c.im * cos - c.re * sin);
    });
  return Math.hypot(value.re - re, value.im - im);
}

const [hole, hop] = [operator(["0", 1.5]), operator(["1^ 0", 1], ["2^ 1", 0.6])];
const green = (mode, temperature) => [
  ...denseLines(operator([`${mode}^`, 1]), temperature),
  ...denseLines(operator([`${mode}`, 1]), temperature, -1),
];
/** Re⟨a|f|b⟩ is a quarter of ⟨a + b|f|a + b⟩ − ⟨a − b|f|a − b⟩. */
const offDiagonal = (temperature) =>
  [1, -1].flatMap((sign) =>
    [
      ["^", 1],
      ["", -1],
    ].flatMap(([dagger, direction]) =>
      denseLines(operator([`0${dagger}`, 1], [`1${dagger}`, sign]), temperature, direction).map(([at, weight]) => [
        at,
        (sign * weight) / 4,
      ]),
    ),
  );
/** Each with the lines of its total, and of some channels. */
const PROBES = [
  [{ excitation: hole }, (t) => [[undefined, denseLines(hole, t)]]],
  [
    { each: [hole, { name: "hop", sum: [hop] }] },
    (t) => [
      [undefined, [...denseLines(hole, t), ...denseLines(hop, t)]],
      [0, denseLines(hole, t)],
      ["hop", denseLines(hop, t)],
    ],
  ],
  [
    { green: [0, 1] },
    (t) => [
      [undefined, [...green(0, t), ...green(1, t)]],
      ["mode 1, mode 1", green(1, t)],
      ["Re mode 0, mode 1", offDiagonal(t)],
    ],
  ],
];

const drawFunctional = (g, rest = {}) => ({
  name: "f",
  coefficients: g.list(g.int(2, 4), () => ({ re: g.real(), im: g.real() })),
  constant: g.real(),
  error: 0.02,
  ...rest,
});

test("each value is within its error of dense algebra, and the error within its target", () => {
  forSeeds(runs(16, 300), (g) => {
    const [probe, listCurves] = g.pick(PROBES);
    const temperature = g.pick([undefined, 0.15, 1]);
    const curves = listCurves(temperature);
    const functionals = curves.map(([channel]) => drawFunctional(g, { channel }));
    const evolution = g.pick([
      {},
      { order: 1 },
      { method: "exact" },
      { method: "qdrift" },
      { order: 2, control: "reversal" },
    ]);
    const problem = {
      hamiltonian,
      ...probe,
      state: temperature && { temperature },
      mapping: g.pick(["jordan-wigner", "bravyi-kitaev"]),
    };
    const settings = { evolution, shots: g.pick(["auto", "exact"]), seed: g.int(1, 1000) };
    const { values, warningCodes } = observe(problem, { timeStep, functionals, confidence: 0.999 }, settings).answer();
    expect(warningCodes).not.toContain("functional-over-target");
    values.forEach((each, k) => {
      expect(missBy(each, curves[k][1], functionals[k])).toBeLessThan(each.error + 1e-8);
      expect(each.error).toBeLessThanOrEqual(0.02);
    });
  });
});

test("with exact evolution and no shots, the Boltzmann tail is the whole error", () => {
  const functional = drawFunctional(generator(3), { error: 1 });
  const problem = { hamiltonian, excitation: hole, state: { temperature: 0.25 } };
  const [found] = observe(
    problem,
    { timeStep, functionals: [functional] },
    { evolution: { method: "exact" }, shots: "exact" },
  ).answer().values;
  const miss = missBy(found, denseLines(hole, 0.25), functional);
  expect([found.errorIs, miss > 1e-7, miss < found.error]).toEqual(["proven", true, true]);
});

const problem = { hamiltonian, green: [1] };
const functional = drawFunctional(generator(1));
const request = { timeStep, functionals: [functional] };

test("noise moves a value by its stated bias, and mitigation takes most of that back", () => {
  const settings = { shots: "exact", evolution: { steps: 6 }, noise: { twoQubit: { depolarizing: 0.0005 } } };
  const [[clean], [noisy], [mitigated]] = [{ noise: undefined }, {}, { mitigation: ["zero-noise-extrapolation"] }].map(
    (more) => observe(problem, request, { ...settings, ...more }).answer().values,
  );
  expect(Math.hypot(noisy.value.re - clean.value.re, noisy.value.im - clean.value.im)).toBeCloseTo(noisy.noiseBias, 10);
  expect(noisy.noiseBias).toBeGreaterThan(5 * mitigated.noiseBias);
  expect(missBy(mitigated, green(1), functional)).toBeLessThan(mitigated.error + mitigated.noiseBias);
});

test("the counts of the exported circuits give the value, in a program and through the command", async () => {
  const staged = observe(problem, request);
  const { manifest, program } = staged.circuits();
  expect([manifest.plan, manifest.directions]).toEqual([staged.plan().plan, [1, -1]]);
  const counts = {};
  for (const { name, shots } of manifest.circuits) {
    const zeros = probabilitiesOf(await program(name), 0)
      .slice(0, 8)
      .reduce((a, b) => a + b);
    counts[name] = { 0: Math.round(shots * zeros), 1: shots - Math.round(shots * zeros) };
  }
  const { values } = reconstruct(fromCounts(readManifest(JSON.stringify(manifest), { functionals: true }), counts));
  expect(missBy(values[0], green(1), functional)).toBeLessThan(values[0].error / 3);
  expect(values[0].error).toBeLessThanOrEqual(functional.error);

  const { run, read } = workspaceHere({ "manifest.json": manifest, "counts.json": counts });
  expect((await run("reconstruct", "manifest.json", "counts.json", "--out", "out")).stdout).toContain("imaginary part");
  expect(read("out/values.csv")).toContain(`f,${values[0].value.re},`);
  expect(() => readManifest(JSON.stringify({ ...manifest, circuits: manifest.circuits.slice(1) }))).toThrow(
    /one circuit of each/,
  );
  expect(() => fromMomentsTable(manifest, "n,re,im")).toThrow(/read from counts/);
});

test("pinned shots reach every moment, so one that no functional wanted is not taken as exact", () => {
  const sparse = { timeStep, functionals: [{ name: "last", coefficients: [0, 0, 1], error: 0.1 }] };
  const result = observe(problem, sparse, { shots: 4000 }).answer();
  const [first] = reconstruct(result, { functionals: [{ name: "first", coefficients: [0, 1], error: 0.1 }] }).values;
  expect(result.plan.shots).toBeLessThanOrEqual(4000);
  expect(first.error).toBeGreaterThan(1);
  expect(observe(problem, sparse, { shots: 4000, noise: { twoQubit: { depolarizing: 0.01 } } }).plan().plan).toEqual(
    result.plan,
  );
});

test("a stored result is reported, and answers other functionals of its moments", async () => {
  const result = observe(problem, request).answer();
  const stored = readResult(JSON.stringify(result), { functionals: true });
  expect(reconstruct(stored).values).toEqual(result.values);
  expect(await renderReport(stored)).toMatch(/Values[\s\S]*measured[\s\S]*Resources/);
  const other = {
    name: "g",
    coefficients: [
      { re: 0, im: 0 },
      { re: 0, im: 2 },
    ],
    error: 1e-6,
  };
  const changed = reconstruct(stored, { functionals: [other] });
  expect(missBy(changed.values[0], green(1), other)).toBeLessThan(changed.values[0].error);
  expect(changed.warnings).toEqual([...result.warnings, expect.stringMatching(/error of g .* misses its target/)]);
  expect(reconstruct(changed, { functionals: [functional] }).warnings).toEqual(result.warnings);
  expect(() => reconstruct(stored, { functionals: [{ ...other, coefficients: new Array(9).fill(1) }] })).toThrow(
    /needs 8 moments/,
  );
  expect(() => readResult(JSON.stringify({ ...result, moments: result.moments.slice(1) }))).toThrow(/moments for n/);
});

test.each([
  [{ channel: "spin" }, {}, /no channel spin; the problem has mode 1, mode 1/],
  [{ coefficients: [1, 0] }, {}, /nothing to measure/],
  [{ coefficients: [1, Number.NaN] }, {}, /coefficients/],
  [{ error: 0 }, {}, /error/],
  [{}, { plan: { basis: "chebyshev" } }, /`plan` does not apply/],
  [{}, { mitigation: ["renormalization"] }, /needs `noise`/],
  [{}, { evolution: { method: "exact" }, noise: "ideal" }, /act on gates/],
  [{}, { evolution: { steps: 3, control: "reversal" } }, /even/],
])("%j with %j is refused by name", (changes, settings, cause) => {
  const attempt = () => observe(problem, { timeStep, functionals: [{ ...functional, ...changes }] }, settings).answer();
  expect(attempt).toThrow(cause);
  expect(attempt).toThrow(InputError);
});
