import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { gaussianCurve } from "../twins/dense.js";
import { applyMatrix, dagger, diagonalise, dot, lowering, plus, scaled, times } from "../twins/lattice.js";
import { forSeeds, runs } from "../twins/random.js";

const SITES = [
  { site: "spin-1/2", levels: 2, sites: 4 },
  { site: "spin-1", levels: 3, sites: 3 },
  { site: "spin-3/2", levels: 4, sites: 2 },
  { site: "spin-2", levels: 5, sites: 2 },
  { site: { boson: 1 }, levels: 2, sites: 3 },
  { site: { boson: 2 }, levels: 3, sites: 3 },
  { site: { boson: 4 }, levels: 5, sites: 2 },
  { site: "fermion", levels: 2, sites: 4 },
  { site: "electron", levels: 4, sites: 2 },
];
const withConjugate = (matrix) => plus(matrix, dagger(matrix));

/** The terms of one kind of site, as text and as matrices. `down` lowers a site's level. */
function listTerms({ site, levels, sites }, g) {
  const each = (make) => g.list(sites, make);
  if (site.startsWith?.("spin")) {
    const s = (levels - 1) / 2;
    const down = each((at) =>
      lowering(levels, sites, at, (level) => Math.sqrt(s * (s + 1) - (s - level) * (s - level + 1))),
    );
    const x = down.map((up) => scaled(withConjugate(up), 0.5));
    const y = down.map((up) => withConjugate(scaled(up, 0, -0.5)));
    const z = down.map((up) => scaled(plus(times(up, dagger(up)), scaled(times(dagger(up), up), -1)), 0.5));
    const exchange = (i, j) => plus(...[x, y, z].map((axis) => times(axis[i], axis[j])));
    return {
      counted: (i) => scaled(z[i], -1),
      offset: s * sites,
      bond: [
        ["S_i.S_j", exchange],
        ["[0, 0, 1].(S_i x S_j)", (i, j) => plus(times(x[i], y[j]), scaled(times(y[i], x[j]), -1))],
        ["(S_i.S_j)^2 / 5", (i, j) => scaled(times(exchange(i, j), exchange(i, j)), 0.2)],
      ],
      site: ["Sz_i + Sz_i^2/2", (i) => plus(z[i], scaled(times(z[i], z[i]), 0.5))],
      breaking: ["Sx_i + Sy_i", (i) => plus(x[i], y[i])],
      probes: [
        [{ operator: "spin", axis: "y" }, (i) => y[i]],
        [{ operator: "spin", axis: "z" }, (i) => z[i]],
        [{ operator: "term", term: "S-_i + Sx_i Sz_i" }, (i) => plus(dagger(down[i]), times(x[i], z[i]))],
      ],
    };
  }
  const spins = site === "electron" ? [0, 1] : [0];
  const lower = (mode) =>
    site.boson ? lowering(levels, sites, mode, Math.sqrt) : lowering(2, sites * spins.length, mode, () => 1, true);
  const c = each((at) => spins.map((spin) => lower(at * spins.length + spin)));
  const hop = (i, j) => plus(...spins.map((spin) => times(dagger(c[i][spin]), c[j][spin])));
  const letter = site.boson ? "b" : "c";
  const spin = site === "electron" ? { spin: "down" } : {};
  return {
    counted: (i) => hop(i, i),
    offset: 0,
    bond: [
      [
        `exp(0.4 i) ${letter}dag_i ${letter}_j + h.c.`,
        (i, j) => withConjugate(scaled(hop(i, j), Math.cos(0.4), Math.sin(0.4))),
      ],
      ["n_i n_j / 2", (i, j) => scaled(times(hop(i, i), hop(j, j)), 0.5)],
    ],
    site: ["n_i n_i / 2 - n_i", (i) => plus(scaled(times(hop(i, i), hop(i, i)), 0.5), scaled(hop(i, i), -1))],
    breaking: site.boson
      ? ["b_i + h.c.", (i) => withConjugate(c[i][0])]
      : site === "electron"
        ? ["Sx_i", (i) => scaled(withConjugate(times(dagger(c[i][0]), c[i][1])), 0.5)]
        : ["n_i", (i) => hop(i, i)],
    probes: [
      [{ operator: "density" }, (i) => scaled(hop(i, i), Math.sqrt(sites))],
      [{ operator: "add", ...spin }, (i) => dagger(c[i].at(-1))],
      [{ operator: "remove", ...spin }, (i) => c[i].at(-1)],
    ],
  };
}

/** A random chain, with its matrices. */
function drawModel(g) {
  const kind = g.pick(SITES);
  const { site, levels, sites } = kind;
  const terms = listTerms(kind, g);
  const periodic = sites > 2 && g.uniform() < 0.5;
  const conserves = g.uniform() < 0.6;
  const parts = [];
  const couple = ([term, matrix], count, keys) => {
    const strength = g.list(count, g.real);
    parts.push(...strength.map((value, i) => scaled(matrix(i, (i + 1) % sites), value)));
    return { term, strength, ...keys };
  };
  const couplings = [
    ...terms.bond.map((each) =>
      couple(each, periodic ? sites : sites - 1, g.pick([{ neighbours: 1 }, { offset: [1] }])),
    ),
    ...(conserves ? [terms.site] : [terms.site, terms.breaking]).map((each) => couple(each, sites)),
  ];
  const fermions = site === "fermion" || site === "electron";
  const qubits = fermions
    ? { mapping: g.pick(["jordan-wigner", "bravyi-kitaev", "parity"]) }
    : { encoding: g.pick(["binary", "gray", "unary"]) };
  const [probe, local] = g.pick(terms.probes);
  const q = g.pick([1, -1, 0.3]);
  const wave = (i) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * q * i) / sites) / Math.sqrt(sites));
  return {
    ...kind,
    conserves,
    hamiltonian: { model: "lattice", lattice: "chain", shape: [sites], periodic, site, couplings, ...qubits },
    excitation: { ...probe, q: [q] },
    width: qubits.encoding === "unary" ? levels : Math.ceil(Math.log2(levels)),
    matrix: plus(...parts),
    operator: plus(...g.list(sites, (i) => scaled(local(i), ...wave(i)))),
    counted: plus(...g.list(sites, terms.counted)),
    offset: terms.offset,
  };
}

/** Other sectors are lifted away, since their levels may coincide with these. */
function diagonaliseSector({ matrix, counted, offset }, particles) {
  const excess = [counted[0].clone().add(Matrix.eye(counted[0].rows).mul(offset - particles)), counted[1]];
  return diagonalise(plus(matrix, scaled(times(excess, excess), 100))).filter(({ energy }) => energy < 50);
}

/** The study's keys, and the vectors that it starts from with their probabilities and energies. */
function drawState(g, model, pairs) {
  const { levels, sites, width, hamiltonian } = model;
  const kind = g.pick(["level", "temperature", "occupied", "amplitudes"]);
  const digits = (index) => g.list(sites, (at) => Math.floor(index / levels ** at) % levels);
  const toBits = (index, gray) =>
    digits(index).reduce((bits, level, at) => {
      const word = hamiltonian.encoding === "unary" ? 2 ** level : gray ? level ^ (level >> 1) : level;
      return bits + word * 2 ** (width * at);
    }, 0);
  const size = levels ** sites;
  if (kind === "amplitudes" && hamiltonian.encoding) {
    const parts = g.list(2 * size, g.real);
    const vector = parts.map((part) => part / Math.hypot(...parts));
    const amplitudes = g.list(2 ** (width * sites), () => 0);
    for (let k = 0; k < size; k++)
      amplitudes[toBits(k, hamiltonian.encoding === "gray")] = [vector[k], vector[size + k]];
    return { state: { amplitudes }, starts: [{ vector, energy: 0, probability: 1 }] };
  }
  if (kind === "occupied" || kind === "amplitudes") {
    const index = g.int(1, size - 2);
    const occupied = g.list(width * sites, (qubit) => qubit).filter((qubit) => (toBits(index) >> qubit) & 1);
    return {
      state: { occupied },
      starts: [{ vector: g.list(2 * size, (k) => Number(k === index)), energy: 0, probability: 1 }],
    };
  }
  const particles = model.conserves && g.uniform() < 0.5 ? 2 : undefined;
  const among = particles ? diagonaliseSector(model, particles) : pairs;
  const energies = among.map(({ energy }) => energy).filter((energy, k, all) => k === 0 || energy - all[k - 1] > 1e-9);
  const level = g.int(0, 1);
  const weights = among.map(({ energy }) =>
    kind === "level" ? Number(Math.abs(energy - energies[level]) < 1e-9) : Math.exp((energies[0] - energy) / 0.3),
  );
  const total = weights.reduce((a, b) => a + b);
  const single = weights.filter(Boolean).length === 2;
  return {
    particles,
    state: kind === "temperature" ? { temperature: 0.3 } : level === 0 && single ? "ground" : { level },
    starts: among
      .map((pair, k) => ({ ...pair, probability: weights[k] / total }))
      .filter(({ probability }) => probability > 1e-12),
  };
}

test("sites, encodings, states, mappings and evolutions give the curve of dense matrices, within the band", () => {
  forSeeds(runs(5, 50), (g) => {
    const model = drawModel(g);
    const pairs = diagonalise(model.matrix);
    const { state, particles, starts } = drawState(g, model, pairs);
    const lines = starts.flatMap(({ vector, energy, probability }) => {
      const source = applyMatrix(model.operator, vector);
      return pairs.map((final) => [final.energy - energy, probability * dot(final.vector, source) ** 2]);
    });
    const strength = lines.reduce((sum, [, weight]) => sum + weight, 0);
    const formula = { order: g.pick([2, 4]), ordering: g.pick(["grouped", "given", "layered"]), control: "controlled" };
    const method = g.pick([
      { evolution: formula },
      { evolution: formula },
      { evolution: { method: "exact" } },
      { evolution: { method: "qdrift" } },
      { plan: { basis: "chebyshev" } },
    ]);
    const study = {
      hamiltonian: { ...model.hamiltonian, particles },
      state,
      excitation: model.excitation,
      target: { window: [-4, 4], resolution: 2.5, error: 0.01 },
      shots: "exact",
      ...method,
    };
    if (strength < 1e-12) return expect(() => runStudy(study)).toThrow(/annihilates/);
    const { spectrum, target } = runStudy(study);
    const exact = gaussianCurve(lines, target.resolution / Math.sqrt(2 * Math.log(1 / target.tail)));
    const worst = Math.max(...spectrum.energy.map((energy, k) => Math.abs(spectrum.value[k] - exact(energy))));
    expect(worst).toBeLessThanOrEqual(spectrum.band + 1e-9);
    expect(spectrum.band).toBeLessThan(0.005 * strength);
  });
});

test("every level is one of the dense matrix, and none comes from outside the encoding", () => {
  forSeeds(runs(3, 20), (g) => {
    const { hamiltonian, matrix, levels, sites } = drawModel(g);
    const found = inspectStudy({ hamiltonian }, { levels: levels ** sites }).levels;
    const energies = found.flatMap(({ energy, degeneracy }) => g.list(2 * degeneracy, () => energy));
    expect(energies).toEqual(diagonalise(matrix).map(({ energy }) => expect.closeTo(energy, 8)));
  });
});

test("the gates, which could leave the encoding, give the moments of the emulator, which cannot", () => {
  forSeeds(runs(1, 12), (g) => {
    const { hamiltonian, excitation, width, sites, levels } = drawModel(g);
    const { noise } = runStudy({
      hamiltonian,
      state: { temperature: 0 },
      excitation: hamiltonian.mapping || excitation.operator !== "spin" ? undefined : excitation,
      plan: { timeStep: 0.3, moments: 2 },
      evolution: {
        order: 2,
        steps: 2,
        ordering: g.pick(["grouped", "given", "layered"]),
        control: g.pick(["controlled", "auto"]),
      },
      noise: {
        twoQubit: { depolarizing: 0 },
        method: width * sites > 6 ? "trajectories" : "density-matrix",
        ...(width * sites > 6 && { trajectories: 10 }),
      },
      shots: "exact",
    });
    for (const part of ["re", "im"])
      expect([...noise.moments.noisy[part]]).toEqual(
        [...noise.moments.noiseless[part]].map((each) => expect.closeTo(each, 8)),
      );
    expect(noise.leakage?.value).toEqual(levels < 2 ** width ? expect.closeTo(0, 9) : undefined);
  });
});
