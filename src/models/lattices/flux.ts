// Peierls phases: whatever is carried from r to r′ gains exp(i ∫ A·dl). On spins, what is carried is Sz.

import { Complex } from "complex.js";
import { ROUNDING } from "../../operators/scalar.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { sum } from "../../support/numbers.js";
import type { Bond } from "./bonds.js";
import { type Geometry, listPositions, toCoordinates } from "./geometry.js";
import type { Site } from "./sites.js";
import type { Product, SiteTerm } from "./terms.js";

/** In flux quanta. */
export interface Fluxes {
  /** Through each cell, in the plane of the first two axes. */
  readonly flux?: number;
  /** Through the ring that each periodic axis makes. */
  readonly twist?: readonly number[];
}

/** For each site of a bond, ∫ A·dl from its first. The flux is in Landau's gauge, along the second axis. */
export function definePhases(geometry: Geometry, { flux = 0, twist = [] }: Fluxes): (bond: Bond) => number[] {
  const { shape, periodic, duals } = geometry;
  if (twist.length > 0 && twist.length !== shape.length)
    throw new InputError(`\`twist\` has ${twist.length} entries, expected one for each of the ${shape.length} axes`);
  const open = twist.findIndex((quanta, axis) => quanta !== 0 && !periodic[axis]);
  if (open >= 0) throw new InputError(`twist[${open}] needs that axis to be periodic`);
  if (flux !== 0 && duals.length < 2)
    throw new InputError("a chain has no cells for a `flux` to pass through; `twist` is the flux through its ring");
  const total = periodic[0] && periodic[1] ? flux * shape[0] * shape[1] : 0;
  if (Math.abs(total - Math.round(total)) > 1e-9)
    throw new InputError(
      `a torus takes a whole number of flux quanta, and \`flux\` gives it ${Number(total.toPrecision(10))}; write a fraction such as 1/${shape[0] * shape[1]}`,
    );
  const homes = listPositions(geometry).map((position) => toCoordinates(geometry, position));
  return ({ sites, positions }) => {
    const [start, ...ends] = positions.map((position) => toCoordinates(geometry, position));
    const turns = ends.map((end, k) => {
      const twisted = sum(twist.map((quanta, axis) => (quanta * (end[axis] - start[axis])) / shape[axis]));
      if (flux === 0) return twisted;
      // Going round the first axis changes the gauge.
      const beyond = Math.round(end[0] - homes[sites[k + 1]][0]);
      return twisted + flux * (((start[0] + end[0]) / 2) * (end[1] - start[1]) - beyond * end[1]);
    });
    return [0, ...turns].map((each) => 2 * Math.PI * each);
  };
}

const findCharge = (name: string, { holds }: Site): number =>
  /^[bc]/.test(name) ? (name.includes("dag") ? 1 : -1) : holds === "spins" ? ({ "S+": 1, "S-": -1 }[name] ?? 0) : 0;

/** The factors of S+ and S− in each transverse operator. */
const TRANSVERSE: Record<string, Complex> = {
  Sx: new Complex(0.5, 0),
  Sy: new Complex(0, -0.5),
  X: Complex.ONE,
  Y: new Complex(0, -1),
};

/** The same term, in operators that each carry one charge. It is refused unless it conserves their sum. */
export function separateCharges(term: SiteTerm, site: Site): SiteTerm {
  const merged = new Map<string, Product & { size: number }>();
  for (const { coefficient, factors } of term) {
    let products: Product[] = [{ coefficient, factors: [] }];
    for (const { name, slot } of factors) {
      const share = site.holds === "spins" ? TRANSVERSE[name] : undefined;
      const parts = Object.entries(share ? { "S+": share, "S-": share.conjugate() } : { [name]: Complex.ONE });
      checkLimit("products in one term", merged.size + products.length, 100_000);
      products = products.flatMap((left) =>
        parts.map(([name, weight]) => ({
          coefficient: left.coefficient.mul(weight),
          factors: [...left.factors, { name, slot }],
        })),
      );
    }
    for (const product of products) {
      // Only fermions mind the order of different sites.
      const ordered = site.holds === "spins" ? product.factors.toSorted((a, b) => a.slot - b.slot) : product.factors;
      const key = JSON.stringify(ordered);
      const { coefficient = Complex.ZERO, size = 0 } = merged.get(key) ?? {};
      merged.set(key, {
        factors: ordered,
        coefficient: coefficient.add(product.coefficient),
        size: size + product.coefficient.abs(),
      });
    }
  }
  const kept = [...merged.values()].filter(({ coefficient, size }) => coefficient.abs() > ROUNDING * size);
  if (kept.some(({ factors }) => sum(factors.map(({ name }) => findCharge(name, site))) !== 0))
    throw new InputError(
      `\`flux\` and \`twist\` need bonds that conserve ${site.holds === "spins" ? "Sz" : "the particle number"}, and this term does not`,
    );
  return kept;
}

/** Of a term whose charges are separated. */
export const applyPhases = (term: SiteTerm, site: Site, phases: readonly number[]): SiteTerm =>
  term.map(({ coefficient, factors }) => {
    const angle = sum(factors.map(({ name, slot }) => findCharge(name, site) * phases[slot]));
    // Half a turn leaves a real Hamiltonian real.
    const [re, im] = [Math.cos(angle), Math.sin(angle)].map((part) => (Math.abs(part) < 1e-13 ? 0 : part));
    return { coefficient: coefficient.mul(re, im), factors };
  });
