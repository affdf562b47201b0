// The stochastic variational method: the basis grows by the best of many random functions, and is then gone through
// again, each function giving way to a better one.

import { sum } from "../../support/numbers.js";
import { counter } from "../../support/progress.js";
import { type Random, randomStream } from "../../support/random.js";
import { makeRow, type Row } from "./basis.js";
import { drawVectors, drawWidths, extrapolate, pick, rescalePair, vary } from "./candidates.js";
import type { Channel } from "./channels.js";
import { range } from "./coordinates.js";
import { makeGaussian, type Shape } from "./gaussian.js";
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
/** In fm, for each stage: the widest that a function may be while nothing binds. Else the search would settle at E = 0. */
const BOXES = [4, 4, 8, 25, 80];
/** The shares of the trials that are drawn afresh, for a new function and against an old one. The rest vary the best so far. */
const [FRESH, REFRESH] = [0.35, 0.1];
/** The share of those that start from a function of the basis. */
const KNOWN = 0.6;
/** The least relative gain that is worth a trial. */
const WORTH = 0.02;

function drawCandidate(
  { channels, elements, central }: LightNucleus,
  rows: readonly Row[],
  random: Random,
): [Shape, Channel] {
  const { coordinates } = elements;
  const known = rows.length > 2 && random() < KNOWN ? pick(rows, random).gaussian : undefined;
  const widths = known ? rescalePair(known.widths, random) : drawWidths(coordinates, random);
  if (known && random() < 0.6) return [{ widths, vectors: known.vectors }, known.channel];
  // The channels that have served so far are the likeliest to serve again.
  const channel =
    rows.length < 3 || (central && random() < 0.3)
      ? channels[0]
      : random() < 0.6
        ? pick(rows, random).gaussian.channel
        : pick(channels, random);
  return [{ widths, vectors: drawVectors(channel.vectors, coordinates, random) }, channel];
}

interface Choice {
  readonly trials: number;
  readonly box: number;
  readonly random: Random;
}

/** The best function to add that so many trials find, starting from the `incumbent`. */
function chooseFunction(nucleus: LightNucleus, state: LowestState, { trials, box, random }: Choice, incumbent?: Row) {
  const { elements } = nucleus;
  let [best, bestGain, used] = [incumbent, incumbent ? state.estimateGain(incumbent) : 0, 0];
  const widest = state.energy < 0 ? Number.POSITIVE_INFINITY : box;
  const offer = ({ widths, vectors }: Shape, channel: Channel): number => {
    used++;
    const gaussian = makeGaussian(
      { widths: widths.map((width) => Math.min(width, widest)), vectors },
      channel,
      elements.coordinates,
    );
    const row = makeRow(elements, state.rows, gaussian);
    const gain = row ? state.estimateGain(row) : 0;
    if (gain <= bestGain) return gain;
    if (!row || !state.isIndependent(row)) return 0;
    [best, bestGain] = [row, gain];
    return gain;
  };
  while (used < (incumbent ? REFRESH : FRESH) * trials || (!best && used < trials))
    offer(...drawCandidate(nucleus, state.rows, random));
  // A step, then one further or the other way, and then to the top of the parabola through the three.
  while (best && used < trials) {
    const [from, start] = [best.gaussian, bestGain];
    const to = vary(from, random);
    const step = (factor: number) => offer(extrapolate(from, to, factor), from.channel);
    const ahead = step(1) - start;
    const next = ahead > 0 ? 2.5 : -1;
    const curvature = ((step(next) - start) / next - ahead) / (next - 1);
    const top = curvature < 0 ? (curvature - ahead) / (2 * curvature) : 2 * next;
    const promised = start + top * (ahead + curvature * (top - 1));
    if (promised > (1 + WORTH) * bestGain) step(Math.max(-4, Math.min(5, top)));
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
    const choice = { trials, box: BOXES[stage], random };
    for (; grown < size; grown++) {
      const row = chooseFunction(nucleus, state, choice);
      if (row) state.add(row);
      work += grown;
      report(work);
    }
    for (let left = state.rows.length; left > 0 && state.rows.length > 1; left--) {
      const { energy } = state;
      const old = state.remove(0);
      const row = chooseFunction(nucleus, state, choice, old) ?? old;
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
