// Every basis, kernel, evolution, kind of state and kind of excitation, crossed, against dense diagonalisation.

import { expect, test } from "vitest";
import { InputError, readResult, reconstruct, runStudy } from "../../src/core.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { add } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toQubits } from "../../src/operators/mapping.js";
import { kernelOf } from "../../src/spectral/kernel.js";
import { sum } from "../../src/support/numbers.js";
import { addScaled, applyLadders, applySum, asScalars, eigensystem, overlap, unitVector } from "../twins/dense.js";
import { generator, runs } from "../twins/random.js";

const MODES = 3;
const ROUNDING = 1e-9;

/** Lines [energy, re, im] of Σ p ⟨i|A†|f⟩⟨f|B|i⟩. The real eigenvectors come in pairs, hence the half. */
function linesBetween({ eigenpairs, initial }, left, right, { direction = 1, elastic = true } = {}) {
  return initial.flatMap(({ vector, probability, energy: origin }) => {
    const [a, b] = [left(vector), right(vector)].map((excited) => {
      const [re, im] = overlap(vector, excited);
      return elastic ? excited : addScaled(excited, vector, -re, -im);
    });
    return eigenpairs.map(({ energy, vector: final }) => {
      const [[p, q], [r, s]] = [overlap(a, final), overlap(final, b)];
      const at = direction * (energy - (origin ?? 0));
      return [at, (probability * (p * r - q * s)) / 2, (probability * (p * s + q * r)) / 2];
    });
  });
}

const averaged = (eigenpairs, weightOf) => {
  const total = sum(eigenpairs.map(weightOf));
  return eigenpairs.map((pair, k) => ({ ...pair, probability: weightOf(pair, k) / total }));
};
const level = (eigenpairs, index) => averaged(eigenpairs, (_, k) => Number(k >> 1 === index));
const thermal = (eigenpairs, temperature) => [
  { temperature },
  averaged(eigenpairs, ({ energy }) => Math.exp((eigenpairs[0].energy - energy) / temperature)),
];

/** The study's `state`, and the vectors that it stands for. */
const STATES = {
  ground: (_, eigenpairs) => ["ground", level(eigenpairs, 0)],
  level: (g, eigenpairs) => {
    const index = g.int(1, 7);
    return [{ level: index }, level(eigenpairs, index)];
  },
  warm: (_, eigenpairs) => thermal(eigenpairs, 1.5),
  // The first excited state is just too rare to be kept.
  cold: (_, eigenpairs) => thermal(eigenpairs, (eigenpairs[2].energy - eigenpairs[0].energy) / 9),
  occupied: () => [{ occupied: [1] }, [{ vector: unitVector(MODES, 2), probability: 1 }]],
  amplitudes: (g) => {
    const vector = g.state(MODES);
    return [{ amplitudes: asScalars(vector) }, [{ vector, probability: 1 }]];
  },
  circuit: () => {
    const vector = addScaled(unitVector(MODES, 0), unitVector(MODES, 5), 1).map((part) => part * Math.SQRT1_2);
    return [{ circuit: "bell.qasm" }, [{ vector, probability: 1 }]];
  },
};
const files = { "bell.qasm": 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nh q[0];\ncx q[0],q[2];\n' };

const ladder = (mode, creates) => (vector) => applyLadders([{ mode, creates }], vector);
const greenLines = (system, row, column) => [
  ...linesBetween(system, ladder(row, true), ladder(column, true)),
  ...linesBetween(system, ladder(column, false), ladder(row, false), { direction: -1 }),
];

/** The study's `excitation`, and the lines of the total, the channels and the correlator. */
const EXCITATIONS = {
  none: (system) => {
    const initial = system.initial.map((each) => ({ ...each, energy: 0 }));
    const same = (vector) => vector;
    return [undefined, { total: linesBetween({ ...system, initial }, same, same) }];
  },
  one: (_, a) => [a.written, { total: a.lines }],
  inelastic: (system, a) => [
    { ...a.written, elastic: false },
    { total: linesBetween(system, a.apply, a.apply, { elastic: false }) },
  ],
  sum: (_, a, b) => [{ sum: [a.written, b.written] }, { total: [...a.lines, ...b.lines] }],
  each: (_, a, b) => [
    { each: [a.written, b.written] },
    { total: [...a.lines, ...b.lines], channels: [a.lines, b.lines] },
  ],
  spectral: (system) => [{ operator: "spectral", mode: 1 }, { total: greenLines(system, 1, 1) }],
  correlator: (system, a, b) => [
    { left: a.written, right: b.written },
    {
      total: [...a.lines, ...b.lines],
      channels: [a.lines, b.lines],
      correlation: linesBetween(system, a.apply, b.apply),
    },
  ],
  green: (system) => {
    const green = [2, 0].map((row) => [2, 0].map((column) => greenLines(system, row, column)));
    const channels = [green[0][0], green[1][1]];
    return [
      { operator: "green", modes: [2, 0] },
      { total: channels.flat(), channels, green },
    ];
  },
};

const AXES = {
  basis: ["fourier", "chebyshev"],
  kernel: ["gaussian", "lorentzian"],
  method: ["exact", "trotter", "qdrift"],
  state: Object.keys(STATES),
  excitation: Object.keys(EXCITATIONS),
};
const COMBINATIONS = Object.entries(AXES).reduce(
  (sofar, [key, values]) => sofar.flatMap((each) => values.map((value) => ({ ...each, [key]: value }))),
  [{}],
);

/** The names by which a combination may be refused; none if it must work. */
function refusalsOf({ basis, kernel, method, state, excitation }) {
  const moves = ["occupied", "amplitudes", "circuit"].includes(state);
  return [
    basis === "chebyshev" && method !== "exact" && "chebyshev uses a quantum walk",
    basis === "chebyshev" && kernel !== "gaussian" && "chebyshev needs target.kernel: gaussian",
    excitation === "green" && kernel !== "lorentzian" && "has the lorentzian kernel",
    moves && ["spectral", "correlator", "green"].includes(excitation) && "needs a stationary state",
  ].filter(Boolean);
}

function caseOf({ basis, kernel, method, state: kindOfState, excitation: kind }, g) {
  const onsite = fermionOperator([["", 3 * g.real()], ...g.list(MODES, (k) => [`${k}^ ${k}`, 2 * g.real()])], MODES);
  const hamiltonian = add(g.fermions(MODES, 6, g.pick([true, false])), onsite);
  const eigenpairs = eigensystem(toQubits(hamiltonian).terms, MODES);
  const [state, vectors] = STATES[kindOfState](g, eigenpairs);
  const system = { eigenpairs, initial: vectors.filter(({ probability }) => probability > 0) };
  const [a, b] = g.list(2, (k) => {
    const operator = add(toQubits(fermionOperator([[`${k}^`, 1]], MODES)), g.paulis(MODES, 3));
    const apply = (vector) => applySum(operator.terms, vector);
    return { written: { terms: writeOperator(operator) }, apply, lines: linesBetween(system, apply, apply) };
  });
  const [excitation, truth] = EXCITATIONS[kind](system, a, b);
  const extras = { bins: [-9, -1, 2, 9], integrals: [{ weight: "E", range: [-6, 7] }] };
  const study = {
    hamiltonian: { terms: writeOperator(hamiltonian) },
    state,
    excitation,
    target: { kernel, window: [-8, 8], resolution: 2, error: 0.05, confidence: 0.9999, points: 33, ...extras },
    plan: { basis },
    evolution: method === "trotter" ? { method, order: 2, ordering: "grouped", control: "controlled" } : { method },
    shots: g.pick(["exact", "auto"]),
    reference: g.pick([true, false]),
  };
  return { study, truth };
}

/** Σ weight · f(energy), for complex weights and a complex f. */
const transform = (lines, f) => lines.reduce((total, [at, re, im]) => addScaled(total, [re, im], ...f(at)), [0, 0]);

/** The names of all that lies outside its error. */
function faultsOf(result, { total, channels = [], correlation, green }) {
  const kernel = kernelOf(result.target);
  const faults = new Set();
  const hold = (name, value, truth, error) => Math.abs(value - truth) <= error + ROUNDING || faults.add(name);
  const real = (lines, f) => sum(lines.map(([at, weight]) => weight * f(at)));
  const area = (from, to) => (at) => kernel.areaBeyond(from - at) - kernel.areaBeyond(to - at);
  const curves = [[result, total], ...channels.map((lines, k) => [result.channels[k], lines])];
  for (const [index, [{ spectrum, histogram, integrals }, lines]] of curves.entries()) {
    const curve = (energy) => real(lines, (at) => kernel.value(energy - at));
    for (const [k, at] of spectrum.energy.entries())
      hold(`curve ${index}`, spectrum.value[k], curve(at), spectrum.band);
    if (!histogram) continue;
    const outside = real(lines, (at) => 1 - area(...result.target.window)(at));
    hold(`outside ${index}`, spectrum.outside.value, outside, spectrum.outside.error);
    for (const [k, lower] of histogram.lower.entries()) {
      const inside = real(lines, (at) => Number(at >= histogram.edges[k] && at < histogram.edges[k + 1]));
      hold(`bins ${index}`, (lower + histogram.upper[k]) / 2, inside, (histogram.upper[k] - lower) / 2);
    }
    const [{ value, error, range }] = integrals;
    const primitive = (x) =>
      kernel.name === "gaussian"
        ? -(kernel.width ** 2) * kernel.value(x)
        : (kernel.width * Math.log(Math.hypot(x, kernel.width))) / Math.PI;
    const energySum = real(
      lines,
      (at) => at * area(...range)(at) + primitive(range[1] - at) - primitive(range[0] - at),
    );
    hold(`integral ${index}`, value, energySum, error);
  }
  const holdParts = (name, values, truth, error) => values.map((value, part) => hold(name, value, truth[part], error));
  if (correlation) {
    const { energy, re, im, band, time } = result.correlation;
    for (const [k, at] of energy.entries())
      holdParts(
        "correlation",
        [re[k], im[k]],
        transform(correlation, (line) => [kernel.value(at - line), 0]),
        band,
      );
    for (const [n, t] of time?.t.entries() ?? []) {
      const truth = transform(correlation, (line) => [Math.cos(line * t), -Math.sin(line * t)]);
      holdParts("correlation in time", [time.re[n], time.im[n]], truth, time.error[n]);
    }
  }
  for (const [row, column] of green ? [0, 1, 2, 3].map((k) => [k >> 1, k % 2]) : []) {
    const { energy, re, im, band } = result.green;
    for (const [k, at] of energy.entries()) {
      const resolvent = (line) =>
        [at - line, -kernel.width].map((part) => part / ((at - line) ** 2 + kernel.width ** 2));
      holdParts("green", [re[k][row][column], im[k][row][column]], transform(green[row][column], resolvent), band);
    }
  }
  return [...faults];
}

// The quick run takes one combination in 23, and the Chebyshev curves whose sources count from several energies.
test.each(AXES.excitation)(
  "excitation %s is right within its errors, or refused by name",
  (excitation) => {
    const faults = [];
    for (const [index, combination] of COMBINATIONS.entries()) {
      if (combination.excitation !== excitation) continue;
      const refusals = refusalsOf(combination);
      const shifted = combination.state === "warm" || excitation === "spectral";
      const quick = index % 23 === 0 || (combination.basis === "chebyshev" && refusals.length === 0 && shifted);
      for (let round = 0; round < runs(Number(quick), 2); round++) {
        const { study, truth } = caseOf(combination, generator(index + round * COMBINATIONS.length));
        const run = () => runStudy(study, { files });
        if (refusals.length > 0) {
          expect(run).toThrow(
            expect.toSatisfy(
              (error) => error instanceof InputError && refusals.some((name) => error.message.includes(name)),
            ),
          );
          continue;
        }
        const result = run();
        const anew = reconstruct(readResult(JSON.stringify(result)), { resolution: 2.5, window: [-5, 9] });
        const found = [...faultsOf(result, truth), ...faultsOf(anew, truth).map((name) => `${name}, read anew`)];
        if (!result.budget.met) found.push(...result.warnings);
        if (found.length > 0)
          faults.push(`${Object.values(combination).join(" ")}, round ${round}: ${found.join("; ")}`);
      }
    }
    expect(faults).toEqual([]);
  },
  runs(60_000, 600_000),
);
