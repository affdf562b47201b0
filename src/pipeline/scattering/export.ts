import { CIRCUIT_FORMATS, type CircuitFormat } from "../../formats/programs/programs.js";
import type { ScatteringManifest } from "../../results/scattering.js";
import type { ResolvedScattering, ScatteringStudy } from "../../study/scattering.js";
import { InputError } from "../../support/errors.js";
import { formatNumber, sum } from "../../support/numbers.js";
import { randomStream } from "../../support/random.js";
import { fingerprintExperiments, instanceCount, instancesOf, programOf, writeListed } from "../circuits/exported.js";
import { circuitName, type ExportOptions } from "../export.js";
import { announced, planned, withScattering } from "./plan.js";

export interface ScatteringExport {
  readonly manifest: ScatteringManifest;
  /** The program of one of the manifest's circuits, by its name, such as `m3-re`, or `s2-m3-re` among several sources. */
  program(name: string, format?: CircuitFormat): Promise<string>;
}

/** As text, some gigabytes. */
const MANY_GATES = 1e8;

function checkExportable({ model, trotter, hardware: { mitigation } }: ResolvedScattering, prepares: boolean): void {
  if (!trotter)
    throw new InputError(
      model === "two-body"
        ? "only evolution.method: trotter has circuits to export"
        : "model: neutron-deuteron has exact evolution only, and so no circuits to export",
    );
  if (!prepares && mitigation.includes("echo-verification"))
    throw new InputError("echo-verification undoes the state preparation, so it cannot be left out");
}

/** The circuits that a run emulates, and the manifest with which what a device measures is read. */
export function exportScattering(given: ScatteringStudy, options: ExportOptions = {}): ScatteringExport {
  const { format = "qasm2", preparation: prepares = true } = options;
  return withScattering(given, options, undefined, (study, env) => {
    checkExportable(study, prepares);
    const { record, experiments } = planned(study, env, prepares);
    const twirls = study.hardware.mitigation.includes("twirling");
    const instances = instanceCount(twirls, options.instances);
    const all = experiments.flat();
    const entries = record.probes.flatMap(({ planned: { probe: sent } }, probe) =>
      experiments[probe].flatMap((experiment, source) =>
        Array.from({ length: sent.moments }, (_, k) => k + 1).flatMap((moment) =>
          experiment.families.flatMap((family, f) => {
            const { role, fold } = family;
            const layout = experiment.compiled.layout?.qubits;
            const first = circuitName(moment, role, fold, all.length > 1 ? all.indexOf(experiment) : undefined);
            return instancesOf(first, experiment.shots[f][moment], instances).map(({ name, instance, shots }) => {
              const file = `${name}.${CIRCUIT_FORMATS[format]}`;
              const circuit = { name, file, probe, source, moment, role, fold, instance, shots, layout };
              return { circuit, family, time: moment * sent.timeStep };
            });
          }),
        ),
      ),
    );
    const [{ verified }] = all;
    const { oneQubit = [], twoQubit = [] } = record.resources?.perCircuit ?? {};
    const gates = ((sum(oneQubit) + sum(twoQubit)) * entries.length) / oneQubit.length;
    if (gates > MANY_GATES)
      env.warn(
        `all the circuits together have about ${formatNumber(gates, 2)} gates, each a line of text; a larger scattering.error needs fewer`,
      );
    const manifest: ScatteringManifest = {
      ...announced(record, env),
      format: "fourier-moments/manifest",
      fingerprint: fingerprintExperiments(
        all,
        twirls && `${study.seed}`,
        !prepares && record.probes.map(({ planned }) => planned.probe),
      ),
      circuits: entries.map(({ circuit }) => circuit),
      verified,
      estimators: experiments.map((sources) => sources.map(({ estimator }) => estimator)),
    };
    const byName = new Map(entries.map((entry) => [entry.circuit.name, entry]));
    return {
      manifest,
      async program(name, language = format) {
        const entry = byName.get(name);
        if (!entry) {
          const known = all.map(
            ({ plainShots }, k) => `1 to ${plainShots.length - 1}${all.length > 1 ? ` of source ${k}` : ""}`,
          );
          throw new InputError(`there is no circuit ${name}; the plan has the moments ${known.join(", ")}`);
        }
        const { family, time, circuit } = entry;
        const twirl = twirls ? randomStream(study.seed, "twirl", name) : undefined;
        return writeListed(
          programOf(family, circuit.moment, twirl, language),
          language,
          { ...circuit, time },
          manifest,
        );
      },
    };
  });
}
