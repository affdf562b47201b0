// The bonds and momenta of a small lattice, and the encoding of its sites.
import { formatNumber } from "../../support/numbers.js";

export const LATTICE_WARNINGS = {
  "bonds-merged": ({ bonds, links }: { bonds: number; links: number }) =>
    `a periodic axis is so short that some of these neighbours coincide or are also closer ones, so there are ${bonds} bonds in place of ${links}; \`offset\` gives every cell its bond`,
  "bonds-repeated": () =>
    "a periodic axis is so short that this offset joins the same sites more than once, and each time counts; `neighbours` counts a pair once",
  "neighbours-renumbered": ({ given, distance, endless }: { given: number; distance: number; endless: number }) =>
    `the lattice is too small for some shorter distances, so neighbours: ${given} are those at ${formatNumber(distance)}, which a large one numbers ${endless}`,
  "leakage-unknown": () =>
    "the leakage out of the sites' encoding was not estimated for these circuits; its effect is still part of the noise bias",
  "momenta-off-lattice": ({ count, points }: { count: number; points: readonly string[] }) =>
    `${count} of the path's momenta${points.length > 0 ? ` (with ${points.join(", ")})` : ""} are not among those of this periodic lattice, so each mixes the responses of those near it; choose a \`shape\` that holds them`,
};
