// What a line takes up of a continuum that goes on under it.
//
// The components of a dense stretch are the nodes of a quadrature rule. A line that keeps step with them is a node
// too, and holds about half a neighbour's weight from each side. Where the stretch ends first, the line is farther off.

import { sum } from "../../support/numbers.js";

/** The next two components on one side of a line. */
export interface Flank {
  /** −1 below the line, and 1 above. */
  readonly side: number;
  /** The nearer one's weight and distance. */
  readonly weight: number;
  readonly gap: number;
  /** From it to the farther one. */
  readonly spacing: number;
}

/** In spacings: a line up to the first distance keeps step, and one past the second stands clear. Both are measured. */
const [IN_STEP, CLEAR] = [1.25, 1.7];
/** In gaps: how far from the line the weight lies that it takes from one side. */
const LEVER = 0.3;

/** The weight, and its first moment about the line. */
export function absorbedFrom(flanks: readonly Flank[]): { weight: number; moment: number } {
  const weights = flanks.map(({ weight, gap, spacing }) => {
    const steps = gap / spacing;
    return (weight / 2) * Math.max(0, Math.min(steps, 1, (CLEAR - steps) / (CLEAR - IN_STEP)));
  });
  return { weight: sum(weights), moment: sum(flanks.map(({ side, gap }, k) => side * LEVER * gap * weights[k])) };
}
