// What reconstruction computes with, of a stored scattering result or manifest. The rest is only passed on.
import { z } from "zod";
import { studySchema } from "../study/schema/study.js";
import { estimator, family, moments, numbers, sign, uncertainty } from "./stored-parts.js";

const positive = z.number().positive();
const index = z.int().min(0);
const pair = z.tuple([z.number(), z.number()]);
const byProbe = z.array(z.array(moments));
const sampled = { length: positive, timeStep: positive, moments: z.int().min(1) };

const probe = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("packet"),
    ...sampled,
    energies: pair,
    centre: positive,
    profiles: z.array(z.object({ channel: index, width: positive, wavenumber: positive })).min(1),
    incoming: z.boolean(),
    sharpness: positive,
  }),
  z.looseObject({ kind: z.literal("decay"), ...sampled, energy: z.number(), gateWidth: positive, times: pair }),
]);

const holds = (count: number, series?: z.infer<typeof moments>) =>
  series?.re.length === count + 1 && series.im.length === count + 1;

const trial = z
  .looseObject({
    probe,
    sources: z.array(z.looseObject({ strength: positive, exact: moments, free: moments.optional() })),
  })
  .refine(({ probe, sources }) => {
    const packet = probe.kind === "packet" ? probe : undefined;
    const open = packet?.profiles.length ?? 1;
    return (
      sources.length === ((open * (open + 1)) / 2) * (packet?.incoming ? 3 : 1) &&
      sources.every(({ exact, free }) => holds(probe.moments, exact) && (!packet || holds(probe.moments, free)))
    );
  }, "expected moments for n = 0…N of each source");

const planned = z
  .looseObject({
    study: studySchema,
    warnings: z.array(z.string()),
    warningCodes: z.array(z.string()).optional(),
    collision: z.object({
      model: z.enum(["two-body", "neutron-deuteron", "proton-deuteron"]),
      kinetic: positive,
      channels: z.array(z.object({ l: index.max(50), threshold: z.number(), j: positive.optional() })).min(1),
      coulomb: z.object({ strength: z.number(), radius: z.number().min(0) }).optional(),
      boundChannels: z.array(index).optional(),
      boundLevels: numbers,
    }),
    target: z.looseObject({
      energies: numbers,
      angles: z.array(z.number().min(0).max(180)).optional(),
      error: positive,
      confidence: z.number().gt(0).lt(1),
    }),
    potentialTable: z.array(numbers).min(1).optional(),
    evolution: z.looseObject({ method: z.string() }),
    plan: z.looseObject({ shots: z.number() }),
    probes: z
      .array(
        z
          .looseObject({
            error: positive,
            channel: index.optional(),
            planned: trial,
            otherBasis: trial,
            longerBox: trial,
            uncertainty: z.array(uncertainty),
          })
          .refine(
            ({ planned, uncertainty }) =>
              uncertainty.length === planned.sources.length &&
              uncertainty.every(({ shots }) => shots.length === planned.probe.moments + 1),
            "expected shots for n = 0…N of each source",
          ),
      )
      .min(1),
  })
  .refine(
    ({ probes, collision, target }) =>
      probes.every(({ channel }) =>
        channel === undefined ? !target.angles : target.angles && channel < collision.channels.length,
      ),
    { path: ["probes"], error: "expected each probe's channel in a study of partial waves, and in no other" },
  );

export const scatteringResultSchema = planned
  .safeExtend({
    moments: byProbe,
    noise: z.looseObject({ moments: z.object({ noiseless: byProbe, noisy: byProbe }) }).optional(),
  })
  .refine(
    ({ probes, moments }) =>
      probes.every(({ planned }, p) => planned.sources.every((_, k) => holds(planned.probe.moments, moments[p]?.[k]))),
    "expected moments for n = 0…N of each source",
  );

export const scatteringManifestSchema = planned
  .safeExtend({
    fingerprint: z.string().optional(),
    verified: z.boolean(),
    estimators: z.array(z.array(estimator)),
    circuits: z.array(
      z.looseObject({ name: z.string(), probe: index, source: index, moment: z.int().min(1), ...family, sign }),
    ),
  })
  .refine(({ circuits, estimators, probes }) => {
    const present = new Set(
      circuits.map(({ probe, source, moment, role, fold }) => [probe, source, moment, role, fold].join()),
    );
    const needed = probes.flatMap(({ uncertainty }, p) =>
      uncertainty.flatMap(({ shots }, k) =>
        (estimators[p]?.[k]?.families ?? [{ role: "none", fold: 0 }]).flatMap(({ role, fold }) =>
          shots.slice(1).map((_, n) => [p, k, n + 1, role, fold].join()),
        ),
      ),
    );
    const instances = new Set(
      circuits.map(({ probe, source, moment, role, fold, instance = 0 }) =>
        [probe, source, moment, role, fold, instance].join(),
      ),
    );
    return (
      instances.size === circuits.length && present.size === needed.length && needed.every((key) => present.has(key))
    );
  }, "expected one circuit of each kind for each moment of each source")
  .refine(({ estimators, probes }) => estimators.every(({ length }, p) => length === probes[p]?.uncertainty.length), {
    path: ["estimators"],
    error: "expected one for each source of each probe",
  });
