// G(z) ≈ Σₖ Wₖ/(z − Eₖ), with the lines of the trace as its poles and a Hermitian matrix of weights on each.
import { Matrix, pseudoInverse } from "ml-matrix";
import type { ChannelRecord, Measurement, RunResult } from "../../results/types.js";
import { type Uncertainty, weighted } from "../../spectral/functional.js";
import { shotError } from "../../spectral/shots.js";
import { largest } from "../../support/numbers.js";
import { leftOutStrength } from "./channels.js";
import { assembleMatrices, type ChannelValues } from "./elements.js";

type Measured = Pick<Measurement, "plan" | "oneBody" | "leftOut" | "strength" | "uncertainty">;

/** As in the line fit, no moment counts as better than 10⁻⁵. */
const MOST_SHOTS = 1e10;

/**
 * For each pole, the coefficients of Re mₙ and then of Im mₙ in its least-squares weight. Each pole also has a free
 * term in t·exp(−iEt), so that an error in its energy does not move the weights, to first order.
 */
function designWeights(energies: readonly number[], timeStep: number, { shots, lost = [] }: Uncertainty): number[][] {
  const known = shots.map((count, n) => (lost.includes(n) ? 0 : Math.sqrt(count || MOST_SHOTS)));
  // The exact m₀ also holds what is in no pole, so it counts no more than m₁.
  const precision = known.with(0, known[1]);
  const rows = [0, Math.PI / 2].flatMap((phase) =>
    precision.map((size, n) => {
      const angles = energies.map((energy) => energy * n * timeStep + phase);
      return [
        ...angles.map((angle) => size * Math.cos(angle)),
        ...angles.map((angle) => (size * n * Math.sin(angle)) / shots.length),
      ];
    }),
  );
  const solved = pseudoInverse(new Matrix(rows));
  return energies.map((_, k) => solved.getRow(k).map((value, n) => value * precision[n % shots.length]));
}

export function assemblePoles(
  channels: readonly ChannelRecord[] | undefined,
  measured: Measured,
  { green, lines, lineFit }: Pick<RunResult, "green" | "lines" | "lineFit">,
  width: number,
): RunResult["poles"] {
  const { oneBody, plan } = measured;
  if (!channels || !oneBody || !green || !lines?.length || !lineFit) return undefined;
  const energy = lines.map((line) => line.energy);
  const design = designWeights(energy, plan.timeStep, measured.uncertainty);
  const missing = Math.abs(lineFit.unresolved) + leftOutStrength(measured, channels);
  const evaluate = ({ moments, uncertainty, norm }: ChannelRecord): ChannelValues | undefined => {
    if (!moments || !uncertainty) return undefined;
    const count = moments.re.length;
    return design.map((coefficients) => {
      const sizes = moments.re.map((_, n) => Math.hypot(coefficients[n], coefficients[count + n]));
      const shots = lineFit.misfit * shotError(sizes, uncertainty.shots, 1);
      const error = Math.hypot(norm * shots, norm * weighted(sizes, uncertainty.evolution), missing);
      return [norm * weighted(coefficients, [...moments.re, ...moments.im]), 0, error];
    });
  };
  const { re, im, error } = assembleMatrices(channels, oneBody.modes.length, energy.length, evaluate);
  const distanceAt = (at: number, point: number, i: number, j: number) => {
    let [a, b] = [green.re[point][i][j], green.im[point][i][j]];
    energy.forEach((pole, k) => {
      const [x, size] = [at - pole, (at - pole) ** 2 + width ** 2];
      a -= (re[k][i][j] * x + im[k][i][j] * width) / size;
      b -= (im[k][i][j] * x - re[k][i][j] * width) / size;
    });
    return Math.max(Math.abs(a), Math.abs(b));
  };
  const distances = green.energy.map((at, point) =>
    largest(oneBody.modes.flatMap((_, i) => oneBody.modes.map((_, j) => distanceAt(at, point, i, j)))),
  );
  return {
    energy,
    energyError: lines.map((line) => line.energyError),
    re,
    im,
    error,
    band: largest(distances) + green.band,
  };
}
