// `target.matsubara`: the Green's function and the self-energy at iωₙ = i(2n + 1)π/β.
import type { ChannelRecord, Measurement, RunResult } from "../../results/types.js";
import { errorOf } from "../../spectral/functional.js";
import { resolveAtFrequency } from "../../spectral/matsubara.js";
import { type Target, totalOf } from "../../spectral/target.js";
import { resolveMatsubara } from "../../study/ensemble.js";
import { largest } from "../../support/numbers.js";
import type { Evidence } from "../../support/uncertain.js";
import type { Warning } from "../../warnings/warning.js";
import { leftOutStrength } from "./channels.js";
import { assembleMatrices, type ChannelValues, solveDyson } from "./elements.js";

type Measured = Pick<Measurement, "plan" | "oneBody" | "leftOut" | "strength" | "study" | "range">;

export function assembleMatsubara(
  channels: readonly ChannelRecord[] | undefined,
  measured: Measured,
  target: Target,
  errorIs: Evidence,
): { matsubara: RunResult["matsubara"]; warnings: Warning[] } {
  const { plan, oneBody, study, range } = measured;
  const grid = resolveMatsubara(study);
  if (!grid || !channels || !oneBody) return { matsubara: undefined, warnings: [] };
  const { beta, frequency } = grid;
  const union = { quantities: 2 * frequency.length * channels.length, confidence: target.confidence };
  const evaluate = ({
    moments,
    uncertainty,
    norm,
    energySum,
    recurrence,
  }: ChannelRecord): ChannelValues | undefined => {
    if (!moments || !uncertainty) return undefined;
    const [centre = (range[0] + range[1]) / 2, spread = Math.max(centre - range[0], range[1] - centre) ** 2] =
      recurrence;
    const spectrum = { moments, energySum: energySum / norm, centre, spread, range };
    return frequency.map((at) => {
      const { re, im, bound } = resolveAtFrequency(spectrum, plan.timeStep, at);
      return [norm * re, norm * im, norm * totalOf(errorOf(bound, uncertainty, union))];
    });
  };
  const { re, im, error } = assembleMatrices(channels, oneBody.modes.length, frequency.length, evaluate);
  const leftOut = leftOutStrength(measured, channels);
  const band = frequency.map((at, k) => largest(error[k].flat()) + leftOut / at);
  const selfEnergy = solveDyson(
    { re, im },
    oneBody,
    frequency.map((at, k) => ({ re: 0, im: at, band: band[k] })),
  );
  // The plan's last moment is where exp(−Γt) has died out, and exp(−ω₀t) may not have.
  const isCoarse = frequency[0] < target.resolution * (1 - 1e-9);
  return {
    matsubara: { beta, frequency, re, im, band, errorIs, selfEnergy },
    warnings: isCoarse ? [{ code: "matsubara-below-resolution", lowest: frequency[0] }] : [],
  };
}
