// `term`: any operator in the couplings' own language.

import { z } from "zod";
import { readSiteTerm } from "../../../formats/operators/site-terms.js";
import { bondWave } from "../../../models/waves.js";
import { InputError, within } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import { warnAt } from "../../../warnings/warning.js";
import { placeKeys, placeTerm } from "../lattices.js";
import { operator } from "./entry.js";
import { atMomenta, findLattice, momenta } from "./lattice.js";

export const SITE_TERM = operator(
  "term",
  { term: z.string(), q: momenta.optional(), ...placeKeys },
  ({ term: text, q, ...places }, context) => {
    const lattice = findLattice(context.model);
    if (!lattice || lattice.holds === "nucleons")
      throw new InputError(
        "`term` needs a lattice of spins, bosons, fermions or electrons, or `hamiltonian.positions`",
      );
    const wave = within(quoted(text), () => {
      const term = readSiteTerm(text);
      return bondWave(
        lattice,
        term,
        placeTerm(term, places, lattice.geometry, warnAt("excitation", context.inputs.warn)),
      );
    });
    return q === undefined ? { operators: [wave()] } : atMomenta(lattice, q, context, wave);
  },
);
