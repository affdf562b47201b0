// `from`: one site is disturbed, and every momentum is a sum over the sites that are read.

import { listSites } from "../../../models/lattice.js";
import { type FermionLattice, listCoordinates } from "../../../models/waves.js";
import type { Operator } from "../../../operators/algebra.js";
import { InputError } from "../../../support/errors.js";
import { checkLimit, LIMITS } from "../../../support/limits.js";
import { sum } from "../../../support/numbers.js";
import { type BuiltOperators, momentumLabel } from "./entry.js";

interface Wish {
  readonly q: unknown;
  readonly from: "center" | number;
  readonly axis?: string;
}

/** Channel q sums cos(q·(rⱼ − r_c)) over the sites j. `onSite` gives the operator of one site. */
export function fromSite(
  box: Pick<FermionLattice, "shape" | "geometry">,
  { q, from, axis }: Wish,
  onSite: (site: number) => Operator,
): BuiltOperators {
  if (q !== "all") throw new InputError("`from` gives every momentum at once, so it needs `q: all`");
  if (axis === "plus" || axis === "minus") throw new InputError(`\`from\` needs the axis x, y or z, got ${axis}`);
  const { shape } = box;
  const [cells, sites] = [listSites(shape), listCoordinates(box)];
  checkLimit("channels times sites", sites.length ** 2, LIMITS.channelWeights);
  const middle = cells.findIndex((cell) => cell.every((at, k) => at === shape[k] >> 1));
  // Sites count the basis of a cell fastest, and the centre is the first of the middle cell.
  const origin = from === "center" ? (middle * sites.length) / cells.length : from;
  if (origin >= sites.length)
    throw new InputError(`from is ${origin}, but the lattice has ${sites.length} sites, numbered from 0`);
  const waves = cells.map((momentum) => ({
    name: momentumLabel(momentum),
    q: momentum,
    factors: sites.map((position) =>
      Math.cos(2 * Math.PI * sum(momentum.map((part, k) => (part * (position[k] - sites[origin][k])) / shape[k]))),
    ),
  }));
  return { sites: { operators: sites.map((_, site) => onSite(site)), from: origin, waves } };
}
