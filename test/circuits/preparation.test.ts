import { describe, expect, test } from "vitest";
import { matrixOf, turnOf } from "../../src/circuits/gates.js";
import { canPrepare, prepareFromReference, prepareState, synthesize } from "../../src/circuits/preparation/index.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { bit, maskOf, popcount } from "../../src/operators/bits.js";
import { InputError } from "../../src/support/errors.js";
import { normalized, overlap } from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const RUNS = runs(16, 400);

/** Runs gates on a basis state, and lists [basis state, re, im]. Gates in a row on one target act pair by pair. */
function runSparse(gates, start) {
  let state = [[start, 1, 0]];
  for (let from = 0; from < gates.length; ) {
    const targetOf = (gate) => gate.target ?? gate.qubit;
    const flag = 1n << BigInt(targetOf(gates[from]));
    let to = from;
    while (to < gates.length && targetOf(gates[to]) === targetOf(gates[from])) to++;
    const run = gates
      .slice(from, to)
      .map((gate) => (gate.name === "cx" ? 1n << BigInt(gate.control) : matrixOf(turnOf(gate))));
    from = to;
    if (run.length === 1 && typeof run[0] === "bigint") {
      for (const entry of state) if (entry[0] & run[0]) entry[0] ^= flag;
      continue;
    }
    const pairs = new Map();
    for (const [mask, re, im] of state) {
      const key = (mask & ~flag).toString(32);
      if (!pairs.has(key)) pairs.set(key, [mask & ~flag, 0, 0, 0, 0]);
      pairs.get(key).splice(mask & flag ? 3 : 1, 2, re, im);
    }
    state = [];
    for (let [mask, a, b, c, d] of pairs.values()) {
      for (const m of run)
        if (typeof m !== "bigint")
          [a, b, c, d] = [
            m[0] * a - m[1] * b + m[2] * c - m[3] * d,
            m[0] * b + m[1] * a + m[2] * d + m[3] * c,
            m[4] * a - m[5] * b + m[6] * c - m[7] * d,
            m[4] * b + m[5] * a + m[6] * d + m[7] * c,
          ];
        else if (mask & m) [a, b, c, d] = [c, d, a, b];
      if (Math.hypot(a, b) > 1e-14) state.push([mask, a, b]);
      if (Math.hypot(c, d) > 1e-14) state.push([mask | flag, c, d]);
    }
  }
  return state;
}

const entriesOf = ({ basis, amplitudes }, extra = 0n) =>
  basis.map((mask, k) => [mask | extra, amplitudes[2 * k], amplitudes[2 * k + 1]]);

/** The norm of found − exp(i·phase)·expected, by default with the phase that fits best. */
function miss(found, expected, phase?) {
  const keys = new Map(
    [...new Set([...found, ...expected].map(([mask]) => mask.toString(32)))].map((key, k) => [key, k]),
  );
  const [a, b] = [found, expected].map((entries) => {
    const vector = new Float64Array(2 * keys.size);
    for (const [mask, re, im] of entries) vector.set([re, im], 2 * keys.get(mask.toString(32)));
    return vector;
  });
  const [re, im] = overlap(b, a);
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f(phase ?? Math.atan2(im, re)));
  return Math.hypot(...a.map((part, k) => part - cos * b[k] - sin * (k % 2 ? b[k - 1] : -b[k + 1])));
}

const cxCount = (gates) => gates.filter(({ name }) => name === "cx").length;

/** Checks both preparations, and returns the cx of the plain one. */
function checked(state, reference = 0n) {
  const plain = prepareState(state);
  expect(miss(runSparse(plain, 0n), entriesOf(state))).toBeLessThan(1e-12);
  const control = bit(state.qubits + 1);
  const { gates, phase } = prepareFromReference(state, reference, state.qubits + 1);
  const off = runSparse(gates, reference);
  expect(miss(off, [[reference, 1, 0]])).toBeLessThan(1e-12);
  const [, re, im] = off.find(([mask]) => mask === reference);
  const on = runSparse(gates, reference | control);
  expect(miss(on, entriesOf(state, control), Math.atan2(im, re) + phase)).toBeLessThan(1e-12);
  return cxCount(plain);
}

const stateOf = (qubits, basis, amplitude) => ({
  qubits,
  basis,
  amplitudes: normalized(Float64Array.from(basis.flatMap(amplitude))),
});
const sector = (qubits, particles) =>
  particles === 0
    ? [0n]
    : Array.from({ length: qubits }, (_, top) => sector(top, particles - 1).map((mask) => mask | bit(top))).flat();
const everything = (qubits) => Array.from({ length: 2 ** qubits }, (_, k) => BigInt(k));
const randomMask = (random, qubits, filling = 0.5) =>
  maskOf(random.list(qubits, (q) => q).filter(() => random.uniform() < filling));
const scattered = (random, qubits, count, filling = 0.5) => [
  ...new Set(random.list(count, () => randomMask(random, qubits, filling))),
];
const real = (random) => () => [random.real(), 0];
const complex = (random) => () => [random.real(), random.real()];
const equal = () => [1, 0];

function product(a, b) {
  const pairs = entriesOf(a).flatMap((left) => entriesOf(b).map((right) => [left, right]));
  const basis = pairs.map(([[low], [high]]) => low | (high << BigInt(a.qubits)));
  return stateOf(a.qubits + b.qubits, basis, (_, k) => {
    const [[, p, q], [, r, s]] = pairs[k];
    return [p * r - q * s, p * s + q * r];
  });
}

function randomState(random, qubits, count) {
  const amplitude = random.pick([
    real(random),
    complex(random),
    equal,
    () =>
      random.pick([
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ]),
    () =>
      [0.6, -0.8].map(
        (
          (size) => (part) =>
            size * part
        )(random.real()),
      ),
    () =>
      complex(random)().map(
        (
          (size) => (part) =>
            size * part
        )(10 ** -random.int(0, 16)),
      ),
  ]);
  return stateOf(qubits, scattered(random, qubits, count, random.pick([0.1, 0.5, 0.9])), amplitude);
}

describe("prepared states are exact", () => {
  test("at random: real, complex, degenerate and of many scales, from any reference", () => {
    forSeeds(RUNS, (random) => {
      const qubits = random.pick([1, 2, 3, 4, 6, 8, 12, 32, 33, 70]);
      const state = randomState(random, qubits, random.int(1, 24));
      checked(state, random.pick([0n, state.basis[0], randomMask(random, qubits)]));
    });
  });

  test("as products", () => {
    forSeeds(RUNS / 2, (random) => {
      const state = random.list(3, () => randomState(random, random.int(1, 4), random.int(1, 5))).reduce(product);
      checked(state, randomMask(random, state.qubits));
    });
  });

  test("where only phases, or only three qubits together, show the entanglement", () => {
    const cluster = (mask) => [popcount(mask & (mask >> 1n)) % 2 ? -1 : 1, 0];
    checked(stateOf(5, everything(5), cluster));
    expect(checked(stateOf(3, [0n, 3n, 5n, 6n], equal))).toBe(2);
  });

  test("under many controls", () => {
    const random = generator(1);
    checked(stateOf(40, scattered(random, 40, 100), complex(random)), randomMask(random, 40));
  });

  test("on the dense emulator too", () => {
    const amplitudes = generator(2).state(6);
    const found = runCircuit({ qubits: 6, gates: prepareState({ qubits: 6, basis: everything(6), amplitudes }) });
    expect(Math.hypot(...overlap(found, amplitudes))).toBeCloseTo(1, 12);
  });
});

describe("the cx gates", () => {
  const random = generator(3);

  test("are none for a basis state or a product of single qubits, and add up over factors", () => {
    expect(prepareState(stateOf(4000, [bit(3999) | 1n], equal))).toEqual(
      [0, 3999].map((qubit) => ({ name: "x", qubit })),
    );
    expect(checked(random.list(7, () => stateOf(1, [0n, 1n], complex(random))).reduce(product))).toBe(0);
    const factors = random.list(2, () => stateOf(5, sector(5, 2), real(random)));
    expect(checked(product(factors[0], factors[1]))).toBe(checked(factors[0]) + checked(factors[1]));
  });

  test("are linear in the qubits for GHZ, W and Dicke states", () => {
    expect(checked(stateOf(100, [0n, bit(100) - 1n], complex(random)))).toBe(99);
    expect(checked(stateOf(60, sector(60, 1), complex(random)))).toBeLessThanOrEqual(2 * 60 - 3);
    for (const qubits of [12, 24]) expect(checked(stateOf(qubits, sector(qubits, 2), equal))).toBeLessThan(5 * qubits);
    expect(checked(stateOf(10, sector(10, 5), equal))).toBeLessThan(12 * 10);
  });

  test("are a few for each amplitude at a fixed number of particles", () => {
    for (const [qubits, particles, each] of [
      [12, 2, 3],
      [24, 2, 3],
      [12, 3, 3],
      [10, 5, 1.7],
    ]) {
      const basis = sector(qubits, particles);
      expect(checked(stateOf(qubits, basis, real(random)))).toBeLessThan(each * basis.length);
    }
  });

  test("are fewer than amplitudes times qubits for scattered states", () => {
    for (const count of [10, 40])
      expect(checked(stateOf(100, scattered(random, 100, count), real(random)))).toBeLessThan(0.6 * 100 * count);
  });

  test("follow the particles, not the qubits, for scattered states of few particles", () => {
    const basis = [...new Set(random.list(120, () => maskOf(random.list(3, () => random.int(0, 99)))))];
    expect(checked(stateOf(100, basis, real(random)))).toBeLessThan(8 * basis.length);
  });

  test("do not exceed the dense multiplexors', and are half as many for real states", () => {
    expect(checked(stateOf(7, everything(7), real(random)))).toBeLessThanOrEqual(2 ** 7 - 7 - 1);
    const state = stateOf(7, everything(7), complex(random));
    expect(checked(state)).toBeLessThanOrEqual(cxCount(synthesize(state.amplitudes)));
  });

  test("fall once noise within a tolerance need not be prepared", () => {
    const noisy = stateOf(8, everything(8), (mask) => [popcount(mask) === 1 ? 1 : 1e-11 * random.real(), 0]);
    const gates = prepareState(noisy, 1e-9);
    expect(miss(runSparse(gates, 0n), entriesOf(noisy))).toBeLessThan(1e-9);
    expect(cxCount(gates)).toBe(2 * 8 - 3);
    expect(checked(noisy)).toBeGreaterThan(100);
  });

  test("from a reference are one for each differing bit of a basis state, in logarithmic depth", () => {
    const [reference, target] = [randomMask(random, 120), randomMask(random, 120)];
    const state = stateOf(120, [target], () => [0.6, -0.8]);
    checked(state, reference);
    const { gates } = prepareFromReference(state, reference, 120);
    const depths = Array(121).fill(0);
    for (const { control, target } of gates.filter(({ name }) => name === "cx"))
      depths[control] = depths[target] = Math.max(depths[control], depths[target]) + 1;
    expect(cxCount(gates)).toBe(popcount(reference ^ target));
    expect(Math.max(...depths)).toBe(Math.ceil(Math.log2(cxCount(gates) + 1)));
  });

  test("from a reference are about one more for each qubit", () => {
    const state = stateOf(10, sector(10, 5), real(random));
    expect(cxCount(prepareFromReference(state, 0n, 10).gates)).toBeLessThan(cxCount(prepareState(state)) + 2 * 10);
  });
});

test("states out of reach, and bad ones, are refused", () => {
  expect([canPrepare(4096, 12), canPrepare(2000, 256), canPrepare(1, 1e6)]).toEqual([true, true, true]);
  expect([canPrepare(2 ** 15, 15), canPrepare(4000, 4000)]).toEqual([false, false]);
  const good = stateOf(2, [0n, 3n], equal);
  for (const [attempt, message] of [
    [() => prepareState(stateOf(15, everything(15), equal)), "too large"],
    [() => prepareState({ ...good, basis: [0n] }), "need 2 real numbers"],
    [() => prepareState({ ...good, basis: [0n, 4n] }), "does not fit"],
    [() => prepareState({ ...good, basis: [3n, 3n] }), "twice"],
    [() => prepareState({ ...good, amplitudes: Float64Array.of(1, 0, 1, 0) }), "squared norm is 2"],
    [() => prepareState(good, Number.NaN), "tolerance"],
    [() => prepareFromReference(good, 4n, 2), "reference"],
    [() => prepareFromReference(good, 0n, 1), "control"],
  ] as const) {
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  }
});
