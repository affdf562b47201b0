// Each channel is a measurement of its own, whose error may be that of the strongest.
import type { ChannelRecord, Measurement, RunResult } from "../../results/types.js";
import { leftOutError } from "../../spectral/left-out.js";
import { type ErrorTerms, energiesOf, type Target, TERM_NAMES } from "../../spectral/target.js";
import { strongestNorm } from "../problem/channels.js";
import { isAboutLines } from "./lines.js";
import { isVerdict } from "./verdict.js";

type Whole = Omit<Measurement, "comparison">;

const MOST_NAMED = 3;

/** A bound on the line weights that any one channel, or any one element of a correlator, leaves out. */
export const leftOutStrength = (
  { leftOut = 0, strength }: Pick<Measurement, "leftOut" | "strength">,
  channels: readonly ChannelRecord[],
): number => leftOut * Math.min(strongestNorm(channels), strength);

/** The channels with their curves, and why any of them is not to be trusted. `read` makes a result of one measurement. */
export function reconstructChannels(
  whole: Whole,
  target: Target,
  read: (measurement: Measurement, target: Target) => RunResult,
): { channels?: ChannelRecord[]; met: boolean; warnings: string[] } {
  if (!whole.channels) return { met: true, warnings: [] };
  const unit = strongestNorm(whole.channels);
  const leftOut = leftOutStrength(whole, whole.channels);
  const [faults, notes]: string[][] = [[], []];
  const channels = whole.channels.map((channel): ChannelRecord => {
    const { name, norm, moments, uncertainty, reference, noise, recurrence, weights } = channel;
    if (!moments || !uncertainty) {
      const energy = energiesOf(target);
      return { ...channel, spectrum: { energy, value: energy.map(() => 0), band: leftOutError(leftOut, target) } };
    }
    const widened = <Terms extends ErrorTerms>(terms: Terms) => ({
      ...terms,
      ...Object.fromEntries(TERM_NAMES.map((key) => [key, (terms[key] * unit) / norm])),
    });
    // Bins and lines are of a spectrum without negative weights.
    const signed = weights.some((weight) => weight < 0);
    const extras = signed ? { bins: undefined, integrals: undefined, lines: undefined } : {};
    const result = read(
      {
        ...whole,
        moments,
        uncertainty,
        reference,
        noise,
        recurrence,
        strength: norm,
        leftOut: leftOut / norm,
        allowed: widened(whole.allowed),
        channels: undefined,
        warnings: [],
        comparison: [],
      },
      { ...target, ...extras, error: (target.error * unit) / norm, budget: target.budget && widened(target.budget) },
    );
    if (!result.budget.met) faults.push(`${result.warnings.find(isVerdict)} (in the channel ${name})`);
    const { spectrum, histogram, integrals, lines, lineFit } = result;
    notes.push(...result.warnings.filter(isAboutLines).map((note) => `${note} (in the channel ${name})`));
    return {
      ...channel,
      spectrum: signed ? { ...spectrum, outside: undefined } : spectrum,
      histogram,
      integrals,
      lines,
      lineFit,
      noise: result.noise,
    };
  });
  return { channels, met: faults.length === 0, warnings: [faults, notes].flatMap((each) => each.slice(0, MOST_NAMED)) };
}
