// What a result holds of a light nucleus.

import type { Lines } from "../../numerics/tridiagonal.js";

export interface FewBodySummary {
  readonly name: string;
  readonly force: string;
  readonly coulomb: boolean;
  /** In the ground state's basis. */
  readonly functions: number;
  /** An estimate: twice how much higher the energy is in a basis two thirds as large. */
  readonly energyError: number;
  /** The root mean square distance of point nucleons from the centre of mass, in fm. */
  readonly radius: number;
  /** ⟨T⟩ and ⟨V⟩ in MeV. */
  readonly kinetic: number;
  readonly potential: number;
  /** The probabilities of the total orbital angular momenta. */
  readonly waves: { readonly S: number; readonly P: number; readonly D: number };
  /** With an excitation, the functions of the final states. */
  readonly finalFunctions?: number;
}

/** The lines that the qubits hold, and those of poorer bases. The weights add up to the strength. */
export interface BasisVariations {
  readonly lines: Lines;
  readonly varied: readonly Lines[];
}
