// A second back end, which takes only the gate-by-gate run of a circuit from the emulator: real symmetric matrices, diagonalised whole.
// A state maps each basis state, as a number, to its amplitude.
import { Complex } from "complex.js";
import { EigenvalueDecomposition } from "ml-matrix";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";

const ones = (bits) => bits.toString(2).replaceAll("0", "").length;
const total = (items, each) => items.reduce((sum, item, k) => sum + each(item, k), 0);
const chargeIn = (index, { weights, modulus }) =>
  (total(weights, (w, q) => w * ((index >> q) & 1)) & (modulus ? 1 : -1)) | 0;
const where = (state, keeps) => new Map([...state].filter(([index, value]) => keeps(index, value)));
const gather = (entries) =>
  where(
    entries.reduce((sum, [index, value]) => sum.set(index, value.add(sum.get(index) ?? 0)), new Map()),
    (_, value) => value.abs() > 1e-14,
  );
const plain = (terms) =>
  terms.map(({ x, z, weight, coefficient }) => [
    Number(x),
    Number(z),
    Complex.I.pow(ones(x & z)).mul(coefficient ?? weight),
  ]);
const act = (terms, state) =>
  gather(
    [...state].flatMap(([index, value]) =>
      terms.map(([x, z, c]) => [index ^ x, c.mul(value).mul((-1) ** ones(index & z))]),
    ),
  );
const unit = (index) => new Map([[index, Complex.ONE]]);
const combine = (terms) =>
  gather(terms.flatMap(([factor, state]) => [...state].map(([index, value]) => [index, value.mul(factor)])));
const dot = (bra, ket) =>
  [...bra].reduce((sum, [index, value]) => sum.add(value.conjugate().mul(ket.get(index) ?? 0)), Complex.ZERO);
const squaredNorm = (state) => dot(state, state).re;
const sweeps = (order, share = 1) => {
  if (order <= 2)
    return order === 1
      ? [[share, false]]
      : [
          [share / 2, false],
          [share / 2, true],
        ];
  const p = 1 / (4 - 4 ** (1 / (order - 1)));
  return [p, p, 1 - 4 * p, p, p].flatMap((part) => sweeps(order - 2, part * share));
};

export function denseBackend(system, charges) {
  const { qubits, constraints, encoding } = system;
  const terms = plain(system.hamiltonian.terms);
  const [encode, decode] = ["encode", "decode"].map(
    (way) => (index) => Number(encoding?.[way].state(BigInt(index)) ?? index),
  );
  const blocks = new Map();
  /** The eigenpairs of all that H connects to a basis state. */
  const blockAround = (start) => {
    if (blocks.has(start)) return blocks.get(start);
    const columns = new Map([[start, act(terms, unit(start))]]);
    for (const column of columns.values())
      for (const index of column.keys()) if (!columns.has(index)) columns.set(index, act(terms, unit(index)));
    const basis = [...columns.keys()];
    const matrix = basis.map((column) => basis.map((row) => columns.get(column).get(row)?.re ?? 0));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    const pairs = realEigenvalues.map((energy, k) => ({
      energy,
      vector: new Map(basis.map((index, row) => [index, new Complex(eigenvectorMatrix.get(row, k))])),
    }));
    for (const index of basis) blocks.set(index, pairs);
    return pairs;
  };
  const eigenpairs = (indices) =>
    [...new Set([...indices].map(blockAround))].flat().sort((a, b) => a.energy - b.energy);
  const counts = constraints.filter(({ weights, modulus }) => !modulus && weights.every((w) => w >= 0));
  const allowed = (index = 0, qubit = 0) => {
    if (counts.some((count) => chargeIn(index, count) > count.value)) return [];
    if (qubit === qubits)
      return constraints.every((each) => chargeIn(index, each) === each.value) &&
        !system.padding?.includes(encode(index))
        ? [index]
        : [];
    return [...allowed(index, qubit + 1), ...allowed(index | (1 << qubit), qubit + 1)];
  };
  const findLevels = ({ count, upTo = Number.POSITIVE_INFINITY }) => {
    const levels = [];
    for (const { energy, vector } of eigenpairs(allowed()).filter(({ energy }) => energy <= upTo)) {
      if (!(energy - levels.at(-1)?.[0].energy < 1e-9)) levels.push([]);
      levels.at(-1).push({ energy, residual: 0, gap: 1, state: () => vector });
    }
    return levels.slice(0, count);
  };
  const fromDense = (parts) =>
    gather(
      Array.from({ length: parts.length / 2 }, (_, k) => [decode(k), new Complex(parts[2 * k], parts[2 * k + 1])]),
    );

  return {
    name: "dense",
    prepare: ({ occupied, amplitudes, circuit }) =>
      occupied ? unit(total(occupied, (q) => 2 ** q)) : fromDense(amplitudes ?? runCircuit({ ...circuit, qubits })),
    findLevels,
    findGround: () => findLevels({ count: 1 }).map((level) => ({ ...level[0], degenerate: level.length > 1 }))[0],
    apply: (operator, state) => act(plain(operator.terms), state),
    combine,
    squaredNorm,
    normalise: (state) => combine([[squaredNorm(state) ** -0.5, state]]),
    overlap: (bra, ket) => dot(bra, ket).toVector(),
    sharpValue: (state, charge) =>
      ((values) => (values.size === 1 ? [...values][0] : undefined))(
        new Set([...where(state, (_, value) => value.abs() > 1e-7).keys()].map((index) => chargeIn(index, charge))),
      ),
    project: (state, charge, value) => where(state, (index) => chargeIn(index, charge) === value),
    componentAt: (state, at) =>
      combine(
        eigenpairs(state.keys())
          .filter(({ energy }) => Math.abs(energy - at) < 1e-9)
          .map(({ vector }) => [dot(vector, state), vector]),
      ),
    restrict: (state) => state,
    footprint(state) {
      const totals = new Map(
        [...state.keys()]
          .map((index) => charges.map((charge) => chargeIn(index, charge)))
          .map((each) => [`${each}`, each]),
      );
      return { qubits, charges, totals: [...totals.values()], dimension: eigenpairs(state.keys()).length, bytes: 0 };
    },
    toDense: (state) =>
      Float64Array.from({ length: 2 ** (qubits + 1) }, (_, k) => state.get(decode(k >> 1))?.toVector()[k & 1] ?? 0),
    toSparse: (state) => ({
      qubits,
      basis: [...state.keys()].map((index) => BigInt(encode(index))),
      amplitudes: Float64Array.from([...state.values()].flatMap((value) => value.toVector())),
    }),
    encloseSpectrum: (state) => [0, -1].map((end) => eigenpairs(state.keys()).at(end).energy - (2 * end + 1) * 1e-10),
    runLanczos(state, steps) {
      const pairs = eigenpairs(state.keys());
      const [basis, alpha, beta] = [[pairs.map(({ vector }) => dot(vector, state).abs())], [], []];
      while (alpha.length < steps && beta.at(-1) !== 0) {
        let next = basis.at(-1).map((part, k) => part * pairs[k].energy);
        alpha.push(total(next, (part, k) => part * basis.at(-1)[k]));
        for (const other of [...basis, ...basis])
          next = ((share) => next.map((part, k) => part - share * other[k]))(total(next, (part, k) => part * other[k]));
        beta.push(Math.hypot(...next) > 1e-9 ? Math.hypot(...next) : 0);
        basis.push(next.map((part) => part / beta.at(-1)));
      }
      return { alpha, beta };
    },
    evolve(state, groups, { timeStep, moments, steps, order, constant }) {
      const basis = [...new Set(eigenpairs(state.keys()).flatMap(({ vector }) => [...vector.keys()]))];
      // A group's matrix joins each basis state to one other, or to itself.
      const matrices = groups.map((group) =>
        basis.flatMap((index, i) =>
          [...act(plain(group.terms), unit(index))]
            .map(([to, { re }]) => [i, basis.indexOf(to), re])
            .filter(([, j]) => j >= i),
        ),
      );
      const [start, vector] = [0, 1].map(() =>
        ["re", "im"].map((part) => basis.map((index) => state.get(index)?.[part] ?? 0)),
      );
      const [re, im] = vector;
      const found = Array.from({ length: moments }, (_, n) => {
        for (let step = 0; step < steps; step++)
          for (const [share, reversed] of sweeps(order, timeStep / steps))
            for (const matrix of reversed ? matrices.toReversed() : matrices)
              for (const [i, j, element] of matrix) {
                const [c, s, a, b] = [Math.cos(share * element), Math.sin(share * element), re[i], im[i]];
                [re[i], im[i], re[j], im[j]] = [
                  c * a + s * im[j],
                  c * b - s * re[j],
                  c * re[j] + s * b,
                  c * im[j] - s * a,
                ];
              }
        const overlap = new Complex(
          total(re, (_, k) => start[0][k] * re[k] + start[1][k] * im[k]),
          total(re, (_, k) => start[0][k] * im[k] - start[1][k] * re[k]),
        );
        return overlap.mul(new Complex({ abs: 1, arg: -(n + 1) * timeStep * constant }));
      });
      return {
        value: { re: [1, ...found.map((m) => m.re)], im: [0, ...found.map((m) => m.im)] },
        error: 0,
        errorIs: "proven",
      };
    },
  };
}
