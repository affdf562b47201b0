import { costAntisymmetrisation } from "../../circuits/fault-tolerant/antisymmetrise.js";
import { countBits } from "../../circuits/fault-tolerant/arithmetic.js";
import { costNucleonWalk, encloseNucleons } from "../../circuits/fault-tolerant/first-quantized.js";
import { isNuclearLattice, shareContacts } from "../../models/pionless.js";
import { InputError } from "../../support/errors.js";
import { leastBy, sum } from "../../support/numbers.js";
import { type BlockEncoding, joinIntervals, type Setup } from "../evolution.js";

/** The nuclear lattice, where the study asks for first quantization. */
export function encodeNucleons({ system: { structure, constraints }, particles }: Setup): BlockEncoding | undefined {
  if (!isNuclearLattice(structure) || !structure.firstQuantized) return undefined;
  const counts = particles();
  if (!counts?.every((count) => count > 0))
    throw new InputError("mapping: first-quantized needs sources with a known number of nucleons, and at least one");
  const { shape, couplings } = structure;
  const systems = counts.map((nucleons) => ({ shape, nucleons, t: couplings.t, contact: shareContacts(couplings) }));
  const largestSystem = leastBy(systems, ({ nucleons }) => -nucleons);
  const { centre, norm } = joinIntervals(systems.map(encloseNucleons));
  return {
    name: "first-quantized",
    centre,
    norm,
    costs: (widened, allowed) => ({
      ...costNucleonWalk(largestSystem, { centre, norm: widened }, allowed),
      eachShot: costAntisymmetrisation(
        constraints.map(({ value }) => value),
        sum(shape.map(countBits)),
      ),
    }),
  };
}
