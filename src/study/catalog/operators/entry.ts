import { z } from "zod";
import type { Momentum } from "../../../models/lattices/zone.js";
import type { Conventions } from "../../../models/shell/transitions.js";
import type { Operator } from "../../../operators/algebra.js";
import type { Inputs } from "../../inputs.js";
import type { SiteCorrelator } from "../../probe.js";
import type { BuiltModel } from "../models.js";
import { defineEntries } from "../table.js";

export interface OperatorContext {
  readonly model: BuiltModel;
  readonly inputs: Inputs;
}

/** Operators whose responses are added, or one operator for each of several momenta, which ask for a curve each. */
export type BuiltOperators = (
  | { readonly operators: readonly Operator[]; readonly conventions?: Conventions }
  | { readonly waves: readonly (Momentum & { readonly operator: Operator })[] }
  | { readonly sites: Omit<SiteCorrelator, "kind" | "elastic"> }
) & {
  /** Each operator adds a particle, and the response to its adjoint counts too, at the opposite energies. */
  readonly withHoles?: boolean;
};

export const excitationKeys = {
  elastic: z.boolean().optional().describe("false takes the elastic line out of the source"),
  name: z.string().min(1).max(80).optional().describe("Labels its curve"),
};

export const operator = defineEntries<OperatorContext, BuiltOperators>()("operator", excitationKeys);

const shorten = (part: number) => Number(part.toPrecision(6));

export const momentumLabel = (q: readonly number[]): string =>
  `q = ${q.length > 1 ? `(${q.map(shorten).join(", ")})` : shorten(q[0])}`;
