// ⟨a|f(H)|b⟩ from the ordinary responses of a, b, a + b and a + ib (docs/spectroscopy.md).

import { PARTS } from "../../numerics/moments.js";
import { add, type Operator, scale } from "../../operators/algebra.js";
import { popcount } from "../../operators/bits.js";
import { annihilate, create, fermionOperator } from "../../operators/fermion.js";
import type { PauliSum } from "../../operators/pauli.js";
import type { Excitation, Probe, SiteCorrelator } from "../../study/probe.js";

/** An excitation whose source may count for more than its own response. */
export interface SourcePart extends Excitation<PauliSum> {
  /** It serves an off-diagonal element, and is no part of the total response. */
  readonly auxiliary?: boolean;
}

/** A curve that is a real combination of the parts' responses. */
export interface Combination {
  readonly name: string;
  readonly q?: readonly number[];
  readonly coefficients: ReadonlyMap<SourcePart, number>;
  /** Its band is set by its strength, although the sizes of its weights add up to more. */
  readonly byStrength?: boolean;
  /** For a correlator: which part of which element it is. */
  readonly element?: { readonly row: number; readonly column: number; readonly part: "re" | "im" };
}

/** Whether its matrix is real in the occupation basis, where each Y brings a factor i. */
const isReal = ({ terms }: PauliSum) =>
  terms.every(({ x, z, coefficient }) => (popcount(x & z) % 2 ? coefficient.re : coefficient.im) === 0);

/**
 * The elements of Σ ⟨aᵢ|f(±H)|aⱼ⟩ over the `sides`. With M(v) = ⟨v|f|v⟩, the real part of the element's spectral
 * weights is [M(a + b) − M(a) − M(b)]/2, and the imaginary part −[M(a + ib) − M(a) − M(b)]/2.
 */
function polarized(
  labels: readonly string[],
  sides: readonly { operators: readonly PauliSum[]; mirrored: boolean }[],
  realStates: () => boolean,
) {
  const own = sides.map(({ operators, mirrored }) =>
    operators.map((operator): SourcePart => ({ operator, elastic: true, mirrored })),
  );
  const combinations = labels.map(
    (label, k): Combination => ({
      name: `${label}, ${label}`,
      element: { row: k, column: k, part: "re" },
      coefficients: new Map(own.map((parts) => [parts[k], 1])),
    }),
  );
  const real = labels.length > 1 && sides.every(({ operators }) => operators.every(isReal)) && realStates();
  for (let row = 0; row < labels.length; row++)
    for (let column = row + 1; column < labels.length; column++)
      for (const part of real ? (["re"] as const) : PARTS) {
        const coefficients = new Map<SourcePart, number>();
        sides.forEach(({ operators, mirrored }, side) => {
          // A hole's element ⟨cⱼ† f cᵢ⟩ has its indices the other way round.
          const half = part === "im" && !mirrored ? -0.5 : 0.5;
          const operator = add(operators[row], scale(operators[column], part === "re" ? 1 : { re: 0, im: 1 }));
          coefficients.set({ operator, elastic: true, mirrored, auxiliary: true }, half);
          for (const k of [row, column]) coefficients.set(own[side][k], -half);
        });
        combinations.push({
          name: `${part === "re" ? "Re" : "Im"} ${labels[row]}, ${labels[column]}`,
          element: { row, column, part },
          coefficients,
        });
      }
  return {
    excitations: [...new Set(combinations.flatMap(({ coefficients }) => [...coefficients.keys()]))],
    combinations,
  };
}

/** The real weights of ⟨Aⱼ(t)B⟩ are [M(Aⱼ + B) − M(Aⱼ − B)]/4. The total is the response to B. */
function polarizeSites({ operators, from, elastic, waves }: SiteCorrelator<PauliSum>) {
  const bySite = operators.map((operator, j): [SourcePart, number][] =>
    j === from
      ? [[{ operator, elastic }, 1]]
      : [1, -1].map((sign) => [
          { operator: add(operator, scale(operators[from], sign)), elastic, auxiliary: true },
          sign / 4,
        ]),
  );
  const combinations = waves.map(
    ({ factors, ...named }): Combination => ({
      ...named,
      byStrength: true,
      coefficients: new Map(bySite.flatMap((parts, j) => parts.map(([part, share]) => [part, share * factors[j]]))),
    }),
  );
  return {
    excitations: bySite.flat().map(([part]) => part),
    combinations,
    sites: { operators, from, elastic, waves, coefficients: bySite.map((parts) => new Map(parts)) },
  };
}

/** A two-point function, with each site's as a combination of the parts' responses. */
export interface SiteParts extends Omit<SiteCorrelator<PauliSum>, "kind"> {
  readonly coefficients: readonly Combination["coefficients"][];
}

/** The parts to measure, and the curves to make of them beside their total. `realStates` is for a real Hamiltonian. */
export function listSourceParts(
  { excitations, channels, correlator }: Probe,
  inOccupations: (operator: Operator) => PauliSum,
  realStates: () => boolean,
): { excitations: readonly SourcePart[]; combinations?: readonly Combination[]; sites?: SiteParts } {
  if (correlator?.kind === "sites")
    return polarizeSites({ ...correlator, operators: correlator.operators.map(inOccupations) });
  if (correlator?.kind === "general")
    return polarized(
      ["A", "B"],
      [{ operators: [correlator.left, correlator.right].map(inOccupations), mirrored: false }],
      realStates,
    );
  if (correlator) {
    const sides = [create, annihilate].map((ladder) => ({
      operators: correlator.modes.map((mode) => inOccupations(fermionOperator([[[ladder(mode)], 1]]))),
      mirrored: ladder === annihilate,
    }));
    return polarized(
      correlator.modes.map((mode) => `mode ${mode}`),
      sides,
      realStates,
    );
  }
  const parts = excitations.map((each) => ({ ...each, operator: inOccupations(each.operator) }));
  const combinations = channels?.map((channel) => ({ ...channel, coefficients: new Map<SourcePart, number>() }));
  for (const part of parts) if (part.channel !== undefined) combinations?.[part.channel].coefficients.set(part, 1);
  return { excitations: parts, combinations };
}
