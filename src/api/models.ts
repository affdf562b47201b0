// The models that a program can build, behind checks of their arguments.

import { z } from "zod";
import * as electrons from "../models/hubbard.js";
import * as nucleons from "../models/pionless.js";
import * as spins from "../models/spins.js";
import { InputError } from "../support/errors.js";
import { check } from "./arguments.js";

const real = z.number().optional();
const count = z.int().min(0).optional();
const periodic = z.boolean().optional();
const sites = z.int().min(1);
const shape = z.array(sites).min(1);

/** Other keys are let through, but not `U` for `u`, which would silently leave the default. */
function take<Options>(options: Options, keys: z.ZodRawShape): Options {
  check("options", z.looseObject(keys), options);
  const miswritten = Object.keys(Object(options)).find((key) => !(key in keys) && key.toLowerCase() in keys);
  if (miswritten) throw new InputError(`options: unknown key "${miswritten}"; write "${miswritten.toLowerCase()}"`);
  return options;
}

/** Σ jxy (XX + YY) + jz ZZ over the bonds of a chain, + field Σ Z. */
export const heisenberg: typeof spins.heisenberg = (options) =>
  spins.heisenberg(take(options, { sites, jxy: real, jz: real, field: real, periodic }));

/** −j Σ ZZ over the bonds of a chain, − field Σ X. */
export const ising: typeof spins.ising = (options) =>
  spins.ising(take(options, { sites, j: real, field: real, periodic }));

/** Two mobile nucleons and a fixed one on a 2×2 lattice (Roggero et al., PRD 101, 074038). */
export const triton: typeof spins.triton = (options = {}) => spins.triton(take(options, { t: real, u: real }));

/** −t Σ (c†c + h.c.) + u Σ n↑n↓, with mode 2·site + spin, up first. */
export const hubbard: typeof electrons.hubbard = (options) =>
  electrons.hubbard(take(options, { shape, t: real, u: real, up: count, down: count, periodic }));

const counts = z.strictObject(Object.fromEntries(nucleons.SPECIES.map((species) => [species, count])));

/** Nucleons on a periodic lattice with two- and three-body contacts. The defaults, in MeV, are for a spacing of 1.4 fm. */
export const pionless: typeof nucleons.pionless = (options) =>
  nucleons.pionless(
    take(options, {
      shape,
      nucleons: counts,
      t: real,
      c0: real,
      d0: real,
      spacing: z.number().positive().optional(),
      coulomb: z.boolean().optional(),
    }),
  );

/** Σᵣ exp(2πi Σₐ qₐrₐ/Lₐ) nᵣ on the `pionless` lattice of this shape. */
export const latticeDensity: typeof nucleons.latticeDensity = (lengths, options) => {
  check("shape", shape, lengths);
  const of = z.enum(["protons", "neutrons", "all"]).optional();
  return nucleons.latticeDensity(lengths, take(options, { q: z.array(z.number()), of }));
};
