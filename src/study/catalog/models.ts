import { z } from "zod";
import { deuteron } from "../../models/deuteron.js";
import { hubbardLattice } from "../../models/hubbard.js";
import { hypercentral } from "../../models/hypercentral.js";
import { warnOfShortAxes } from "../../models/lattice.js";
import type { LatticeDrawing } from "../../models/lattices/drawing.js";
import type { Sites } from "../../models/lattices/hamiltonian.js";
import { ENCODINGS } from "../../models/matrix.js";
import { nuclearLattice } from "../../models/pionless.js";
import { shellModel } from "../../models/shell/hamiltonian.js";
import type { Interaction } from "../../models/shell/interaction.js";
import { checkNumbering } from "../../models/shell/numbering.js";
import { surfaceDelta } from "../../models/shell/surface-delta.js";
import { type Smaller, smallerChains, smallerHubbard, smallerPionless } from "../../models/smaller.js";
import { spectrum } from "../../models/spectrum.js";
import { heisenbergChain, isingChain, triton } from "../../models/spins.js";
import { type SystemModel, toSystemModel, writeOut } from "../../models/system.js";
import { MAPPINGS } from "../../operators/mapping.js";
import { LIMITS } from "../../support/limits.js";
import type { Warn } from "../../warnings/warning.js";
import { lenient, list, number, pair, positive, whole } from "../schema/values.js";
import { buildLattice, latticeKeys } from "./lattices.js";
import { defineEntries } from "./table.js";

export interface BuiltModel extends SystemModel {
  /** The format and qubit order that its text was read in. */
  readonly input?: string;
  readonly smaller?: Smaller;
  /** Of a Hamiltonian that is typed or imported. */
  readonly positions?: Sites;
  readonly drawing?: LatticeDrawing;
}

export const commonKeys = {
  mapping: z.enum(MAPPINGS).optional(),
  particles: whole(0).optional(),
  chemicalPotential: number.optional().describe("μ, which puts H − μN in place of H"),
  energyUnit: z.string().max(20).optional(),
};
export const nucleusKeys = {
  parity: z.literal([1, -1, "+", "-"]).optional(),
  twiceM: whole(-1000, 1000).optional(),
  hw: positive.optional().describe("ħω in MeV, for the radial functions of the excitation"),
  lawson: lenient(z.number().min(0)).optional().describe("β in MeV of the centre-of-mass term, as KSHELL's beta_cm"),
  truncation: z
    .strictObject({
      hw: z
        .union([whole(0), z.tuple([whole(0), whole(0)]).readonly()])
        .describe("The most quanta above the lowest configuration, or the least and the most"),
      occupations: list(
        z.strictObject({
          orbits: list(z.union([whole(1), z.string()]), 1),
          min: whole(0).optional(),
          max: whole(0).optional(),
        }),
        1,
      ),
    })
    .partial()
    .optional(),
};
export const sites = whole(1, LIMITS.qubits);
export const count = whole(0).optional();
export const encoding = z.enum(ENCODINGS).optional();
const shape = z.array(sites).min(1).max(3).readonly();
const periodic = z.boolean().optional();
const real = number.optional();

export function buildNucleus(
  interaction: Interaction,
  { parity, ...rest }: z.infer<z.ZodObject<typeof nucleusKeys>> & { protons: number; neutrons: number },
): BuiltModel {
  return shellModel(interaction, { ...rest, parity: parity === "+" ? 1 : parity === "-" ? -1 : parity });
}

const model = defineEntries<Warn, BuiltModel>()("model", commonKeys);

function buildChain<Spec extends { sites: number; periodic?: boolean }>(
  build: (spec: Spec) => SystemModel,
  spec: Spec,
  warn: Warn,
): BuiltModel {
  if (spec.periodic) warnOfShortAxes([spec.sites], 1, warn);
  return { ...build(spec), smaller: smallerChains((small: Spec) => writeOut(build(small)), spec) };
}

/** The built-in Hamiltonians (docs/models.md). */
export const MODELS = [
  model("heisenberg", { sites, jxy: real, jz: real, field: real, periodic }, (spec, warn) =>
    buildChain(heisenbergChain, spec, warn),
  ),
  model("ising", { sites, j: real, field: real, periodic }, (spec, warn) => buildChain(isingChain, spec, warn)),
  model("hubbard", { shape, t: real, u: real, up: count, down: count, periodic }, (spec, warn) => {
    if (spec.periodic) warnOfShortAxes(spec.shape, 1, warn);
    return { ...hubbardLattice(spec), smaller: smallerHubbard(spec) };
  }),
  model("lattice", latticeKeys, buildLattice),
  model("triton", { t: real, u: real }, (spec) => toSystemModel(triton(spec))),
  model(
    "pionless",
    {
      shape,
      nucleons: z.strictObject({ protonUp: count, protonDown: count, neutronUp: count, neutronDown: count }),
      t: real,
      c0: real,
      d0: real,
      spacing: positive
        .optional()
        .describe("In fm, for the Coulomb force and for momenta in MeV. It leaves t, c0 and d0 as they are"),
      coulomb: z.boolean().optional(),
      mapping: z.enum([...MAPPINGS, "first-quantized"]).optional(),
    },
    (spec, warn) => {
      warnOfShortAxes(spec.shape, 2, warn);
      return { ...nuclearLattice(spec), smaller: smallerPionless(spec) };
    },
  ),
  model("deuteron", { basis: sites }, (spec) => toSystemModel(deuteron(spec))),
  model("hypercentral", { basis: whole(2), encoding }, hypercentral),
  model("spectrum", { preset: z.enum(["A", "B"]).optional(), lines: list(pair, 1).optional() }, spectrum),
  model(
    "surface-delta",
    {
      orbits: z
        .array(z.strictObject({ n: whole(0, 20), l: whole(0, 7), twiceJ: whole(1), energy: number }))
        .min(1)
        .max(10)
        .readonly(),
      core: z.tuple([whole(0), whole(0)]).readonly(),
      strengths: pair,
      protons: whole(0),
      neutrons: whole(0),
      ...nucleusKeys,
    },
    (spec, warn) => {
      const interaction = surfaceDelta(spec);
      checkNumbering(interaction, warn);
      return buildNucleus(interaction, spec);
    },
  ),
] as const;
