// The Hamiltonians that a `scattering` block asks about (docs/scattering.md).

import { z } from "zod";
import { readPotentialTable } from "../../formats/text/potential-table.js";
import { decodeText } from "../../formats/text/text.js";
import { BENCHMARKS, benchmarkOf } from "../../models/scattering/benchmarks.js";
import type { Collision } from "../../models/scattering/collision.js";
import { neutronDeuteron, SPINS } from "../../models/scattering/faddeev.js";
import { findLandmarks } from "../../models/scattering/features.js";
import { potentialOf, type RadialFunction } from "../../models/scattering/potential.js";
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
export const COLLISION_SCHEMAS = [twoBodySchema, neutronDeuteronSchema] as const;
export type CollisionSpec = z.infer<(typeof COLLISION_SCHEMAS)[number]>;

export const isCollisionSpec = (spec: object | undefined): spec is CollisionSpec =>
  spec !== undefined && "model" in spec && (spec.model === "two-body" || spec.model === "neutron-deuteron");

const MOST_ENERGIES = 2000;
const energies = z.union([
  z.array(number).min(1).max(MOST_ENERGIES).readonly(),
  z.strictObject({ from: number, to: number, count: whole(2, MOST_ENERGIES) }),
]);

export const scatteringSchema = z
  .strictObject({
    energies,
    labEnergies: energies,
    error: lenient(z.number().min(1e-6).max(1)).describe("On each element of S"),
    confidence: lenient(z.number().gt(0).lt(1)),
    resonances: list(z.strictObject({ between: z.tuple([number, number]).readonly(), error: positive.optional() }), 1),
    box: positive.describe("Pins the wall's distance"),
    gridPoints: lenient(z.literal([8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096])),
  })
  .partial();

/** What may change once the moments are measured. */
export const scatteringChangesSchema = scatteringSchema.pick({
  energies: true,
  labEnergies: true,
  error: true,
  confidence: true,
});
export type ScatteringChanges = z.infer<typeof scatteringChangesSchema>;

type PotentialSpec = z.infer<typeof twoBodySchema>["potential"];

type Rows = readonly (readonly number[])[];

function compileElements(spec: Exclude<PotentialSpec, { table: unknown }>, size: number): RadialFunction[][] {
  if (typeof spec === "string" && !benchmarkOf(spec) && /^[a-z]{3,}(?:-[a-z]{2,})*$/i.test(spec))
    throw new InputError(`"${spec}" is unknown; expected an expression in r, or one of ${NAMES}`);
  const rows = benchmarkOf(spec)?.potential ?? (typeof spec === "object" ? spec : [[spec]]);
  if (rows.length !== size || rows.some((row) => row.length !== size))
    throw new InputError(
      `expected a ${size} × ${size} matrix for ${size === 1 ? "one channel" : `${size} channels`}, got ${rows.length} × ${(rows.find((row) => row.length !== size) ?? rows[0]).length}`,
    );
  return rows.map((row) =>
    row.map((element) => {
      const { whole, parts } = compileWithParts(String(element), "r");
      return Object.assign(whole, { landmarks: (radii: readonly number[]) => findLandmarks(parts, radii) });
    }),
  );
}

/** A named potential brings its own ħ²/2μ, channels and unit, for the keys that the study leaves out. */
export function describeSetting(spec: CollisionSpec) {
  const named = benchmarkOf(spec.model === "two-body" ? spec.potential : spec.triplet);
  const { kinetic = named?.kinetic, energyUnit = named?.energyUnit } = spec;
  if (!kinetic)
    throw new InputError(
      `hamiltonian.kinetic: expected ${spec.model === "two-body" ? "ħ²/2μ" : "ħ²/m"}, such as 41.47 MeV fm² for nucleons, got nothing`,
    );
  const given = spec.model === "two-body" ? (spec.channels ?? named?.channels) : undefined;
  const channels = (given ?? [{}]).map(({ l = 0, threshold = 0 }: { l?: number; threshold?: number }) => ({
    l,
    threshold,
  }));
  return { kinetic, energyUnit, channels };
}

/** As a fraction of ħ²/m over its radius, the area under a feature that shows in three bodies' S. */
const NOTICEABLE = 1e-3;

/**
 * `excess` is a typical energy above the lowest threshold, which says where to look at the potential.
 * `table` has the rows of two bodies' potential, where a file gave them.
 */
export function buildCollision(spec: CollisionSpec, excess: number, inputs: Inputs): Collision & { table?: Rows } {
  const setting = describeSetting(spec);
  const { kinetic, channels } = setting;
  let table: Rows | undefined;
  const elementsFrom = (given: PotentialSpec) => {
    if (typeof given !== "object" || !("table" in given)) return compileElements(given, channels.length);
    if (typeof given.table !== "string") return tabulatedPotential(given.table, channels.length);
    return inputs.read(given.table, (contents, warn) => {
      table = readPotentialTable(decodeText(contents), setting, warn);
      return tabulatedPotential(table, channels.length);
    });
  };
  const read = (key: string, given: PotentialSpec) =>
    within(`hamiltonian.${key}`, () =>
      potentialOf(elementsFrom(given), { kinetic, wavenumber: Math.sqrt(excess / kinetic) }),
    );
  if (spec.model === "two-body")
    return { ...twoBodyCollision({ kinetic, channels, potential: read("potential", spec.potential) }), table };
  const forces = [read("triplet", spec.triplet)];
  const singlet = spec.singlet === undefined ? undefined : read("singlet", spec.singlet);
  if (spec.spin === "doublet") {
    if (!singlet) throw new InputError("hamiltonian.singlet: the doublet feels the singlet force too, so give it");
    forces.push(singlet);
  } else if (singlet) inputs.warn({ code: "singlet-unused" });
  for (const { features, radius } of forces)
    for (const { at } of features.filter(({ area }) => area > (NOTICEABLE * kinetic) / radius))
      inputs.warn({ code: "sharp-force", at });
  return within("hamiltonian", () => neutronDeuteron(spec.spin, kinetic, forces));
}
