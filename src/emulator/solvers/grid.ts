// A grid Hamiltonian by fast Fourier transforms: its Trotter steps, and its exact spectrum.
import { Complex } from "complex.js";
import type { Order } from "../../circuits/formula.js";
import type { Schedule } from "../../circuits/hadamard.js";
import { type GridHamiltonian, splitStepOf } from "../../circuits/split-operator.js";
import { Fourier } from "../../numerics/fft.js";
import { type Moments, PARTS } from "../../numerics/moments.js";
import type { Lines } from "../../numerics/tridiagonal.js";
import { dot } from "../../numerics/vectors.js";
import { largest, sum } from "../../support/numbers.js";
import { counter } from "../../support/progress.js";

type Operation = (re: Float64Array, im: Float64Array) => void;

/**
 * Gives the operation that multiplies each kinetic eigenstate by a function of its energy. Of the grid and its
 * mirror image, the even points hold everything, so a transform of half the circuit's length will do (Makhoul).
 */
function kineticFilters({ gridQubits, parity, kineticUnit }: GridHamiltonian) {
  const points = 2 ** gridQubits;
  const fourier = new Fourier(points);
  const { frequencies } = fourier;
  const placeOf = new Map(frequencies.map((m, place) => [m, place]));
  const opposite = Int32Array.from(frequencies, (m, place) => placeOf.get(-m) ?? place);
  const [x, y, u, v] = [0, 1, 2, 3].map(() => new Float64Array(points));
  return (factorAt: (energy: number) => Complex): Operation => {
    const shares = frequencies.map((m) => {
      const [near, far] = [m, points - Math.abs(m)].map((wave) => factorAt(kineticUnit * wave * wave).div(2 * points));
      return [near.add(far), near.sub(far).mul(new Complex({ abs: 1, arg: (Math.PI * m) / points }).mul(parity))];
    });
    const [ownRe, ownIm, otherRe, otherIm] = [0, 1].flatMap((k) =>
      PARTS.map((part) => Float64Array.from(shares, (pair) => pair[k][part])),
    );
    return (re, im) => {
      for (let start = 0; start < re.length; start += points) {
        for (let j = 0, image = points - 1, at = start; j < image; j++, image--, at += 2) {
          x[j] = re[at];
          y[j] = im[at];
          x[image] = parity * re[at + 1];
          y[image] = parity * im[at + 1];
        }
        fourier.forward(x, y);
        for (let m = 0; m < points; m++) {
          const o = opposite[m];
          u[m] = ownRe[m] * x[m] - ownIm[m] * y[m] + otherRe[m] * x[o] - otherIm[m] * y[o];
          v[m] = ownRe[m] * y[m] + ownIm[m] * x[m] + otherRe[m] * y[o] + otherIm[m] * x[o];
        }
        fourier.backward(u, v);
        for (let j = 0, image = points - 1, at = start; j < image; j++, image--, at += 2) {
          re[at] = u[j];
          im[at] = v[j];
          re[at + 1] = parity * u[image];
          im[at + 1] = parity * v[image];
        }
      }
    };
  };
}

/** exp(−i · time · layer), where the layer joins each amplitude k to k XOR `flips`. */
function potentialFactor(values: Float64Array, flips: number, time: number): Operation {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => values.map((value) => part(value * time)));
  return (re, im) => {
    for (let a = 0; a < re.length; a++) {
      const b = a ^ flips;
      if (b < a) continue;
      const reA = re[a];
      const imA = im[a];
      const reB = re[b];
      const imB = im[b];
      re[a] = cos[a] * reA + sin[a] * imB;
      im[a] = cos[a] * imA - sin[a] * reB;
      re[b] = cos[a] * reB + sin[a] * imA;
      im[b] = cos[a] * imB - sin[a] * reA;
    }
  };
}

/** What the circuits of a real, normalised source measure. A step is a symmetric matrix, so half the time will do. */
export function gridTrotterMoments(
  hamiltonian: GridHamiltonian,
  source: Float64Array,
  order: Order,
  { timeStep, steps, moments }: Schedule & { moments: number },
): Moments {
  const { potential, gridQubits } = hamiltonian;
  const filter = kineticFilters(hamiltonian);
  const step = splitStepOf(hamiltonian, order).map(({ layer, share }) => {
    const time = (share * timeStep) / steps;
    return layer < potential.length
      ? potentialFactor(potential[layer].values, potential[layer].mask << gridQubits, time)
      : filter((energy) => new Complex({ abs: 1, arg: -energy * time }));
  });
  const [re, im] = [source.slice(), new Float64Array(source.length)];
  const found = { re: [1], im: [0] };
  const count = counter(`order ${order}, ${steps} steps`, moments);
  while (found.re.length <= moments) {
    const before = [re.slice(), im.slice()];
    for (let k = 0; k < steps; k++) for (const factor of step) factor(re, im);
    for (const [x, y] of [before, [re, im]]) {
      found.re.push(dot(x, re) - dot(y, im));
      found.im.push(dot(x, im) + dot(y, re));
    }
    count(found.re.length - 1);
  }
  return { re: found.re.slice(0, moments + 1), im: found.im.slice(0, moments + 1) };
}

/** A Hamiltonian, and the same grid with another potential. */
type Pair = readonly [GridHamiltonian, GridHamiltonian];

/** The centre and half-width of an interval that holds both spectra. */
function enclosureOf(pair: Pair) {
  const ends = pair.flatMap(({ potential: [diagonal, ...couplings] }) =>
    [...diagonal.values].flatMap((value, k) => {
      const radius = sum(couplings.map(({ values }) => Math.abs(values[k])));
      return [value - radius, value + radius];
    }),
  );
  const low = -largest(ends.map((end) => -end));
  const high = largest(ends) + pair[0].kineticUnit * 4 ** pair[0].gridQubits;
  return { centre: (high + low) / 2, half: (high - low) / 2 };
}

/** The products with H that `gridLinesOf` takes. Past the phase, Bessel functions fall off as Airy's does. */
export function chebyshevProductsFor(pair: Pair, time: number): number {
  const phase = enclosureOf(pair).half * time;
  return Math.ceil((phase + 12 * Math.cbrt(phase) + 12) / 2);
}

/**
 * For each Hamiltonian: lines, not all positive, that share the source's Chebyshev moments, and so its evolution
 * up to `time`. The vectors are real, so one complex transform serves both.
 */
export function gridLinesOf(pair: Pair, source: Float64Array, time: number): Lines[] {
  const { centre, half } = enclosureOf(pair);
  const products = chebyshevProductsFor(pair, time);
  const kinetic = kineticFilters(pair[0])((energy) => new Complex(energy - centre, 0));
  const length = 2 ** Math.ceil(Math.log2(2 * products + 1) + 1);
  const recurrences = pair.map((hamiltonian) => ({
    hamiltonian,
    series: new Float64Array(length).fill(1, 0, 1),
    vectors: [new Float64Array(source.length), source.slice(), source.slice()],
  }));
  for (let k = 1; k <= products; k++) {
    kinetic(recurrences[0].vectors[2], recurrences[1].vectors[2]);
    for (const { hamiltonian, series, vectors } of recurrences) {
      const [previous, current, next] = vectors;
      for (const { mask, values } of hamiltonian.potential) {
        const flips = mask << hamiltonian.gridQubits;
        for (let a = 0; a < next.length; a++) next[a] += values[a] * current[a ^ flips];
      }
      const factor = (k === 1 ? 1 : 2) / half;
      for (let a = 0; a < next.length; a++) next[a] = factor * next[a] - previous[a];
      series[2 * k - 1] = k === 1 ? dot(next, current) : 2 * dot(next, current) - series[1];
      series[2 * k] = 2 * dot(next, next) - 1;
      previous.set(next);
      vectors.splice(0, 3, current, next, previous);
    }
  }
  const fourier = new Fourier(length);
  // The two halves of the circle give the same energies.
  const places = [...fourier.frequencies.keys()].filter((k) => fourier.frequencies[k] <= 0);
  const waves = places.map((k) => -fourier.frequencies[k]);
  return recurrences.map(({ series }) => {
    const weights = series.map((value, k) => ((k === 0 ? 1 : 2) * value) / length);
    fourier.forward(weights, new Float64Array(length));
    return {
      energy: waves.map((m) => centre + half * Math.cos((2 * Math.PI * m) / length)),
      weight: places.map((k, i) => (waves[i] % (length / 2) === 0 ? 1 : 2) * weights[k]),
    };
  });
}
