// A lattice as plain data, for a result to keep and a report to draw.

import { sum } from "../../support/numbers.js";
import type { Bond } from "./bonds.js";
import { countSites, type Geometry, listPositions } from "./geometry.js";

export interface LatticeDrawing {
  /** Cartesian, for each site. */
  readonly positions: readonly (readonly number[])[];
  readonly couplings: readonly {
    readonly term: string;
    /** The positions are as seen from the first site, so they may lie beyond a periodic edge. */
    readonly bonds: readonly {
      readonly sites: readonly number[];
      readonly positions: readonly (readonly number[])[];
      readonly strength: number;
    }[];
  }[];
}

/** Of sites and bonds together. A larger picture shows nothing, and would swell every result. */
const MOST_DRAWN = 3000;

export function sketchLattice(
  geometry: Geometry,
  couplings: readonly { readonly text: string; readonly bonds: readonly (Bond & { readonly strength: number })[] }[],
): LatticeDrawing | undefined {
  if (countSites(geometry) + sum(couplings.map(({ bonds }) => bonds.length)) > MOST_DRAWN) return undefined;
  return {
    positions: listPositions(geometry),
    couplings: couplings.map(({ text, bonds }) => ({
      term: text,
      bonds: bonds.map(({ sites, positions, strength }) => ({ sites, positions, strength })),
    })),
  };
}
