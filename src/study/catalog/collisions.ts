// The Hamiltonians that a `scattering` block asks about (docs/scattering.md).

import { z } from "zod";
import { readPotentialTable } from "../../formats/text/potential-table.js";
import { decodeText } from "../../formats/text/text.js";
import { BENCHMARKS, benchmarkOf } from "../../models/scattering/benchmarks.js";
import type { Channel } from "../../models/scattering/channels.js";
import type { Collision } from "../../models/scattering/collision.js";
import { nucleonDeuteron, SPINS } from "../../models/scattering/faddeev.js";
import { findLandmarks } from "../../models/scattering/features.js";
import {
  joinPartialWaves,
  listPartialWaves,
  type PartialWaves,
  spinOrbitFactor,
} from "../../models/scattering/partial-waves.js";
import { addTerm, potentialOf, type RadialFunction } from "../../models/scattering/potential.js";
import { tabulatedPotential } from "../../models/scattering/tabulated.js";
import { twoBodyCollision } from "../../models/scattering/two-body.js";
import { InputError, within } from "../../support/errors.js";
import { compileWithParts } from "../../support/expression.js";
import type { Inputs } from "../inputs.js";
import { lenient, list, number, path, positive, whole } from "../schema/values.js";

const formula = z.union([z.string(), z.number()]);
const table = z.strictObject({ table: z.union([path, list(list(number, 2), 1)]) });
const NAMES = Object.keys(BENCHMARKS).join(", ");
const force = z.union([formula, table]).describe(`An expression in r, a table, or one of ${NAMES}`);
const kinetic = positive.optional();
const absent = z.never("expected nothing, since a collision has no fermion modes").optional();
/** Every `hamiltonian` has these keys in its type. */
const common = { energyUnit: z.string().max(20).optional(), mapping: absent, particles: absent };

const twoBodySchema = z.strictObject({
  model: z.literal("two-body"),
  kinetic: kinetic.describe("ħ²/2μ"),
  channels: z
    .array(z.strictObject({ l: whole(0, 50).optional(), threshold: number.optional() }))
    .min(1)
    .max(32)
    .readonly()
    .optional(),
  potential: z.union([formula, list(list(formula, 1), 1), table]).describe(`In r, or one of ${NAMES}`),
  coulomb: z
    .strictObject({ strength: number, radius: lenient(z.number().min(0)).optional() })
    .optional()
    .describe("A uniform sphere, with strength/r outside it"),
  partialWaves: whole(0, 50).optional().describe("The largest l, in place of channels"),
  spin: lenient(z.literal([0, 0.5])).optional(),
  spinOrbit: formula.optional().describe("In r. It multiplies l·s"),
  ...common,
});
const neutronDeuteronSchema = z.strictObject({
  model: z.literal("neutron-deuteron"),
  spin: z.enum(SPINS),
  kinetic: kinetic.describe("ħ²/m"),
  triplet: force,
  singlet: force.optional(),
  ...common,
});
const protonDeuteronSchema = neutronDeuteronSchema.extend({
  model: z.literal("proton-deuteron"),
  coulomb: z.strictObject({ strength: positive.describe("e²") }).optional(),
});
export const COLLISION_SCHEMAS = [twoBodySchema, neutronDeuteronSchema, protonDeuteronSchema] as const;
export type CollisionSpec = z.infer<(typeof COLLISION_SCHEMAS)[number]>;

export const isCollisionSpec = (spec: object | undefined): spec is CollisionSpec =>
  spec !== undefined && "model" in spec && COLLISION_SCHEMAS.some(({ shape }) => shape.model.value === spec.model);

const MOST_ENERGIES = 2000;
const energies = z.union([
  z.array(number).min(1).max(MOST_ENERGIES).readonly(),
  z.strictObject({ from: number, to: number, count: whole(2, MOST_ENERGIES) }),
]);

const MOST_ANGLES = 721;
const angle = lenient(z.number().min(0).max(180));
const angles = z.union([
  z.array(angle).min(1).max(MOST_ANGLES).readonly(),
  z.strictObject({ from: angle, to: angle, count: whole(2, MOST_ANGLES) }),
]);
const resonance = z.strictObject({
  between: z.tuple([number, number]).readonly(),
  error: positive.optional(),
  l: whole(0, 50).optional(),
  j: positive.optional(),
});

export const scatteringSchema = z
  .strictObject({
    energies,
    labEnergies: energies,
    angles: angles.describe("In degrees, in the centre of mass"),
    error: lenient(z.number().min(1e-6).max(1)).describe("On each element of S"),
    confidence: lenient(z.number().gt(0).lt(1)),
    resonances: list(resonance, 1),
    box: positive.describe("Pins the wall's distance"),
    gridPoints: lenient(z.literal([8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096])),
  })
  .partial();

/** What may change once the moments are measured. */
export const scatteringChangesSchema = scatteringSchema.pick({
  energies: true,
  labEnergies: true,
  angles: true,
  error: true,
  confidence: true,
});
export type ScatteringChanges = z.infer<typeof scatteringChangesSchema>;

type PotentialSpec = z.infer<typeof twoBodySchema>["potential"];

type Rows = readonly (readonly number[])[];

/** i or j on its own, as in 10j or i*W, or the root of a negative number. */
const IMAGINARY = /(?<![a-z_])[ij](?![a-z_\d])|sqrt\(\s*-[\d.\s]+\)/i;

function compileElement(formula: string | number): RadialFunction {
  if (IMAGINARY.test(String(formula)))
    throw new InputError(
      "an imaginary part absorbs flux, and a quantum computer's evolution is unitary, so H must be Hermitian. Use coupled channels: list where the flux goes under `channels`, each with its `threshold`, and give `potential` as a real symmetric matrix. The elastic S then has an inelasticity below 1",
    );
  const { whole, parts } = compileWithParts(String(formula), "r");
  return Object.assign(whole, { landmarks: (radii: readonly number[]) => findLandmarks(parts, radii) });
}

function compileElements(spec: Exclude<PotentialSpec, { table: unknown }>, size: number): RadialFunction[][] {
  if (typeof spec === "string" && !benchmarkOf(spec) && /^[a-z]{3,}(?:-[a-z]{2,})*$/i.test(spec))
    throw new InputError(`"${spec}" is unknown; expected an expression in r, or one of ${NAMES}`);
  const rows = benchmarkOf(spec)?.potential ?? (typeof spec === "object" ? spec : [[spec]]);
  if (rows.length !== size || rows.some((row) => row.length !== size))
    throw new InputError(
      `expected a ${size} × ${size} matrix for ${size === 1 ? "one channel" : `${size} channels`}, got ${rows.length} × ${(rows.find((row) => row.length !== size) ?? rows[0]).length}`,
    );
  return rows.map((row) => row.map(compileElement));
}

type TwoBodySpec = z.infer<typeof twoBodySchema>;

function listChannels({ channels, partialWaves, spin = 0, spinOrbit, potential }: TwoBodySpec): Channel[] {
  const given: TwoBodySpec["channels"] = channels ?? benchmarkOf(potential)?.channels;
  if (partialWaves === undefined) {
    if (spin || spinOrbit !== undefined)
      throw new InputError(
        `hamiltonian.${spin ? "spin" : "spinOrbit"} needs \`partialWaves\`; with \`channels\`, write each one's l·s into the potential`,
      );
    return (given ?? [{}]).map(({ l = 0, threshold = 0 }) => ({ l, threshold }));
  }
  if (channels) throw new InputError("hamiltonian: give `channels` or `partialWaves`, not both");
  if (given && given.length > 1)
    throw new InputError(`hamiltonian.partialWaves needs one central potential, and ${potential} couples channels`);
  if (spinOrbit !== undefined && !spin) throw new InputError("hamiltonian.spinOrbit needs `spin: 0.5`");
  return listPartialWaves(partialWaves, spin);
}

/** A named potential brings its own ħ²/2μ, channels and unit, for the keys that the study leaves out. */
export function describeSetting(spec: CollisionSpec) {
  const named = benchmarkOf(spec.model === "two-body" ? spec.potential : spec.triplet);
  const { kinetic = named?.kinetic, energyUnit = named?.energyUnit } = spec;
  if (!kinetic)
    throw new InputError(
      `hamiltonian.kinetic: expected ${spec.model === "two-body" ? "ħ²/2μ" : "ħ²/m"}, such as 41.47 MeV fm² for nucleons, got nothing`,
    );
  const channels = spec.model === "two-body" ? listChannels(spec) : [{ l: 0, threshold: 0 }];
  return { kinetic, energyUnit, channels };
}

/** e², in MeV fm. */
const PROTON_CHARGE = 1.439965;

/** As a fraction of ħ²/m over its radius, the area under a feature that shows in three bodies' S. */
const NOTICEABLE = 1e-3;

/**
 * `excess` is a typical energy above the lowest threshold, which says where to look at the potential.
 * `table` has the rows of two bodies' potential, where a file gave them.
 */
export function buildCollision(
  spec: CollisionSpec,
  excess: number,
  inputs: Inputs,
): (Collision | PartialWaves) & { table?: Rows } {
  const setting = describeSetting(spec);
  const { kinetic, channels, energyUnit } = setting;
  const coupled = "partialWaves" in spec && spec.partialWaves !== undefined ? channels.slice(0, 1) : channels;
  let table: Rows | undefined;
  const elementsFrom = (given: PotentialSpec) => {
    if (typeof given !== "object" || !("table" in given)) return compileElements(given, coupled.length);
    if (typeof given.table !== "string") return tabulatedPotential(given.table, coupled.length);
    return inputs.read(given.table, (contents, warn) => {
      table = readPotentialTable(decodeText(contents), { ...setting, channels: coupled }, warn);
      return tabulatedPotential(table, coupled.length);
    });
  };
  const check = (key: string, elements: () => RadialFunction[][]) =>
    within(`hamiltonian.${key}`, () => potentialOf(elements(), { kinetic, wavenumber: Math.sqrt(excess / kinetic) }));
  const read = (key: string, given: PotentialSpec) => check(key, () => elementsFrom(given));
  if (spec.model === "two-body") {
    const { strength = 0, radius = 0 } = spec.coulomb ?? {};
    const coulomb = strength === 0 ? undefined : { strength, radius };
    const elements = within("hamiltonian.potential", () => elementsFrom(spec.potential));
    const central = check("potential", () => elements);
    if (spec.partialWaves === undefined)
      return { ...twoBodyCollision({ kinetic, channels, coulomb, potential: central }), table };
    const { spinOrbit } = spec;
    const term = spinOrbit === undefined ? undefined : within("hamiltonian.spinOrbit", () => compileElement(spinOrbit));
    const waves = channels.map((channel) => {
      const factor = spinOrbitFactor(channel);
      const potential = term && factor ? check("spinOrbit", () => [[addTerm(elements[0][0], factor, term)]]) : central;
      return twoBodyCollision({ kinetic, channels: [channel], coulomb, potential });
    });
    return { ...joinPartialWaves(waves), table };
  }
  if (spec.model === "proton-deuteron" && !spec.coulomb && energyUnit !== "MeV")
    throw new InputError(
      "hamiltonian.coulomb.strength: expected e² in the study's units; with energyUnit: MeV and lengths in fm it may be left out",
    );
  const charge = spec.model === "proton-deuteron" ? (spec.coulomb?.strength ?? PROTON_CHARGE) : undefined;
  const forces = [read("triplet", spec.triplet)];
  const singlet = spec.singlet === undefined ? undefined : read("singlet", spec.singlet);
  if (spec.spin === "doublet") {
    if (!singlet) throw new InputError("hamiltonian.singlet: the doublet feels the singlet force too, so give it");
    forces.push(singlet);
  } else if (singlet) inputs.warn({ code: "singlet-unused" });
  for (const { features, radius } of forces)
    for (const { at } of features.filter(({ area }) => area > (NOTICEABLE * kinetic) / radius))
      inputs.warn({ code: "sharp-force", at });
  return within("hamiltonian", () => nucleonDeuteron(spec.spin, kinetic, forces, charge));
}
