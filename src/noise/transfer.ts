// Pauli transfer matrices: R[i][j] = Tr(Pᵢ Λ(Pⱼ))/d, real and stored by rows.
import { type Matrix2, PAULI_X, PAULI_Z } from "../circuits/gates.js";
import { applyMatrix } from "../emulator/runtime/gate-level.js";
import { walshTransform } from "../numerics/walsh.js";
import { popcount32 } from "../operators/bits.js";
import { timesPowerOfI } from "../operators/scalar.js";
import type { Operation } from "./operations.js";

export type Transfer = Float64Array;

/** In the order of PAULI_DIGITS. */
export const PAULI_MATRICES: readonly Matrix2[] = [
  [1, 0, 0, 0, 0, 0, 1, 0],
  PAULI_X,
  PAULI_Z,
  [0, 0, 0, -1, 0, 1, 0, 0],
];

function tabulate(size: number, entry: (i: number, j: number) => number): Transfer {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) matrix[i * size + j] = entry(i, j);
  return matrix;
}

export const identity = (size: number): Transfer => tabulate(size, (i, j) => Number(i === j));

export const transposed = (matrix: Transfer): Transfer => tabulate(16, (i, j) => matrix[16 * j + i]);

/** `earlier`, then `later`. */
export function chain(earlier: Transfer, later: Transfer): Transfer {
  const size = Math.sqrt(later.length);
  const product = new Float64Array(later.length);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++) {
      const weight = later[i * size + k];
      if (weight !== 0) for (let j = 0; j < size; j++) product[i * size + j] += weight * earlier[k * size + j];
    }
  return product;
}

/** The matrix of an operation on `qubits`, as one on the two qubits of `pair`. */
export function embedded(matrix: Transfer, qubits: readonly number[], pair: readonly number[]): Transfer {
  const swap = (index: number) => (qubits[0] === pair[0] ? index : (index >> 2) | ((index & 3) << 2));
  if (qubits.length === 2) return tabulate(16, (i, j) => matrix[16 * swap(i) + swap(j)]);
  return tabulate(16, (i, j) => (swap(i) >> 2 === swap(j) >> 2 ? matrix[4 * (swap(i) & 3) + (swap(j) & 3)] : 0));
}

/** Each Pauli on one or two qubits as a vector: its row index in the low bits, its column index above. */
function pauliVectors(qubits: number): Float64Array[] {
  const size = 2 ** qubits;
  return Array.from({ length: size * size }, (_, index) => {
    const vector = new Float64Array(2 * size * size);
    for (let k = 0; k < size; k++) vector[2 * (k * size + k)] = 1;
    for (let qubit = 0; qubit < qubits; qubit++) applyMatrix(vector, PAULI_MATRICES[(index >> (2 * qubit)) & 3], qubit);
    return vector;
  });
}

function unitaryTransfer(matrix: Matrix2, qubits: number): Transfer {
  const paulis = pauliVectors(qubits);
  const conjugate = matrix.map((part, k) => (k % 2 ? -part : part));
  const images = paulis.map((pauli) => {
    const image = pauli.slice();
    applyMatrix(image, matrix, qubits - 1, qubits - 1);
    applyMatrix(image, conjugate, 2 * qubits - 1, (qubits - 1) << qubits);
    return image;
  });
  return expandInPaulis(paulis, images, qubits);
}

function expandInPaulis(paulis: readonly Float64Array[], images: readonly Float64Array[], qubits: number): Transfer {
  return tabulate(paulis.length, (i, j) => {
    const entry = paulis[i].reduce((sum, part, k) => sum + part * images[j][k], 0) / 2 ** qubits;
    // cos(π/2) is not quite 0, and would fill in the sparse matrices.
    return Math.abs(entry) < 1e-15 ? 0 : entry;
  });
}

/** Of ρ → Σ KρK†, for operators by rows as (re, im) pairs. */
export function krausTransfer(operators: readonly Float64Array[], qubits: number): Transfer {
  const size = 2 ** qubits;
  const paulis = pauliVectors(qubits);
  const images = paulis.map((pauli) => {
    const image = new Float64Array(pauli.length);
    for (const operator of operators)
      for (let to = 0; to < size * size; to++)
        for (let from = 0; from < size * size; from++) {
          const left = 2 * ((to % size) * size + (from % size));
          const right = 2 * ((to >> qubits) * size + (from >> qubits));
          const re = operator[left] * operator[right] + operator[left + 1] * operator[right + 1];
          const im = operator[left + 1] * operator[right] - operator[left] * operator[right + 1];
          image[2 * to] += re * pauli[2 * from] - im * pauli[2 * from + 1];
          image[2 * to + 1] += re * pauli[2 * from + 1] + im * pauli[2 * from];
        }
    return image;
  });
  return expandInPaulis(paulis, images, qubits);
}

export const anticommute = (a: number, b: number) => popcount32(a & (((b & 5) << 1) | ((b & 10) >> 1))) & 1;

/** `unitaries` remembers the matrices already worked out. */
export function transferOf(operation: Operation, unitaries: Map<string, Transfer>): Transfer {
  const size = 4 ** operation.qubits.length;
  switch (operation.kind) {
    case "unitary": {
      const key = `${size} ${operation.matrix}`;
      const known = unitaries.get(key) ?? unitaryTransfer(operation.matrix, operation.qubits.length);
      unitaries.set(key, known);
      return known;
    }
    case "pauli":
      return tabulate(size, (i, j) =>
        i === j ? operation.probabilities.reduce((sum, p, k) => sum + (anticommute(i, k) ? -p : p), 0) : 0,
      );
    case "damping": {
      const lost = operation.probability;
      const kept = Math.sqrt(1 - lost);
      return Float64Array.of(1, 0, 0, 0, 0, kept, 0, 0, lost, 0, 1 - lost, 0, 0, 0, 0, kept);
    }
    case "kraus":
      return operation.channel.transfer;
    case "twirled": {
      const steps = operation.operations.map((inner) =>
        embedded(transferOf(inner, unitaries), inner.qubits, operation.qubits),
      );
      const whole = steps.reduce(chain, identity(16));
      return tabulate(16, (i, j) => (i === j ? whole[17 * i] : 0));
    }
  }
}

/** ⟨ψ|P|ψ⟩ for every Pauli P. */
export function pauliExpectations(state: Float64Array): Float64Array {
  const size = state.length / 2;
  const spread = Array.from({ length: size }, (_, bits) => Number.parseInt(bits.toString(2), 4));
  const expectations = new Float64Array(size * size);
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (let x = 0; x < size; x++) {
    for (let b = 0; b < size; b++) {
      const [to, from] = [2 * (b ^ x), 2 * b];
      re[b] = state[to] * state[from] + state[to + 1] * state[from + 1];
      im[b] = state[to] * state[from + 1] - state[to + 1] * state[from];
    }
    walshTransform(re);
    walshTransform(im);
    for (let z = 0; z < size; z++)
      expectations[spread[x] + 2 * spread[z]] = timesPowerOfI(re[z], im[z], popcount32(x & z))[0];
  }
  return expectations;
}
