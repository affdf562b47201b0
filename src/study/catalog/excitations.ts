// The `excitation` of a study: one operator, a `sum` or `each` of several, or a correlator.

import { z } from "zod";
import type { Conventions } from "../../models/shell/transitions.js";
import { adjoint, type Operator } from "../../operators/algebra.js";
import { checkExcitationSize } from "../../operators/size.js";
import { InputError, within } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { type Curve, type Excitation, KEEPS_ELASTIC, type Probe, probeByChannel } from "../probe.js";
import { list, whole } from "../schema/values.js";
import type { BuiltModel } from "./models.js";
import { excitationKeys, momentumLabel, type OperatorContext } from "./operators/entry.js";
import { buildOperators, builtInSchemas, labelOperator, type OperatorSpec, writtenSchemas } from "./operators/index.js";
import { checkHasModes, isVector } from "./operators/lattice.js";

type Common = z.infer<z.ZodObject<typeof excitationKeys>>;
type Entry = OperatorSpec | (Common & { sum: readonly Entry[] }) | (Common & { each: readonly Entry[] });

const builtIn = z.discriminatedUnion("operator", builtInSchemas);
const entry: z.ZodType<Entry> = z.lazy(() => z.union([builtIn, ...writtenSchemas, ...groups]));
const groups = [
  z.strictObject({ sum: list(entry, 1), ...excitationKeys }),
  z.strictObject({ each: list(entry, 1), ...excitationKeys }),
] as const;
const green = z.strictObject({ operator: z.literal("green"), modes: list(whole(0), 1), ...excitationKeys });
const general = z.strictObject({ left: entry, right: entry, ...excitationKeys });

type ExcitationSpec = Entry | z.infer<typeof green> | (Common & { left: Entry; right: Entry });

export const excitationSchema: z.ZodType<ExcitationSpec> = z.union([
  z.discriminatedUnion("operator", [...builtInSchemas, green]),
  ...writtenSchemas,
  ...groups,
  general,
]);

interface Context extends OperatorContext {
  /** Collects what each operator rests on, with its label. */
  readonly used: [string, Conventions][];
  /** What has been built so far. */
  readonly tally: { operators: number; terms: number };
}

const labelEntry = (spec: Entry): string =>
  spec.name ??
  ("sum" in spec ? spec.sum.map(labelEntry).join(" + ").slice(0, 80) : "each" in spec ? "each" : labelOperator(spec));

/** `elastic` is that of the enclosing entry. Within an `each`, momenta also say which operator they are of. */
function buildCurves(spec: Entry, context: Context, { elastic: inherited = true, inEach = false } = {}): Curve[] {
  const { elastic = inherited } = spec;
  // Each entry has at least one operator, so a list that is too long is refused before any is built.
  if ("each" in spec || "sum" in spec) checkExcitationSize(("each" in spec ? spec.each : spec.sum).length, 0, 0);
  const name = labelEntry(spec);
  if ("each" in spec)
    return spec.each
      .flatMap((inner, k) => within(`each[${k}]`, () => buildCurves(inner, context, { elastic, inEach: true })))
      .map((curve) => (spec.name ? { ...curve, name: `${spec.name}, ${curve.name}` } : curve));
  if ("sum" in spec) {
    const curves = spec.sum.flatMap((inner, k) =>
      within(`sum[${k}]`, () => {
        if ("each" in inner)
          throw new InputError("a `sum` is one curve, so it cannot hold an `each`; put the sums in the `each`");
        return buildCurves(inner, context, { elastic });
      }),
    );
    const [{ q }] = curves;
    const shared = curves.every((curve) => String(curve.q) === String(q));
    return [{ name, ...(q && shared && { q }), excitations: curves.flatMap(({ excitations }) => excitations) }];
  }
  const built = buildOperators(spec, context);
  if ("sites" in built)
    throw new InputError(
      "`from` is for the whole excitation, and not for an entry of `sum`, `each`, `left` or `right`",
    );
  const operators = "waves" in built ? built.waves.map(({ operator }) => operator) : built.operators;
  const { tally, model } = context;
  tally.operators += operators.length;
  tally.terms += sum(operators.map(({ terms }) => terms.length));
  checkExcitationSize(tally.operators, tally.terms, model.system.qubits);
  const excite = (operator: Operator): Excitation[] =>
    built.withHoles
      ? [
          { operator, elastic },
          { operator: adjoint(operator), elastic, mirrored: true },
        ]
      : [{ operator, elastic }];
  if ("waves" in built)
    return built.waves.map(({ q, point, operator }) => ({
      name: [(inEach || spec.name) && name, point, momentumLabel(q)].filter(Boolean).join(", "),
      q,
      point,
      excitations: excite(operator),
    }));
  if (built.conventions) context.used.push([name, built.conventions]);
  const q = singleMomentum(spec);
  return [{ name, ...(q && { q }), excitations: built.operators.flatMap(excite) }];
}

const singleMomentum = (spec: OperatorSpec) => ("q" in spec && isVector(spec.q) ? spec.q : undefined);
const asksForChannels = (spec: Entry) =>
  "each" in spec || ("q" in spec && (spec.q === "all" || (typeof spec.q === "object" && !isVector(spec.q))));

/** What a run of this excitation holds beside its one curve, known before any file is read. */
export function listExtras(spec: ExcitationSpec): ("channels" | "green" | "correlation" | "two-point")[] {
  if ("from" in spec && spec.from !== undefined) return ["channels", "two-point"];
  if ("modes" in spec) return ["channels", "green"];
  if ("left" in spec) return ["channels", "correlation"];
  return asksForChannels(spec) ? ["channels"] : [];
}

/** A value in which the operators differ is given for each of them. */
function mergeConventions(used: Context["used"]): Conventions | undefined {
  const counts = new Map<string, number>();
  for (const [label] of used) counts.set(label, (counts.get(label) ?? 0) + 1);
  const all = used.flatMap(([label, conventions], k) => {
    const repeated = counts.get(label) !== 1;
    return Object.entries(conventions).map(([key, value]) => ({
      key,
      value,
      of: repeated ? `${label} (${k + 1})` : label,
    }));
  });
  const values = new Map<string, Set<string>>();
  for (const { key, value } of all) values.set(key, (values.get(key) ?? new Set<string>()).add(JSON.stringify(value)));
  const entries = all.map(
    ({ key, value, of }) => [values.get(key)?.size === 1 ? key : `${key} of ${of}`, value] as const,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function buildSide(spec: Entry, context: Context): Operator {
  const [only, ...more] = buildCurves(spec, context).flatMap(({ excitations }) => excitations);
  if (more.length > 0) throw new InputError(`expected one operator, got ${more.length + 1}`);
  if (!only.elastic) throw new InputError(KEEPS_ELASTIC);
  return only.operator;
}

function buildProbe(spec: ExcitationSpec, context: Context): Probe {
  if ("from" in spec && spec.from !== undefined) {
    const built = buildOperators(spec, context);
    if (!("sites" in built)) throw new InputError("`from` goes with the operators `spin` and `density`");
    return { excitations: [], correlator: { kind: "sites", elastic: spec.elastic ?? true, ...built.sites } };
  }
  if (!("left" in spec || "modes" in spec)) {
    const curves = buildCurves(spec, context);
    return asksForChannels(spec) ? probeByChannel(curves) : { excitations: curves[0].excitations };
  }
  if (spec.elastic === false) throw new InputError(KEEPS_ELASTIC);
  if ("modes" in spec) {
    checkHasModes(context.model, "`green`");
    return { excitations: [], correlator: { kind: "green", modes: spec.modes } };
  }
  const [left, right] = (["left", "right"] as const).map((side) => within(side, () => buildSide(spec[side], context)));
  return { excitations: [], correlator: { kind: "general", left, right } };
}

export function buildExcitation(spec: ExcitationSpec, context: OperatorContext): Probe & { conventions?: Conventions } {
  const used: Context["used"] = [];
  return {
    ...buildProbe(spec, { ...context, used, tally: { operators: 0, terms: 0 } }),
    conventions: mergeConventions(used),
  };
}

/** An `excitation` that suits the model, as a study would write it. */
export function exampleExcitation({ system: { structure, fermions } }: BuiltModel): string {
  if (structure.kind === "shell" && !structure.holes) return "{operator: e2}";
  if (structure.kind === "integrals")
    return "{operator: one-body, matrix: [x.csv, y.csv, z.csv]}, with the dipole's matrices";
  if (structure.kind !== "lattice") return `{terms: "1 [${fermions ? "0^ 0" : "Z0"}]"}`;
  if (structure.holds === "spins") return "{operator: spin, axis: z, q: all}";
  if (structure.holds === "electrons") return "{operator: remove, spin: up, q: all}";
  return "{operator: density, q: all, elastic: false}";
}
