// Trial states of a circuit's fit, as the amplitudes of the target's sector.

import { forEachAmplitude, type SectorState } from "../emulator/basis/space.js";
import { popcount, popcount32 } from "../operators/bits.js";
import { timesPowerOfI } from "../operators/scalar.js";
import { TooLargeError } from "../support/errors.js";
import { cached } from "../support/memo.js";
import type { Fitting, Turn } from "./backend.js";

const MOST_QUBITS = 24;
const MOST_AMPLITUDES = 2 ** 16;

/** A sum of strings that flip the same qubits takes the amplitude at `from` to `to`, times `size` and a power of i. */
interface Moves {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly size: Float64Array;
  readonly phase: readonly [number, number];
}

export function fitStateVectors(target: SectorState): Fitting<SectorState, Float64Array> {
  const { space } = target;
  if (space.qubits > MOST_QUBITS || space.dimension > MOST_AMPLITUDES)
    throw new TooLargeError(
      `state vectors fit a brickwork up to ${MOST_QUBITS} qubits and ${MOST_AMPLITUDES} basis states, and there are ${space.qubits} and ${space.dimension}; use emulator.method: mps`,
    );
  const places = new Map<number, number>();
  forEachAmplitude({ space, amplitudes: target.amplitudes.map(() => 1) }, ([bits], place) =>
    places.set(bits, 2 * place),
  );
  const known = new Map<string, Moves>();
  const listMoves = (terms: Turn["terms"]) =>
    cached(known, terms.map(({ x, z, weight }) => `${x} ${z} ${weight}`).join(), (): Moves => {
      const power = popcount(terms[0].x & terms[0].z) % 2;
      const strings = terms.map(({ x, z, weight }) => [Number(z), popcount(x & z) & 2 ? -weight : weight]);
      const [from, to, size]: number[][] = [[], [], []];
      for (const [bits, place] of places) {
        const partner = places.get(bits ^ Number(terms[0].x));
        const element = strings.reduce((all, [z, weight]) => all + (popcount32(bits & z) & 1 ? -weight : weight), 0);
        if (partner === undefined || element === 0) continue;
        from.push(place);
        to.push(partner);
        size.push(element);
      }
      const phase = timesPowerOfI(1, 0, power);
      return { from: Int32Array.from(from), to: Int32Array.from(to), size: Float64Array.from(size), phase };
    });

  const start = (occupied: bigint) => target.amplitudes.map((_, k) => Number(k === places.get(Number(occupied))));
  function turn(trial: Float64Array, turns: readonly Turn[]) {
    const [now, before] = [trial.slice(), trial.slice()];
    for (const { terms, angle } of turns) {
      const { from, to, size, phase } = listMoves(terms);
      // Every element of a brick's generator has one size.
      const length = Math.abs(size[0]);
      const [cos, sin] = [Math.cos(angle * length), Math.sin(angle * length) / length];
      const [re, im] = [sin * phase[1], -sin * phase[0]];
      before.set(now);
      for (let k = 0; k < from.length; k++) {
        const source = from[k];
        const sink = to[k];
        now[sink] = cos * before[sink] + size[k] * (re * before[source] - im * before[source + 1]);
        now[sink + 1] = cos * before[sink + 1] + size[k] * (re * before[source + 1] + im * before[source]);
      }
    }
    return now;
  }
  return {
    target: target.amplitudes,
    start,
    turn,
    measure: (bra, sums, ket) =>
      sums.map((terms) => {
        const { from, to, size, phase } = listMoves(terms);
        let re = 0;
        let im = 0;
        for (let k = 0; k < from.length; k++) {
          re += size[k] * (bra[to[k]] * ket[from[k]] + bra[to[k] + 1] * ket[from[k] + 1]);
          im += size[k] * (bra[to[k]] * ket[from[k] + 1] - bra[to[k] + 1] * ket[from[k]]);
        }
        return [phase[0] * re - phase[1] * im, phase[0] * im + phase[1] * re];
      }),
    finish: (occupied, slices) => ({ space, amplitudes: slices.reduce(turn, start(occupied)) }),
  };
}
