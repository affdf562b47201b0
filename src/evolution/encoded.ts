// From the occupation basis, where states are emulated, to the qubits of the circuits.
import type { QubitSystem } from "../backends/backend.js";
import { type Layer, type Ordering, relabelFormula } from "../circuits/formula.js";
import { layersOf } from "../circuits/layers.js";
import type { RealTerm } from "../operators/hermitian.js";

export const encodedLayers = ({ encoding }: QubitSystem, layers: readonly Layer[]): readonly Layer[] =>
  encoding ? relabelFormula({ layers }, encoding.encode).layers : layers;

/** The terms by X mask, or as they were given if that ordering is asked for. */
export function encodedTerms(system: QubitSystem, orderings: readonly Ordering[]): RealTerm[] {
  const groups = orderings.includes("given") ? layersOf(system.hamiltonian, "given").flat() : system.groups;
  return encodedLayers(system, [groups])[0].flatMap(({ terms }) => terms);
}
