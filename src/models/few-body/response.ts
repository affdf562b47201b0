// The lines of a response, in the whole basis and in poorer ones.

import type { Lines } from "../../numerics/tridiagonal.js";
import { sum } from "../../support/numbers.js";
import { randomStream } from "../../support/random.js";
import { selectRows } from "./basis.js";
import { range } from "./coordinates.js";
import { spanFinalStates } from "./final-states.js";
import type { GroundState } from "./ground.js";
import { reduceToLines } from "./lines.js";
import type { LightNucleus } from "./nucleus.js";
import { type Multipole, splitIntoSectors } from "./operators.js";

export interface ResponseBasis {
  /** Random functions for each J. */
  readonly finalFunctions: number;
  /** The most lines. */
  readonly states: number;
  readonly seed: number;
}

/** Without the elastic line. Each variation has the smaller ground state, its own half of the random functions, and twice the lines. */
export function findResponse(
  nucleus: LightNucleus,
  { ground, smaller }: { ground: GroundState; smaller: GroundState },
  operator: Multipole,
  { finalFunctions, states, seed }: ResponseBasis,
): { lines: Lines; variations: Lines[]; functions: number } {
  const sectors = splitIntoSectors(nucleus, ground, operator);
  const count = Math.floor(states / sectors.length);
  // The kinetic energy is the scale of the excitations.
  const z = ground.kinetic + ground.potential - Math.max(ground.kinetic, 20);
  const found = sectors.map((sector, k) => {
    const { rows, core } = spanFinalStates(nucleus, sector, finalFunctions, randomStream(seed, "final states", k));
    const [whole, poorer] = [ground, smaller].map((state) => {
      const project = sector.excite(state);
      const source = rows.map(({ gaussian, scale }) => scale * project(gaussian));
      return (places: readonly number[], lines: number) => {
        const overlaps = Float64Array.from(places, (place) => source[place]);
        const { energy: total, weight } = reduceToLines(selectRows(rows, places), overlaps, z, lines);
        const energy = total.map((each) => each - state.kinetic - state.potential);
        // A larger basis finds the ground state again, a little lower, and that is no excitation.
        const isExcited = (line: number) => sector.odd || energy[line] > 1e-3;
        return energy.flatMap((at, line) => (isExcited(line) ? [[at, sector.weight * weight[line]]] : []));
      };
    });
    const all = range(rows.length);
    const halves = [0, 1].map((half) => all.filter((place) => place < core || place % 2 === half));
    return { size: rows.length, spectra: [whole(all, count), ...halves.map((half) => poorer(half, 2 * count))] };
  });
  const [lines, ...variations] = range(3).map((k) => {
    const merged = found.flatMap(({ spectra }) => spectra[k]).sort(([a], [b]) => a - b);
    return { energy: merged.map(([energy]) => energy), weight: merged.map(([, weight]) => weight) };
  });
  return { lines, variations, functions: sum(found.map(({ size }) => size)) };
}
