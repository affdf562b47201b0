// Between a matrix product state and a list of its amplitudes.

import { bit, indicesOf } from "../operators/bits.js";
import { Fused } from "./chain.js";
import { buildMpo, fillingWord } from "./operator.js";
import { exchangeSign } from "./order.js";
import { applyMpo, type Bench, emptyState, forEachSlice, listSectors, type Mps } from "./state.js";

/** Amplitudes below this are what truncation leaves of zero. */
const NEGLIGIBLE = 1e-12;

/** Of a compressed state, as (re, im) pairs, unless there are more than `fits`. */
export function listAmplitudes({ machine, chain }: Bench, state: Mps, fits: (count: number) => boolean) {
  // The sites to the left are isometries, so the norm of an ending is that of all strings which end so.
  let endings = listSectors(state).map((label) => ({ label, bits: 0n, vector: [1, 0] }));
  for (let index = chain.length - 1; index >= 0; index--) {
    const later = endings;
    endings = [];
    machine.scope(true, () => {
      const [site] = machine.load(state.sites[index]);
      const { doubles } = machine;
      forEachSlice(
        site,
        new Fused(chain, index, state.bonds[index], 1),
        ({ at, rows, cols, down }, outer, filled, inner) => {
          for (const { label, bits, vector } of later) {
            if (label !== inner) continue;
            const longer = new Array<number>(2 * rows).fill(0);
            for (let row = 0; row < rows; row++)
              for (let col = 0; col < 2 * cols; col += 2) {
                const [re, im] = [doubles[at + row * down + col], doubles[at + row * down + col + 1]];
                longer[2 * row] += re * vector[col] - im * vector[col + 1];
                longer[2 * row + 1] += re * vector[col + 1] + im * vector[col];
              }
            if (Math.hypot(...longer) > NEGLIGIBLE)
              endings.push({ label: outer, bits: filled ? bits | bit(chain.qubits[index]) : bits, vector: longer });
          }
        },
      );
    });
    if (!fits(endings.length)) return undefined;
  }
  return {
    basis: endings.map(({ bits }) => bits),
    amplitudes: Float64Array.from(
      endings.flatMap(({ bits, vector }) => vector.map((part) => part * exchangeSign(chain.order, bits))),
    ),
  };
}

/** Σ amplitude·|bits⟩, not compressed. */
export function superpose(bench: Bench, parts: readonly (readonly [bits: bigint, re: number, im: number])[]): Mps {
  const words = parts.map(([bits, re, im]) => fillingWord(bench.chain, indicesOf(bits), re, im));
  return applyMpo(bench, buildMpo(bench.chain, words), emptyState(bench.chain));
}
