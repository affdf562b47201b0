import { indicesOf } from "../operators/bits.js";
import { commute, type PauliString } from "../operators/pauli.js";

/**
 * Returns a function that lists the strings that anticommute with string i; the list is reused.
 * The strings are stored transposed, so one pass over a few bit rows tests them all, and a run of Z's
 * (a Jordan-Wigner string) costs two rows however long it is.
 */
export function anticommutingWith(strings: readonly PauliString[], qubits: number): (i: number) => Int32Array {
  const width = Math.ceil(strings.length / 32);
  const table = () => Array.from({ length: qubits + 1 }, () => new Int32Array(width));
  const flips = strings.map(({ x }) => indicesOf(x));
  const edges = strings.map(({ z }) => indicesOf(z ^ (z << 1n)));
  // Row q of `flipsBelow`: the strings with an odd number of X's below q. Of `signsAt`: those with a Z on q.
  const flipsBelow = table();
  const signsAt = table();
  strings.forEach((_, i) => {
    for (const qubit of flips[i]) flipsBelow[qubit + 1][i >>> 5] ^= 1 << i;
    for (const qubit of edges[i]) signsAt[qubit][i >>> 5] ^= 1 << i;
  });
  const xorInto = (sum: Int32Array, row: Int32Array) => {
    for (let k = 0; k < width; k++) sum[k] ^= row[k];
  };
  for (const rows of [flipsBelow, signsAt])
    for (let qubit = 1; qubit <= qubits; qubit++) xorInto(rows[qubit], rows[qubit - 1]);
  const found = new Int32Array(strings.length);
  const odd = new Int32Array(width);
  return (i) => {
    odd.fill(0);
    for (const qubit of flips[i]) xorInto(odd, signsAt[qubit]);
    for (const qubit of edges[i]) xorInto(odd, flipsBelow[qubit]);
    let count = 0;
    for (let k = 0; k < width; k++)
      for (let rest = odd[k]; rest !== 0; rest &= rest - 1) found[count++] = 32 * k + 31 - Math.clz32(rest & -rest);
    return found.subarray(0, count);
  };
}

/** A string that commutes with some strings commutes with their products, so only independent ones are kept to compare with. */
export function allCommute(strings: Iterable<PauliString>, qubits: number): boolean {
  const independent: { string: PauliString; reduced: bigint }[] = [];
  for (const string of strings) {
    let bits = (string.x << BigInt(qubits)) | string.z;
    for (const kept of independent) {
      if (!commute(string, kept.string)) return false;
      if ((bits ^ kept.reduced) < bits) bits ^= kept.reduced;
    }
    if (bits !== 0n) independent.push({ string, reduced: bits });
  }
  return true;
}
