// Sites of several levels on qubits (Sawaya et al., npj Quantum Inf. 6, 49). The Gray code is a linear relabelling of the
// binary one, so it is emulated in binary, where the sum of the levels is a sum of Z.

import { bit, indicesOf, type Key, keyOf, popcount } from "./bits.js";
import type { Charge, Constraint, SiteCode } from "./charge.js";
import type { Relabelling } from "./mapping.js";
import type { PauliSum } from "./pauli.js";
import { timesPowerOfI } from "./scalar.js";

export const SITE_ENCODINGS = ["binary", "gray", "unary"] as const;

export const countSiteQubits = (levels: number, encoding: SiteCode["encoding"]): number =>
  encoding === "unary" ? levels : Math.ceil(Math.log2(levels));

/** The bits of a site at each of its levels, in the occupation basis. */
export const listWords = ({ levels, encoding }: SiteCode): number[] =>
  Array.from({ length: levels }, (_, level) => (encoding === "unary" ? 2 ** level : level));

/** The same on the qubits of the circuits. */
export const listCircuitWords = (code: SiteCode): number[] =>
  listWords(code).map((word) => (code.encoding === "gray" ? word ^ (word >> 1) : word));

/** Whether some bit strings stand for no state. */
export const canLeak = ({ levels, qubits }: SiteCode): boolean => levels < 2 ** qubits;

export const keepToCode = (code: SiteCode): Constraint => ({
  name: "sites outside the encoding",
  value: 0,
  weights: new Array<number>(code.sites * code.qubits).fill(0),
  code,
});

export const findSiteCode = (charges: readonly Charge[] = []): SiteCode | undefined =>
  charges.find(({ code }) => code)?.code;

/** The sum of the sites' levels, on a register of this many qubits. */
export function countQuanta(code: SiteCode, width: number, value = 0): Constraint {
  const weigh = (digit: number) => (code.encoding === "unary" ? digit : 2 ** digit);
  const weights = Array.from({ length: width }, (_, q) => (q < code.sites * code.qubits ? weigh(q % code.qubits) : 0));
  return { name: code.quanta, value, weights };
}

/** From the binary digits of each site to their Gray code, and back. */
export function relabelToGray({ sites, qubits }: SiteCode): { encode: Relabelling; decode: Relabelling } {
  const belowTop = BigInt(`0b${"0".padEnd(qubits, "1").repeat(sites)}`);
  const [down, up] = [(bits: bigint) => (bits >> 1n) & belowTop, (bits: bigint) => (bits & belowTop) << 1n];
  const undo = (shift: typeof down) => (bits: bigint) => {
    let sum = 0n;
    for (let rest = bits; rest !== 0n; rest = shift(rest)) sum ^= rest;
    return sum;
  };
  return {
    encode: { state: (bits) => bits ^ down(bits), parity: undo(up) },
    decode: { state: undo(down), parity: (bits) => bits ^ up(bits) },
  };
}

const wordAt = (bits: bigint, site: number, { qubits }: SiteCode) =>
  Number((bits >> BigInt(site * qubits)) & (bit(qubits) - 1n));

/** The first site of a basis state, in the occupation basis, that is outside the code. */
export function findLeakedSite(bits: bigint, code: SiteCode): number | undefined {
  const words = listWords(code);
  return [...Array(code.sites).keys()].find((site) => !words.includes(wordAt(bits, site, code)));
}

/** For each basis state of the circuits' first `width` qubits, 1 if it is within the code and otherwise 0. */
export function markCodeStates(code: SiteCode, width: number): Float64Array {
  const words = new Set(listCircuitWords(code));
  return Float64Array.from({ length: 2 ** width }, (_, bits) => {
    for (let site = 0; site < code.sites; site++)
      if (!words.has((bits >> (site * code.qubits)) & (2 ** code.qubits - 1))) return 0;
    return 1;
  });
}

/** A site that the operator, in the occupation basis, may take out of the code. */
export function findLeakingSite({ terms }: PauliSum, code: SiteCode): number | undefined {
  const words = listWords(code);
  // Each sum is one coefficient of what the operator does to the other qubits as it makes one forbidden move.
  const sums = new Map<Key, { site: number; re: number; im: number; size: number }>();
  for (const { x, z, coefficient } of terms) {
    const [re, im] = timesPowerOfI(coefficient.re, coefficient.im, popcount(x & z));
    for (const site of new Set(indicesOf(x).map((qubit) => Math.floor(qubit / code.qubits)))) {
      if (site >= code.sites) continue;
      const [flips, signs] = [wordAt(x, site, code), BigInt(wordAt(z, site, code))];
      const others = `${site} ${keyOf(x)} ${keyOf(z ^ (signs << BigInt(site * code.qubits)))}`;
      for (const word of words.filter((each) => !words.includes(each ^ flips))) {
        const sum = sums.get(`${others} ${word}`) ?? { site, re: 0, im: 0, size: 0 };
        const sign = popcount(signs & BigInt(word)) % 2 ? -1 : 1;
        sums.set(`${others} ${word}`, {
          site,
          re: sum.re + sign * re,
          im: sum.im + sign * im,
          size: sum.size + coefficient.abs(),
        });
      }
    }
  }
  return [...sums.values()].find(({ re, im, size }) => Math.hypot(re, im) > 1e-12 * size)?.site;
}
