import { InputError } from "../../support/errors.js";
import { clebschGordan, listProjections } from "./angular.js";

export interface Orbit {
  readonly n: number;
  readonly l: number;
  readonly twiceJ: number;
  readonly proton: boolean;
}

export const majorShell = ({ n, l }: Orbit): number => 2 * n + l;

export type ProtonNeutron = readonly [number, number];

/** What an interaction's file says about its basis and its effective operators. */
export interface Stated {
  /** ħω in MeV. It goes before `hwType`, KSHELL's choice of a formula. */
  readonly hw?: number;
  readonly hwType?: 1 | 2;
  readonly charges?: ProtonNeutron;
  readonly e1Charges?: ProtonNeutron;
  readonly e3Charges?: ProtonNeutron;
  /** KSHELL's `beta_cm`. It is only named in a warning: the study decides on the Lawson term. */
  readonly lawson?: number;
  readonly gl?: ProtonNeutron;
  readonly gs?: ProtonNeutron;
}

/** A shell-model interaction in the proton-neutron formalism, in MeV. Orbits are indices into `orbits`. */
export interface Interaction {
  readonly orbits: readonly Orbit[];
  /** Protons and neutrons of the core; negative where the valence particles are holes. */
  readonly core: readonly [number, number];
  /** An off-diagonal element implies its transpose. */
  readonly oneBody: readonly { readonly a: number; readonly b: number; value(mass: number): number }[];
  /** V Σ_M P†(ab; JM) P(cd; JM), and its conjugate where the pairs differ. */
  readonly twoBody: readonly { readonly orbits: readonly number[]; readonly j: number; value(mass: number): number }[];
  readonly stated?: Stated;
}

/** Modes run through the orbits in order, and within each from m = −j up. */
export interface Mode extends Orbit {
  readonly index: number;
  readonly orbit: number;
  readonly twiceM: number;
}

export const listModes = (orbits: readonly Orbit[]): Mode[] =>
  orbits
    .flatMap((each, orbit) => listProjections(each.twiceJ).map((twiceM) => ({ ...each, orbit, twiceM })))
    .map((mode, index) => ({ ...mode, index }));

/** The mode as a sum of |l m⟩|spin⟩, coupled in that order. `spin` is ±1. */
export const uncoupled = ({ l, twiceJ, twiceM }: Mode): { m: number; spin: number; amplitude: number }[] =>
  [-1, 1]
    .map((spin) => ({ m: (twiceM - spin) / 2, spin, amplitude: clebschGordan(2 * l, twiceM - spin, 1, spin, twiceJ) }))
    .filter(({ amplitude }) => amplitude !== 0);

/** Such as `p0d5/2`. */
export const orbitName = ({ n, l, twiceJ, proton }: Orbit): string =>
  `${proton ? "p" : "n"}${n}${"spdfghijklmnoqr"[l]}${twiceJ}/2`;

/** The index of an orbit that is given by its number from 1, or by its name. */
export function findOrbit(orbits: readonly Orbit[], given: number | string): number {
  const names = orbits.map(orbitName);
  const orbit = typeof given === "number" ? given - 1 : names.indexOf(given);
  if (!orbits[orbit])
    throw new InputError(`orbit is ${given}, expected 1 to ${orbits.length} or one of ${names.join(", ")}`);
  return orbit;
}
