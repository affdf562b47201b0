// A correlator's elements, put together from the channels that hold their real and imaginary spectral weights.

import { PARTS } from "../../numerics/moments.js";
import type { ChannelRecord, Correlation, Measurement, RunResult } from "../../results/types.js";
import { errorOf } from "../../spectral/functional.js";
import { resolventAt } from "../../spectral/resolvent.js";
import { energiesOf, type Target, totalOf } from "../../spectral/target.js";
import { largest, sum } from "../../support/numbers.js";
import type { Evidence } from "../../support/uncertain.js";
import { leftOutStrength } from "./channels.js";
import { assembleMatrices, findChannel, solveDyson } from "./elements.js";

type Measured = Pick<Measurement, "plan" | "oneBody" | "leftOut" | "strength">;

/** The most that an element is off, where each part of it is within its channel's band. */
const elementBand = (channels: readonly ChannelRecord[], row: number, column: number) =>
  sum(PARTS.map((part) => findChannel(channels, row, column, part)?.spectrum?.band ?? 0));

function assembleGreen(
  channels: readonly ChannelRecord[],
  size: number,
  timeStep: number,
  target: Target,
): NonNullable<RunResult["green"]> {
  const energy = energiesOf(target);
  const indices = [...Array(size).keys()];
  const { re, im } = assembleMatrices(
    channels,
    size,
    energy.length,
    ({ moments, norm, energySum }) =>
      moments &&
      energy.map((at) => {
        const [a, b] = resolventAt(moments, energySum / norm, timeStep, at, target.resolution);
        return [norm * a, norm * b, 0] as const;
      }),
  );
  return {
    energy,
    re,
    im,
    band: Math.PI * largest(indices.flatMap((row) => indices.map((column) => elementBand(channels, row, column)))),
  };
}

function assembleCorrelation(
  channels: readonly ChannelRecord[],
  measured: Measured,
  target: Target,
  errorIs: Evidence,
): Correlation {
  const { plan } = measured;
  const leftOut = leftOutStrength(measured, channels);
  const energy = energiesOf(target);
  const parts = PARTS.map((part) => findChannel(channels, 0, 1, part));
  const [re, im] = parts.map((channel) => channel?.spectrum?.value ?? energy.map(() => 0));
  const indices = [...plan.shotsPerCircuit.keys()];
  const at = (k: number, part: "re" | "im", n: number) => (parts[k]?.norm ?? 0) * (parts[k]?.moments?.[part][n] ?? 0);
  const union = { quantities: 4 * plan.moments, confidence: target.confidence };
  const errorAt = (n: number, { norm, uncertainty }: ChannelRecord) => {
    if (!uncertainty) return 0;
    const own = {
      shots: [0, uncertainty.shots[n]],
      evolution: [0, uncertainty.evolution[n] ?? 0],
      lost: uncertainty.lost?.includes(n) ? [1] : [],
    };
    return norm * Math.min(2, totalOf(errorOf({ sensitivities: [0, 1], period: 0, truncation: 0 }, own, union)));
  };
  const time = {
    t: indices.map((n) => n * plan.timeStep),
    re: indices.map((n) => at(0, "re", n) - at(1, "im", n)),
    im: indices.map((n) => at(0, "im", n) + at(1, "re", n)),
    error: indices.map((n) => leftOut + sum(parts.map((channel) => (channel ? errorAt(n, channel) : 0)))),
    errorIs,
  };
  return {
    time: plan.walk ? undefined : time,
    energy,
    re,
    im,
    band: largest(parts.map((channel) => channel?.spectrum?.band ?? 0)),
  };
}

/** Each key is undefined unless the channels are those of such a correlator. */
export function assembleCorrelators(
  channels: readonly ChannelRecord[] | undefined,
  measured: Measured,
  target: Target,
  errorIs: Evidence,
): Pick<RunResult, "green" | "selfEnergy" | "correlation"> {
  const { oneBody, plan } = measured;
  const none = { green: undefined, selfEnergy: undefined, correlation: undefined };
  if (!channels?.[0].element) return none;
  if (!oneBody) return { ...none, correlation: assembleCorrelation(channels, measured, target, errorIs) };
  if (!target.resolvent) return none;
  const green = assembleGreen(channels, oneBody.modes.length, plan.timeStep, target);
  const points = green.energy.map((re) => ({ re, im: target.resolution, band: green.band }));
  return { ...none, green, selfEnergy: { energy: green.energy, ...solveDyson(green, oneBody, points) } };
}
