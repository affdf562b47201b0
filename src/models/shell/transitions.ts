// Each operator is the plain sum of its spherical components. They lead to different M, so they do not
// interfere, and the line weights are B values whatever the initial J and M.

import { annihilate, create, type FermionOperator, fermionOperator } from "../../operators/fermion.js";
import { InputError } from "../../support/errors.js";
import { type Convention, coupling, multipoleCharges } from "./conventions.js";
import type { Nucleus } from "./hamiltonian.js";
import { findOrbit, listModes, type Mode, type ProtonNeutron } from "./interaction.js";
import { type Element, multipole, oneBodyOperator } from "./one-body.js";
import { planeWaveMultipole } from "./plane-wave.js";

/** `minus` turns a neutron into a proton. */
type Direction = "minus" | "plus";

export type Transition =
  | { readonly operator: "gamow-teller" | "fermi"; readonly direction: Direction }
  /** `q` is in fm⁻¹. With `l` it acts on the spin too. It has either a `direction` or the `charges`. */
  | {
      readonly operator: "multipole" | "spin-multipole";
      readonly q: number;
      readonly rank: number;
      readonly l?: number;
      readonly direction?: Direction;
      readonly charges?: ProtonNeutron;
    }
  | { readonly operator: "m1"; readonly gl?: ProtonNeutron; readonly gs?: ProtonNeutron }
  | { readonly operator: "e1" | "e2" | "e3"; readonly charges?: ProtonNeutron }
  /** `orbit` is its number from 1, or a name such as `p0d5/2`. */
  | { readonly operator: "remove" | "add"; readonly orbit: number | string };

/** ⟨j m′|J₋₁ + J₀ + J₊₁|j m⟩ */
function vectorElement(j: number, to: number, from: number): number {
  if (to === from) return from;
  return Math.abs(to - from) === 1 ? (from - to) * Math.sqrt((j * (j + 1) - to * from) / 2) : 0;
}

const sameRadial = (to: Mode, from: Mode) => to.n === from.n && to.l === from.l;
const spin: Element = (to, from) =>
  sameRadial(to, from) && to.m === from.m ? vectorElement(0.5, to.spin / 2, from.spin / 2) : 0;
const orbital: Element = (to, from) =>
  sameRadial(to, from) && to.spin === from.spin ? vectorElement(from.l, to.m, from.m) : 0;

const unit: Element = (to, from) => Number(sameRadial(to, from) && to.m === from.m && to.spin === from.spin);

const turns = (direction: Direction, to: Mode, from: Mode) =>
  to.proton === (direction === "minus") && from.proton !== to.proton;

/** b² · ħω, in MeV fm². */
const OSCILLATOR_LENGTH = 41.471;

/** The values on which an operator rests, by their study keys. */
export type Conventions = Readonly<Record<string, Convention>>;

function matrixElement(
  transition: Exclude<Transition, { orbit: unknown }>,
  { hw, stated, nucleons }: Nucleus,
): { element: Element; conventions?: Conventions } {
  const of = ({ value }: Convention<ProtonNeutron>, mode: Mode) => value[mode.proton ? 0 : 1];
  switch (transition.operator) {
    case "gamow-teller":
      return { element: (to, from) => (turns(transition.direction, to, from) ? 2 * spin(to, from) : 0) };
    case "fermi":
      return { element: (to, from) => (turns(transition.direction, to, from) ? unit(to, from) : 0) };
    case "multipole":
    case "spin-multipole": {
      const { q, rank, l, direction } = transition;
      const shape = planeWaveMultipole(q * Math.sqrt(OSCILLATOR_LENGTH / hw.value), rank, l);
      if (direction)
        return { element: (to, from) => (turns(direction, to, from) ? shape(to, from) : 0), conventions: { hw } };
      const value = transition.charges ?? (l === undefined ? ([1, 0] as const) : ([1, -1] as const));
      const charges = { value, from: transition.charges ? "study" : "default" } as const;
      return {
        element: (to, from) => (to.proton === from.proton ? of(charges, to) * shape(to, from) : 0),
        conventions: { hw, charges },
      };
    }
    case "m1": {
      const [gl, gs] = [coupling("gl", transition, stated), coupling("gs", transition, stated)];
      const element: Element = (to, from) =>
        to.proton === from.proton
          ? Math.sqrt(3 / (4 * Math.PI)) * (of(gl, to) * orbital(to, from) + of(gs, to) * spin(to, from))
          : 0;
      return { element, conventions: { gl, gs } };
    }
    case "e1":
    case "e2":
    case "e3": {
      const rank = Number(transition.operator[1]);
      const charges = multipoleCharges(rank, transition.charges, stated, nucleons);
      const length = (OSCILLATOR_LENGTH / hw.value) ** (rank / 2);
      const shape = multipole(rank);
      const element: Element = (to, from) => of(charges, to) * length * shape(to, from);
      return { element, conventions: { hw, charges } };
    }
  }
}

/** The operator, with the ħω, charges or g factors that went into it. */
export function shellTransition(
  model: Nucleus,
  transition: Transition,
): { operator: FermionOperator; conventions?: Conventions } {
  const { orbits, holes } = model;
  if (holes)
    throw new InputError(
      "the built-in operators are for particles, and this interaction is for holes; give the excitation's terms",
    );
  const modes = listModes(orbits);
  if ("orbit" in transition) {
    if (model.truncation?.hw !== undefined)
      throw new InputError(
        `\`${transition.operator}\` changes the number of nucleons, and truncation.hw counts the quanta of this nucleus alone`,
      );
    const orbit = findOrbit(orbits, transition.orbit);
    const ladder = transition.operator === "add" ? create : annihilate;
    const terms = modes.filter((mode) => mode.orbit === orbit).map(({ index }) => [[ladder(index)], 1] as const);
    return { operator: fermionOperator(terms, modes.length) };
  }
  const { element, conventions } = matrixElement(transition, model);
  const odd = transition.operator === "e1" || transition.operator === "e3";
  if (odd && oneBodyOperator(modes, multipole(Number(transition.operator[1]))).terms.length === 0)
    throw new InputError(
      `\`${transition.operator}\` connects no two orbits of this valence space; it needs orbits of both parities that couple to its rank`,
    );
  return { operator: oneBodyOperator(modes, element), conventions };
}
