import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { inspectStudy, planStudy, runStudy } from "../../src/api/entry.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { readSiteTerm } from "../../src/formats/operators/site-terms.js";
import { Charts } from "../../src/report/charts.js";
import { planReport } from "../../src/report/plan-report.js";
import { buildLattice } from "../../src/study/catalog/lattices.js";
import { InputError } from "../../src/support/errors.js";
import { forSeeds, runs } from "../twins/random.js";

const EXCHANGE = { term: "S_i.S_j", neighbours: 1 };
const HOP = { term: "cdag_i c_j + h.c.", neighbours: 1, strength: -1 };
const lattice = (name, shape, site, couplings, more) => ({
  model: "lattice",
  lattice: name,
  shape,
  periodic: true,
  site,
  couplings,
  ...more,
});
const ring = (sites, ...rest) => lattice("chain", [sites], ...rest);
const ground = (hamiltonian) => inspectStudy({ hamiltonian }).groundEnergy;
const means = ({ channels }) => channels.map(({ energySum, strength }) => energySum / strength);
const near = (values, digits = 8) => values.map((value) => expect.closeTo(value, digits));
const upTo = (count) => [...Array(count).keys()];
const listBonds = (hamiltonian, warn = () => {}) => buildLattice(hamiltonian, warn).drawing.couplings[0].bonds;

test("the Majumdar-Ghosh ring has two ground states at −3/8 a site", () => {
  const hamiltonian = ring(8, "spin-1/2", [EXCHANGE, { ...EXCHANGE, neighbours: 2, strength: 0.5 }]);
  expect(inspectStudy({ hamiltonian }, { levels: 1 }).levels).toMatchObject([
    { energy: expect.closeTo(-3, 9), degeneracy: 2 },
  ]);
});

test.each(["binary", "gray", "unary"])(
  "the AKLT chain in the %s encoding has −2/3 a bond, and four edge states",
  (encoding) => {
    const couplings = [{ term: "S_i.S_j + 1/3 (S_i.S_j)^2", neighbours: 1 }];
    const open = inspectStudy(
      { hamiltonian: ring(4, "spin-1", couplings, { encoding, periodic: false }) },
      { levels: 1 },
    );
    expect(open.levels).toMatchObject([{ energy: expect.closeTo(-2, 9), degeneracy: 4 }]);
    // The central trinomial coefficient counts the states of Sz = 0.
    expect(inspectStudy({ hamiltonian: ring(7, "spin-1", couplings, { encoding, particles: 7 }) })).toMatchObject({
      groundEnergy: expect.closeTo(-14 / 3, 9),
      dimension: 393,
      groundSector: { magnons: 7 },
    });
  },
);

test("a flake of Kitaev's honeycomb has the energy of free Majorana fermions without flux", () => {
  const kinds = [
    ["x", [0, 0], 1],
    ["y", [-1, 0], 0.8],
    ["z", [0, -1], -0.5],
  ];
  const hops = Matrix.zeros(6, 6);
  for (const cell of upTo(6))
    for (const [, [u, v], strength] of kinds)
      if ((cell % 3) + u >= 0 && cell + 3 * v >= 0) hops.set(cell, cell + u + 3 * v, Math.abs(strength) / 4);
  const couplings = kinds.map(([a, offset, strength]) => ({
    term: `S${a}_i S${a}_j`,
    offset,
    between: [0, 1],
    strength,
  }));
  const exact = new SingularValueDecomposition(hops).diagonal.reduce((sum, value) => sum - value, 0);
  expect(ground(lattice("honeycomb", [3, 2], "spin-1/2", couplings, { periodic: false }))).toBeCloseTo(exact, 9);
});

test("S(q, ω) of a spin-1 ring has the total weight S(S + 1)/3 a site, and Hohenberg and Brinkman's first moment", () => {
  const result = inspectStudy({
    hamiltonian: ring(6, "spin-1", [EXCHANGE]),
    excitation: { operator: "spin", axis: "z", q: "all" },
  });
  expect(result.strength).toBeCloseTo(4, 9);
  expect(result.channels.map(({ energySum }) => energySum)).toEqual(
    near(upTo(6).map((k) => (-2 / 3) * (result.groundEnergy / 6) * (1 - Math.cos((Math.PI * k) / 3)))),
  );
});

test.each([0.5, 1])("q is the momentum given to a chiral ferromagnet of spin %d", (s) => {
  const couplings = [
    { term: "-S_i.S_j + 0.3 (Sx_i Sy_j - Sy_i Sx_j)", neighbours: 1 },
    { term: "Sz_i", strength: -2 },
  ];
  const hamiltonian = ring(5, s === 1 ? "spin-1" : "spin-1/2", couplings);
  // The magnon whose wave function is e^(iqr).
  const magnon = (q) => 2 + 2 * s * (1 - Math.cos(q) + 0.3 * Math.sin(q));
  expect(means(inspectStudy({ hamiltonian, excitation: { operator: "spin", axis: "minus", q: "all" } }))).toEqual(
    near(upTo(5).map((k) => magnon((2 * Math.PI * k) / 5))),
  );
});

test("in a ring with flux, `add` makes a particle at q and `remove` takes one from −q", () => {
  const band = (k) => -2 * Math.cos((2 * Math.PI * (k - 0.2)) / 5);
  const respond = (operator, particles) =>
    means(
      inspectStudy({
        hamiltonian: ring(5, "fermion", [HOP], { twist: [0.2], particles }),
        excitation: { operator, q: "all" },
      }),
    );
  expect(respond("add", 0)).toEqual(near(upTo(5).map(band)));
  expect(respond("remove", 5)).toEqual(near(upTo(5).map((k) => -band(-k))));
  const spins = ring(5, "spin-1/2", [{ term: "Sx_i Sx_j + Sy_i Sy_j", neighbours: 1, strength: -2 }], {
    twist: [0.2],
    particles: 5,
  });
  expect(means(inspectStudy({ hamiltonian: spins, excitation: { operator: "spin", axis: "plus", q: "all" } }))).toEqual(
    near(upTo(5).map(band)),
  );
});

test("a flux gives Hofstadter's levels, in any gauge that the torus needs", () => {
  const lowest = (name, shape, flux) =>
    inspectStudy({ hamiltonian: lattice(name, shape, "fermion", [HOP], { flux, particles: 1 }) }, { levels: 1 })
      .levels[0];
  expect(lowest("square", [4, 4], "1/2").energy).toBeCloseTo(-Math.sqrt(8), 9);
  expect(lowest("square", [3, 3], "1/3").energy).toBeCloseTo(-1 - Math.sqrt(3), 9);
  // Magnetic translations pair all levels.
  for (const name of ["square", "triangular", "honeycomb"]) expect(lowest(name, [4, 4], "1/8").degeneracy).toBe(2);
});

test("positions within a cell count: graphene's bands, and the two of a ladder", () => {
  const excitation = { operator: "add", q: { path: ["Gamma", "K", "M", [6, 3]] } };
  const graphene = inspectStudy({
    hamiltonian: lattice("honeycomb", [6, 3], "fermion", [HOP], { particles: 0 }),
    excitation,
  });
  expect(graphene.channels.map(({ q, point }) => [point, ...q])).toEqual([
    ["Γ", 0, 0],
    ["K", 4, 1],
    ["M", 3, 0],
    ["", 4, 1],
    ["", 5, 2],
    ["", 6, 3],
  ]);
  const mean = ([u, v]) =>
    [
      [1, 1],
      [-2, 1],
      [1, -2],
    ].reduce((sum, [a, b]) => sum - Math.cos((2 * Math.PI * ((u * a) / 6 + (v * b) / 3)) / 3), 0);
  expect(means(graphene)).toEqual(near(graphene.channels.map(({ q }) => mean(q))));
  const ladder = lattice("ladder", [3], "fermion", [HOP], { particles: 0 });
  expect(means(inspectStudy({ hamiltonian: ladder, excitation: { operator: "add", q: [[0], [0, 1]] } }))).toEqual(
    near([-3, -1]),
  );
});

test("a triangle's chirality has the levels ±√3/4, and a bond's operator its own response", () => {
  const chiral = ring(3, "spin-1/2", [{ term: "S_i.(S_j x S_k)", offset: [[1], [2]] }], { periodic: false });
  expect(inspectStudy({ hamiltonian: chiral }, { levels: 3 }).levels.map(({ energy }) => energy)).toEqual(
    near([-1, 0, 1].map((sign) => (sign * Math.sqrt(3)) / 4)),
  );
  const { strength, groundEnergy } = inspectStudy({
    hamiltonian: ring(4, "spin-1", [EXCHANGE]),
    excitation: { operator: "term", ...EXCHANGE, q: [0] },
  });
  expect(strength).toBeCloseTo(groundEnergy ** 2 / 4, 8);
});

test.each([
  ["chain", [9], [2, 2, 2]],
  ["ladder", [7], [3, 2, 2]],
  ["square", [5, 5], [4, 4, 4]],
  ["triangular", [5, 5], [6, 6, 6]],
  ["honeycomb", [4, 4], [3, 6, 3]],
  ["kagome", [4, 4], [4, 4, 6]],
  ["cubic", [3, 3, 3], [6, 12, 8]],
  [
    {
      vectors: [
        [1, 0],
        [-0.5, 0.866],
      ],
    },
    [5, 5],
    [6, 6, 6],
  ],
])("each site of %j has its numbers of first, second and third neighbours", (name, shape, counts) => {
  for (const [k, count] of counts.entries()) {
    const ends = listBonds(lattice(name, shape, "spin-1/2", [{ ...EXCHANGE, neighbours: k + 1 }])).flatMap(
      ({ sites }) => sites,
    );
    expect(new Set(ends.map((site) => ends.filter((other) => other === site).length))).toEqual(new Set([count]));
  }
});

test("a short axis says what it does to the bonds", () => {
  const count = (name, shape, place, periodic = true) => {
    const codes = [];
    const bonds = listBonds(
      lattice(name, shape, "spin-1/2", [{ term: "S_i.S_j", ...place }], { periodic }),
      ({ code }) => codes.push(code),
    );
    return [bonds.length, ...codes];
  };
  expect(count("square", [3, 2], { neighbours: 1 })).toEqual([9, "bonds-merged"]);
  expect(count("square", [3, 2], { neighbours: 1 }, [true, false])).toEqual([9]);
  expect(count("square", [3, 2], { offset: [0, 1] })).toEqual([6, "bonds-repeated"]);
  expect(count("square", [4, 1], { neighbours: 2 }, false)).toEqual([2, "neighbours-renumbered"]);
  expect(count("kagome", [2, 2], { neighbours: 1 })).toEqual([24]);
});

test("disorder is fixed by its seed, and has the stated distribution", () => {
  const draw = (strength) =>
    listBonds(ring(1000, "spin-1/2", [{ term: "Sz_i", strength }])).map((bond) => bond.strength);
  const [uniform, normal] = [draw({ uniform: [1, 3], seed: 1 }), draw({ normal: [2, 0.5], seed: 1 })];
  expect(draw({ uniform: [1, 3], seed: 1 })).toEqual(uniform);
  expect(draw({ uniform: [1, 3], seed: 2 })).not.toEqual(uniform);
  const variance = (values) => values.reduce((sum, value) => sum + (value - 2) ** 2, 0) / values.length;
  expect([uniform, normal].map(variance)).toEqual(near([1 / 3, 1 / 4], 1));
});

test("a typed Hamiltonian with positions responds as the lattice does", () => {
  for (const [site, couplings, excitation] of [
    ["spin-1/2", [EXCHANGE], { operator: "spin", axis: "x", q: "all" }],
    [
      "electron",
      [HOP, { term: "nup_i ndown_i", strength: 3 }],
      { operator: "remove", spin: "up", q: { path: ["Γ", "X"] } },
    ],
  ]) {
    const hamiltonian = lattice("ladder", [2], site, couplings, { periodic: false, particles: 2 });
    const terms = writeOperator(buildLattice(hamiltonian, () => {}).system.operator());
    const typed = { terms, particles: 2, positions: { lattice: "ladder", shape: [2] } };
    const [ours, theirs] = [typed, hamiltonian].map((hamiltonian) =>
      inspectStudy({ hamiltonian, excitation }).channels.map(({ energySum }) => energySum),
    );
    expect(ours).toEqual(near(theirs));
    expect(ours[1]).toBeGreaterThan(0.01);
  }
});

test.each(runs(["gray"], ["binary", "gray", "unary"]))(
  "a large %s sector evolves as its Pauli strings do among all bit strings",
  (encoding) => {
    const hamiltonian = ring(6, "spin-1", [{ term: "Sz_i Sx_j + Sy_i", neighbours: 1 }], {
      encoding,
    });
    const terms = writeOperator(buildLattice(hamiltonian, () => {}).system.operator());
    const levels = [0, 2, 0, 2, 1, 0];
    const occupy = (words, width) => levels.flatMap((level, site) => words[level].map((digit) => site * width + digit));
    const binary = occupy([[], [0], [1]], 2);
    const typed = { binary, gray: occupy([[], [0], [0, 1]], 2), unary: occupy([[0], [1], [2]], 3) }[encoding];
    const settings = {
      plan: { timeStep: 0.3, moments: 3 },
      evolution: { order: 2, steps: 1, ordering: "given", control: "controlled" },
      shots: "exact",
    };
    const ours = runStudy({ hamiltonian, state: { occupied: encoding === "gray" ? binary : typed }, ...settings });
    const theirs = runStudy({ hamiltonian: { terms }, state: { occupied: typed }, ...settings });
    expect(ours.dimension).toBe(3 ** 6);
    for (const part of ["re", "im"]) expect([...ours.moments[part]]).toEqual(near([...theirs.moments[part]], 10));
  },
);

test.each(runs(["reference"], ["controlled", "pauli", "reference"]))(
  "strong noise leaves 7 of 16 bit strings of two spins outside the encoding, under control %s",
  (control) => {
    const { leakage } = runStudy({
      hamiltonian: ring(2, "spin-1", [{ term: "Sx_i Sx_j + Sy_i Sy_j", neighbours: 1 }], { periodic: false }),
      state: { occupied: [1] },
      plan: { timeStep: 0.3, moments: 2 },
      evolution: { order: 2, steps: 2, control },
      noise: { twoQubit: { depolarizing: 0.2 } },
    }).noise;
    expect(leakage.error).toBeLessThan(0.06);
    expect(Math.abs(leakage.value - 7 / 16)).toBeLessThan(4 * leakage.error);
  },
);

test("the report draws every bond, and dashes those across an edge", async () => {
  const plan = planStudy({
    hamiltonian: ring(3, "spin-1/2", [EXCHANGE]),
    evolution: { method: "exact" },
    state: { occupied: [0] },
  });
  const picture = /<svg role="img" aria-label="S_i.S_j on 3 bonds, strength 1".*?<\/svg>/s.exec(
    planReport(plan, await Charts.load()),
  )[0];
  expect(picture.match(/(?<=<title>)[^<]*/g)).toEqual(["0, 1: 1", "1, 2: 1", "2, 0: 1"]);
  expect(picture.match(/dasharray/g)).toHaveLength(1);
});

test("the term reader refuses or understands any mangled text", () => {
  const pieces = [
    "S_i",
    "S_j",
    "Sz_i",
    "S+_j",
    ".",
    " x ",
    "(",
    ")",
    "[",
    "]",
    ",",
    "^2",
    "+",
    "-",
    "/",
    "1.5",
    "i",
    "h.c.",
    "exp(",
    " ",
    "_",
  ];
  forSeeds(runs(200, 5000), (g) => {
    let term = [];
    try {
      term = readSiteTerm(g.list(g.int(1, 7), () => g.pick(pieces)).join(""));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
    expect(term.every(({ coefficient }) => coefficient.isFinite())).toBe(true);
  });
});

const second = (coupling, site = "spin-1", more = {}) => ({
  hamiltonian: ring(4, site, [{ term: site.startsWith("spin") ? "Sz_i" : "n_i" }, coupling], more),
});
const probed = (more, keys) => ({ hamiltonian: ring(3, "spin-1", [EXCHANGE], keys), ...more });

test.each([
  [second({ term: "S+_i S-_j", neighbours: 1 }), /couplings\[1\], "S\+_i S-_j": the term is not Hermitian.*h\.c\./],
  [second({ term: "Sx_i Sz_i" }), /couplings\[1\].*not Hermitian/],
  [second({ term: "n_i" }), /couplings\[1\].*spin-1 site has no operator n; it has Sx/],
  [second({ term: "c_i + h.c." }, "fermion"), /odd number of fermion/],
  [second({ term: "c_i c_j + h.c.", neighbours: 1 }, "electron"), /come in pairs/],
  [second({ ...EXCHANGE, neighbours: 3 }), /couplings\[1\].*neighbours is 3.*too small/],
  [second({ term: "S_i.S_j", offset: [4] }), /too small for this offset: it joins a site to itself/],
  [second({ term: "S_i.S_j", offset: [4] }, "spin-1", { periodic: false }), /open edge/],
  [second({ ...EXCHANGE, strength: [1, 2, 3] }), /couplings\[1\].*3 entries, expected one for each of the 4 bonds/],
  [second({ term: "S_i.S_j" }), /needs `neighbours`/],
  [second({ term: "Sz_i", neighbours: 1 }), /is for a term on i and j/],
  [second({ term: "S_i.S_j", sites: [[0, 4]] }), /sites\[0\] has 4/],
  [second({ term: "S_i.S_j", between: [0, 1] }), /a cell has 1 sites/],
  [second({ term: "Sz_j" }), /no operator on site i/],
  [second({ term: "Sz_i + J" }), /at "J"/],
  [second({ term: "S_i S_j", neighbours: 1 }), /need \. or x/],
  [second({ term: "(S_i.S_j)^40", neighbours: 1 }), /exceed the limit/],
  [second({ term: "Sz_i / 0" }), /not finite/],
  [second({ term: "Sx_i Sx_j", neighbours: 1 }, "spin-1", { twist: [0.1] }), /conserve Sz/],
  [second(EXCHANGE, "spin-1", { mapping: "parity" }), /`mapping` is for fermions/],
  [second(EXCHANGE, "spin-1", { periodic: [true, true] }), /`periodic` has 2 entries, expected 1/],
  [second(EXCHANGE, "spin-2/2"), /hamiltonian.site: expected spin-1\/2/],
  [{ hamiltonian: lattice("square", [3, 3], "fermion", [HOP], { flux: 0.1 }) }, /whole number of flux quanta/],
  [
    {
      hamiltonian: lattice(
        {
          vectors: [
            [1, 0],
            [2, 0],
          ],
        },
        [3, 3],
        "fermion",
        [HOP],
      ),
    },
    /not independent/,
  ],
  [{ hamiltonian: { terms: "1 [Z2]", positions: { lattice: "chain", shape: [4] } } }, /positions: 4 spin-1\/2 sites/],
  [probed({ state: { occupied: [2, 3] } }), /site 1 outside/],
  [probed({ state: { amplitudes: upTo(64) } }), /weight of .* outside/],
  [probed({ excitation: { terms: "1 [X3]" } }, { encoding: "unary" }), /takes site 1 out of the unary/],
  [probed({ excitation: { operator: "spin", axis: "z", q: { path: ["K"] } } }), /no point K; it has Γ, X/],
  [probed({ excitation: { operator: "density", q: [1] } }), /on spins, use `spin`/],
])("a mistake names its place (%#)", (study, message) => {
  expect(() => inspectStudy(study)).toThrow(message);
});
