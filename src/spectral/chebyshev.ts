// The Gaussian curve from the moments ⟨Tₙ((H − centre)/norm)⟩, which n steps of a qubitization walk measure.

import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { remembered } from "../support/memo.js";
import { logSpaced, smallestInteger, sum } from "../support/numbers.js";
import type { Expansion } from "./basis.js";
import { weighted } from "./functional.js";
import type { Kernel } from "./kernel.js";
import { smoothedLines } from "./lines.js";
import { totalWeightOf } from "./mixture.js";
import type { Interval } from "./prior.js";

/** The interval centre ± norm that the walk maps to [−1, 1]. */
export interface Walk {
  readonly centre: number;
  readonly norm: number;
}

const WINDOW_CELLS = 8;
/** Summing the series takes quadratic time. */
const MOST_SUMMED = 100_000;

/** |cₙ| ≤ exp(logSize − n·rate) for every n. */
interface Decay {
  readonly rate: number;
  readonly logSize: number;
  /** The logarithm of that bound's sum from n = 0. */
  readonly logSum: number;
}

/** A unit Gaussian as a stack of slabs that covers it out to six widths. */
const LAYERS = Array.from({ length: 40 }, (_, k) => ({
  outer: 0.15 * (k + 1),
  thickness: Math.exp(-((0.15 * k) ** 2) / 2) - Math.exp(-((0.15 * (k + 1)) ** 2) / 2),
}));

/** Bernstein's bound from the ellipse of radius exp(rate), for energies `nearest` to `farthest` norms from the centre. */
function ellipseBound(kernel: Kernel, { norm }: Walk, rate: number, nearest: number, farthest: number): Decay {
  const [cosh, sinh, stretch] = [Math.cosh(rate), Math.sinh(rate), Math.cosh(2 * rate)];
  // On the ellipse the kernel's modulus is a Gaussian in cos θ, of this width and peak.
  const width = kernel.width / (norm * Math.sqrt(stretch));
  const logPeak = ((norm * sinh) ** 2 * (1 - nearest ** 2 / stretch)) / (2 * kernel.width ** 2);
  let angle = Math.PI * Math.exp(-18);
  for (const { outer, thickness } of LAYERS) {
    const reach = Math.min(1, outer * width);
    const middle = Math.min((farthest * cosh) / stretch, 1 - reach);
    angle += thickness * (reach === 1 ? Math.PI : Math.acos(middle - reach) - Math.acos(Math.min(1, middle + reach)));
  }
  const logSize = logPeak + Math.log((2 * kernel.value(0) * angle) / Math.PI);
  return { rate, logSize, logSum: logSize - Math.log(-Math.expm1(-rate)) };
}

/** For each cell of the window, bounds of rising rate. */
function decaysOver(kernel: Kernel, walk: Walk, [from, to]: Interval): Decay[][] {
  if (kernel.name !== "gaussian") throw new InputError("plan.basis: chebyshev needs target.kernel: gaussian");
  const rates = logSpaced(Math.min(0.01, (0.02 * kernel.width) / walk.norm), 8, 240);
  return Array.from({ length: WINDOW_CELLS }, (_, cell) => {
    const [left, right] = [cell, cell + 1].map(
      (edge) => (from + ((to - from) * edge) / WINDOW_CELLS - walk.centre) / walk.norm,
    );
    const nearest = left * right <= 0 ? 0 : Math.min(Math.abs(left), Math.abs(right));
    return rates.map((rate) => ellipseBound(kernel, walk, rate, nearest, Math.max(Math.abs(left), Math.abs(right))));
  });
}

function tailBeyond(cells: readonly Decay[][], n: number): number {
  let most = Number.NEGATIVE_INFINITY;
  for (const decays of cells) {
    let least = Number.POSITIVE_INFINITY;
    for (const { rate, logSum } of decays) least = Math.min(least, logSum - (n + 1) * rate);
    most = Math.max(most, least);
  }
  return Math.exp(most);
}

/** Quadrature on this many nodes folds only the coefficients past 3N into the series. */
const nodesFor = (moments: number) => 2 * moments + 32;

const truncation = (cells: readonly Decay[][], moments: number) =>
  tailBeyond(cells, moments) + tailBeyond(cells, 2 * nodesFor(moments) - moments - 1);

/** Series of any length, which share their bounds. */
export function chebyshevSeries(kernel: Kernel, walk: Walk) {
  const cellsOf = remembered((window: Interval) => decaysOver(kernel, walk, window));
  return {
    fewestMoments(window: Interval, allowed: number): number {
      const cells = cellsOf(window);
      return smallestInteger((n) => truncation(cells, n) <= allowed, LIMITS.moments);
    },
    expansion: (moments: number) => expansionOf(kernel, walk, moments, cellsOf),
  };
}

function coefficientBounds(cells: readonly Decay[][], moments: number): number[] {
  const logs = new Array<number>(moments + 1).fill(Number.NEGATIVE_INFINITY);
  for (const decays of cells) {
    const logAt = (k: number, n: number) => decays[k].logSize - n * decays[k].rate;
    for (let n = 1, k = 0; n <= moments; n++) {
      while (k + 1 < decays.length && logAt(k + 1, n) <= logAt(k, n)) k++;
      logs[n] = Math.max(logs[n], logAt(k, n));
    }
  }
  const folded = tailBeyond(cells, 2 * nodesFor(moments) - moments - 1);
  return logs.map((log, n) => n && Math.exp(log) + folded);
}

function expansionOf(kernel: Kernel, walk: Walk, moments: number, cellsOf: (window: Interval) => Decay[][]): Expansion {
  const sensitivities = (window: Interval) => coefficientBounds(cellsOf(window), moments);
  const nodesOf = () => {
    checkLimit("Chebyshev moments to sum", moments, MOST_SUMMED);
    const count = nodesFor(moments);
    return Array.from({ length: count }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / count));
  };
  return {
    moments,
    parts: ["re"],
    sensitivities,
    integralSensitivities: (interval) => sensitivities(interval).map((bound) => bound * (interval[1] - interval[0])),
    quadrature(rule, interval) {
      const nodes = nodesOf();
      // The rule's energies rise, and twelve widths away a Gaussian is below rounding.
      const firstPast = (at: number) => smallestInteger((k) => !(rule.energy[k - 1] < at)) - 1;
      const smoothedAt = (at: number) => {
        const [from, to] = [-12, 12].map((widths) => firstPast(at + widths * kernel.width));
        return smoothedLines(kernel, { energy: rule.energy.slice(from, to), weight: rule.weight.slice(from, to) }).at(
          at,
        );
      };
      const coefficients = new Array<number>(moments + 1).fill(0);
      for (const x of nodes) {
        const height = smoothedAt(walk.centre + walk.norm * x) / nodes.length;
        for (let n = 0, before = x, now = 1; n <= moments; n++) {
          coefficients[n] += (n === 0 ? 1 : 2) * height * now;
          const next = 2 * x * now - before;
          before = now;
          now = next;
        }
      }
      return {
        sensitivities: coefficients.map((each, n) => n && Math.abs(each)),
        period: 0,
        truncation: sum(rule.weight.map(Math.abs)) * truncation(cellsOf(interval), moments),
        value: ({ re }) => weighted(coefficients, re),
      };
    },
    replicaArea: () => 0,
    replicaError: () => 0,
    truncationError: (window) => truncation(cellsOf(window), moments),
    // Signed lines at the Chebyshev nodes that have exactly these moments; the kernel then smooths them.
    series({ re }) {
      const nodes = nodesOf();
      const weight = nodes.map((x) => {
        let last = 0;
        let before = 0;
        for (let n = moments; n >= 1; n--) {
          const next = 2 * (x * last + re[n]) - before;
          before = last;
          last = next;
        }
        return (re[0] + x * last - before) / nodes.length;
      });
      return smoothedLines(kernel, { energy: nodes.map((x) => walk.centre + walk.norm * x), weight });
    },
    exactMoments({ energy, weight }) {
      const angles = energy.map((at) => Math.acos(Math.max(-1, Math.min(1, (at - walk.centre) / walk.norm))));
      const re = Array.from({ length: moments + 1 }, (_, n) =>
        n === 0 ? totalWeightOf(weight) : angles.reduce((sum, angle, k) => sum + weight[k] * Math.cos(n * angle), 0),
      );
      return { re, im: re.map(() => 0) };
    },
  };
}
