// What the stored files of responses and of collisions have in common.
import { z } from "zod";
import { FITS } from "../noise/extrapolation.js";
import { ROLES } from "../noise/families.js";

export const numbers = z.array(z.number());
export const sizes = z.array(z.number().min(0));
export const moments = z.object({ re: numbers, im: numbers });
export const uncertainty = z.object({
  shots: sizes,
  evolution: sizes,
  emulation: sizes.optional(),
  preparation: sizes.optional(),
  lost: z.array(z.int().min(1)).optional(),
});
export const sign = z.literal([1, -1]).optional();
export const family = { role: z.enum(ROLES), fold: z.int().min(1) };

const probability = z.number().min(0).max(1);
export const estimator = z
  .object({
    families: z.array(z.object(family)).min(1),
    mirrorPowers: sizes.optional(),
    fit: z.enum(FITS).optional(),
    overheads: z.array(z.number().min(1)).optional(),
    readout: z.tuple([probability, probability]).optional(),
    sites: z
      .object({
        qubits: z.int().min(2),
        reads: z.array(z.array(z.object({ qubits: z.array(z.int().min(0)), weight: z.number() }))).min(1),
        flips: z.array(z.tuple([probability, probability])).optional(),
        conserved: z.array(z.looseObject({ weights: numbers, value: z.number() })).optional(),
      })
      .optional(),
  })
  .refine(({ families, sites }) => {
    const kinds = new Set(families.map(({ role, fold }) => `${role} ${fold}`));
    return (
      kinds.size === families.length &&
      families.every(({ fold }) => kinds.has(`re ${fold}`) && (sites || kinds.has(`im ${fold}`)))
    );
  }, "expected both parts at each fold, and no family twice");
