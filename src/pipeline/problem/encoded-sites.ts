// Nothing that a study gives may leave the encoding of higher spins and bosons, since no space holds the states outside it.

import { maskOf } from "../../operators/bits.js";
import type { SiteCode } from "../../operators/charge.js";
import type { PauliSum } from "../../operators/pauli.js";
import { findLeakedSite, findLeakingSite, markCodeStates } from "../../operators/site-code.js";
import { InputError } from "../../support/errors.js";

const describeCode = ({ encoding, levels, qubits }: SiteCode) =>
  `the ${encoding} encoding of ${levels} levels on ${qubits} qubits`;

export function checkKeepsCode(operator: PauliSum, code: SiteCode): void {
  const site = findLeakingSite(operator, code);
  if (site !== undefined)
    throw new InputError(
      `the excitation takes site ${site} out of ${describeCode(code)}; write it in the sites' own operators, with \`operator: term\``,
    );
}

export function checkOccupiedInCode(occupied: readonly number[], code: SiteCode): void {
  const site = findLeakedSite(maskOf(occupied), code);
  if (site !== undefined) throw new InputError(`the state has site ${site} outside ${describeCode(code)}`);
}

/** `dense` is normalised, and on the circuits' qubits. */
export function checkAmplitudesInCode(dense: Float64Array, code: SiteCode): void {
  const outside = markCodeStates(code, Math.log2(dense.length / 2)).reduce(
    (sum, inside, k) => sum + (1 - inside) * (dense[2 * k] ** 2 + dense[2 * k + 1] ** 2),
    0,
  );
  if (outside > 1e-14)
    throw new InputError(`the state has a weight of ${outside.toPrecision(2)} outside ${describeCode(code)}`);
}
