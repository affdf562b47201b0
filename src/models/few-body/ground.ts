// The stochastic variational method: the basis grows by the best of many random functions, and is then gone through
// again, each function giving way to a better one.

import { sum } from "../../support/numbers.js";
import { counter } from "../../support/progress.js";
import { type Random, randomStream } from "../../support/random.js";
import { makeRow, type Row } from "./basis.js";
import { drawVectors, drawWidths, pick, vary } from "./candidates.js";
import { range } from "./coordinates.js";
import { type Gaussian, makeGaussian, type Shape } from "./gaussian.js";
import { LowestState } from "./lowest-state.js";
import type { LightNucleus } from "./nucleus.js";

/** A normalised state and its means, as plain data. */
export interface GroundState {
  /** `channel` is a place among the nucleus's. */
  readonly functions: readonly (Shape & { readonly channel: number; readonly coefficient: number })[];
  readonly kinetic: number;
  readonly potential: number;
  /** ⟨Σ(rᵢ − R)²⟩ */
  readonly squaredRadii: number;
  /** The probabilities of L = 0, 1 and 2. */
  readonly waves: readonly number[];
}

export interface Search {
  readonly functions: number;
  /** Candidates for each function, each time that it is chosen. */
  readonly trials: number;
  readonly seed: number;
}

/** The shares of the whole basis at which it is gone through. The last but one is kept, to estimate the error. */
const STAGES = [0.15, 0.3, 0.45, 0.67, 1];
/** The share of a new function's trials that are drawn afresh. The rest vary the best so far. */
const FRESH = 0.4;

function drawCandidate({ channels, elements, central }: LightNucleus, rows: readonly Row[], random: Random): Gaussian {
  const { coordinates } = elements;
  const known = rows.length > 0 && random() < 0.5 ? pick(rows, random).gaussian : undefined;
  // The channels that have served so far are the likeliest to serve again.
  const channel =
    rows.length < 3 || (central && random() < 0.3)
      ? channels[0]
      : random() < 0.5
        ? pick(rows, random).gaussian.channel
        : pick(channels, random);
  const widths = known ? vary(vary({ ...known, vectors: [] }, random), random).widths : drawWidths(coordinates, random);
  if (known && known.channel.vectors > 0 && random() < 0.5)
    return makeGaussian(vary({ widths, vectors: known.vectors }, random), known.channel, coordinates);
  const vectors = drawVectors(channel.vectors, widths, coordinates, random);
  return makeGaussian({ widths, vectors }, channel, coordinates);
}

/** The best function to add that so many trials find, starting from the `incumbent`. */
function chooseFunction(nucleus: LightNucleus, state: LowestState, trials: number, random: Random, incumbent?: Row) {
  const { elements, channels } = nucleus;
  let [best, bestGain] = [incumbent, incumbent ? state.estimateGain(incumbent) : 0];
  const fresh = (incumbent ? FRESH / 3 : FRESH) * trials;
  for (let trial = 0; trial < trials; trial++) {
    const from = trial < fresh ? undefined : best?.gaussian;
    const gaussian = !from
      ? drawCandidate(nucleus, state.rows, random)
      : makeGaussian(
          vary(from, random),
          random() < 0.9
            ? from.channel
            : pick(
                channels.filter(({ vectors }) => vectors === from.channel.vectors),
                random,
              ),
          elements.coordinates,
        );
    const row = makeRow(elements, state.rows, gaussian);
    const gain = row ? state.estimateGain(row) : 0;
    if (row && gain > bestGain && state.isIndependent(row)) [best, bestGain] = [row, gain];
  }
  return best;
}

function measure({ elements, channels }: LightNucleus, { rows, coefficients }: LowestState): GroundState {
  const factors = rows.map(({ scale }, k) => scale * coefficients[k]);
  const means = { kinetic: 0, potential: 0, squaredRadii: 0, waves: [0, 0, 0] };
  rows.forEach(({ gaussian }, i) => {
    for (let k = 0; k <= i; k++) {
      const element = elements.between(rows[k].gaussian, gaussian);
      const weight = (k < i ? 2 : 1) * factors[i] * factors[k];
      means.kinetic += weight * element.kinetic;
      means.potential += weight * element.potential;
      means.squaredRadii += weight * element.squaredRadii;
      means.waves[gaussian.channel.L ?? 0] += weight * element.overlap;
    }
  });
  const functions = rows.map(({ gaussian: { widths, vectors, channel } }, k) => ({
    widths,
    vectors,
    channel: channels.indexOf(channel),
    coefficient: factors[k],
  }));
  return { functions, ...means };
}

/** The ground state, and that of a basis two thirds as large. A basis stays short where no independent function is found. */
export function findGroundState(nucleus: LightNucleus, { functions, trials, seed }: Search) {
  const random = randomStream(seed, "ground basis");
  const state = new LowestState();
  const sizes = STAGES.map((share) => Math.ceil(share * functions));
  // A choice takes time in proportion to the size of the basis.
  const total = sum(range(functions)) + sum(sizes.map((size) => size * size));
  const report = counter("searching for a basis", total);
  let [work, grown] = [0, 0];
  const [smaller, ground] = sizes.flatMap((size, stage) => {
    for (; grown < size; grown++) {
      const row = chooseFunction(nucleus, state, trials, random);
      if (row) state.add(row);
      work += grown;
      report(work);
    }
    for (let left = state.rows.length; left > 0 && state.rows.length > 1; left--) {
      const { energy } = state;
      const old = state.remove(0);
      const row = chooseFunction(nucleus, state, trials, random, old) ?? old;
      state.add(row);
      if (row !== old && state.energy > energy) {
        state.remove(state.rows.length - 1);
        state.add(old);
      }
      work += size;
      report(work);
    }
    return stage >= STAGES.length - 2 ? [measure(nucleus, state)] : [];
  });
  report(total);
  return { ground, smaller };
}
