// What the stored files of responses and of collisions have in common.
import { z } from "zod";
import { ROLES } from "../noise/families.js";

export const numbers = z.array(z.number());
export const sizes = z.array(z.number().min(0));
export const moments = z.object({ re: numbers, im: numbers });
export const uncertainty = z.object({ shots: sizes, evolution: sizes, lost: z.array(z.int().min(1)).optional() });
export const family = { role: z.enum(ROLES), fold: z.int().min(1) };

const probability = z.number().min(0).max(1);
export const estimator = z
  .object({
    families: z.array(z.object(family)).min(2),
    mirrorPowers: sizes.optional(),
    readout: z.tuple([probability, probability]).optional(),
  })
  .refine(({ families }) => {
    const kinds = new Set(families.map(({ role, fold }) => `${role} ${fold}`));
    return (
      kinds.size === families.length && families.every(({ fold }) => kinds.has(`re ${fold}`) && kinds.has(`im ${fold}`))
    );
  }, "expected both parts at each fold, and no family twice");
