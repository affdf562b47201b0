// Smaller model spaces, as KSHELL's partition files have them.

import type { Constraint } from "../../operators/charge.js";
import { InputError, within } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { findOrbit, listModes, majorShell, type Orbit, type ProtonNeutron } from "./interaction.js";

export interface Truncation {
  /** The most oscillator quanta above the lowest configuration, or the least and the most. */
  readonly hw?: number | readonly [number, number];
  /** Each limits the nucleons in some orbits together. */
  readonly occupations?: readonly {
    readonly orbits: readonly (number | string)[];
    readonly min?: number;
    readonly max?: number;
  }[];
}

export function truncate(
  orbits: readonly Orbit[],
  [protons, neutrons]: ProtonNeutron,
  { hw, occupations = [] }: Truncation,
): Constraint[] {
  const modes = listModes(orbits);
  const limits = occupations.map(({ orbits: named, min = 0, max = modes.length }, k): Constraint => {
    const place = `truncation.occupations[${k}]`;
    const chosen = within(place, () => named.map((each) => findOrbit(orbits, each)));
    if (min > max) throw new InputError(`${place}: min is ${min}, above max`);
    const weights = modes.map(({ orbit }) => Number(chosen.includes(orbit)));
    return { name: `the occupations of ${place}`, value: 0, weights, within: [min, max] };
  });
  if (hw === undefined) return limits;
  const [least, most] = typeof hw === "number" ? [0, hw] : hw;
  if (least > most) throw new InputError(`truncation.hw: expected [least, most], got [${least}, ${most}]`);
  const fill = (proton: boolean, count: number) =>
    sum(
      modes
        .filter((mode) => mode.proton === proton)
        .map(majorShell)
        .sort((a, b) => a - b)
        .slice(0, count),
    );
  const lowest = fill(true, protons) + fill(false, neutrons);
  // Moving a nucleon to the other species may lower the quanta, and only a `least` that was asked for forbids that.
  const quanta = [least > 0 ? lowest + least : 0, lowest + most] as const;
  return [{ name: `${least} to ${most} ħω`, value: 0, weights: modes.map(majorShell), within: quanta }, ...limits];
}
