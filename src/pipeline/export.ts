import type { Program } from "../circuits/barriers.js";
import { qdriftCircuit } from "../circuits/qdrift.js";
import { CIRCUIT_FORMATS, type CircuitFormat } from "../formats/programs/programs.js";
import { PLAIN_ESTIMATOR } from "../noise/estimate.js";
import { partOf, type Role } from "../noise/families.js";
import type { Manifest, ManifestCircuit } from "../results/types.js";
import type { HardwareOptions } from "../study/hardware.js";
import { checkStudy } from "../study/parse.js";
import { resolveStudy } from "../study/resolve.js";
import type { Study } from "../study/schema/study.js";
import { InputError } from "../support/errors.js";
import { randomStream } from "../support/random.js";
import { type Experiment, shareOfShots } from "./circuits/experiment.js";
import { fingerprintExperiments, instanceCount, instancesOf, programOf, writeListed } from "./circuits/exported.js";
import { type StudyOptions, withEnvironment } from "./environment.js";
import { settle } from "./plan.js";
import { qdriftPreparationOf } from "./planning/pricing.js";
import type { Task } from "./planning/protocol.js";
import { hasCircuit } from "./problem/preparation.js";
import { judged } from "./reconstruction/verdict.js";
import { withComparison } from "./records.js";

export interface ExportOptions extends StudyOptions {
  readonly format?: CircuitFormat;
  /** false leaves the state preparation to the user. */
  readonly preparation?: boolean;
  /** How many random instances share the shots of a twirled circuit (16 by default) or of a qDRIFT circuit (1). */
  readonly instances?: number;
}

export interface Export {
  readonly manifest: Manifest;
  /** The program of one of the manifest's circuits, by its name, such as `m3-re`, in the manifest's format or another. */
  program(name: string, format?: CircuitFormat): Promise<string>;
}

/** `source` is given where there are several. */
export const circuitName = (moment: number, role: Role, fold = 1, source?: number): string =>
  `${source === undefined ? "" : `s${source}-`}m${moment}-${role}${fold > 1 ? `-fold${fold}` : ""}`;

function checkExportable({ formulas }: Task, { noise, mitigation }: HardwareOptions, prepares: boolean): void {
  if (!formulas) throw new InputError("circuits need a `hamiltonian`");
  if (formulas.sources.some(({ constant }) => constant === undefined))
    throw new InputError(
      "the circuits' phases need the ground energy, and this system is too large to compute it; give the state as occupations or a circuit",
    );
  if (formulas.sources.some(({ copies = 1 }) => copies > 1))
    throw new InputError(
      "the shots of several sources follow their strengths, and this system is too large to compute those; export one excitation at a time",
    );
  if (prepares && !formulas.sources.every(hasCircuit))
    throw new InputError(
      "no circuit is known for this source, which has too many amplitudes to synthesise; give the state as occupations or a circuit, or use --no-preparation",
    );
  if (!prepares && mitigation.includes("echo-verification"))
    throw new InputError("echo-verification undoes the state preparation, so it cannot be left out");
  if (!noise && mitigation.includes("readout"))
    throw new InputError("readout mitigation needs the ancilla's readout errors; give `noise`");
}

/** The circuits that `runStudy` emulates, and the manifest with which `fromCounts` reads what a device measures. */
export function exportStudy(given: Study, options: ExportOptions = {}): Export {
  const { format = "qasm2", preparation: prepares = true } = options;
  return withEnvironment(options, undefined, (env) => {
    const study = resolveStudy(checkStudy(given), env);
    const { hardware, seed } = study;
    const check = (task: Task) => checkExportable(task, hardware, prepares);
    const { record, task, protocol, experiments } = settle(study, env, { prepares, check });
    const { formulas } = task;
    if (!record.resources || !formulas)
      throw new InputError("only evolution.method: trotter or qdrift in the fourier basis has circuits to export");
    const result = judged(record, env.warn);
    const [experiment]: readonly (Experiment | undefined)[] = experiments;
    const twirls = hardware.mitigation.includes("twirling");
    const instances = experiment ? instanceCount(twirls, options.instances) : (options.instances ?? 1);
    if (!experiment)
      env.warn(
        "each qDRIFT circuit is one random sample, and the band holds only with a fresh one for every shot; --instances gives more",
      );

    const { plan } = result;
    const estimator = experiment?.estimator ?? PLAIN_ESTIMATOR;
    const several = result.sources !== undefined && result.sources.length > 1;
    const circuits = formulas.sources.flatMap(({ share }, index) => {
      const source = several ? index : undefined;
      const layout = experiments[index]?.compiled.layout?.qubits;
      return shareOfShots(plan, share)
        .slice(1)
        .flatMap((plain, k) =>
          estimator.families.flatMap(({ role, fold }, f) => {
            const total = experiments[index]?.shots[f][k + 1] ?? plain;
            return instancesOf(circuitName(k + 1, role, fold, source), total, instances).map(
              ({ name, instance, shots }): ManifestCircuit => {
                const file = `${name}.${CIRCUIT_FORMATS[format]}`;
                return { name, file, source, moment: k + 1, role, fold, instance, shots, layout };
              },
            );
          }),
        );
    });
    const estimators = several && experiment ? experiments.map((each) => each.estimator) : undefined;
    const verified = experiment?.verified ?? false;
    const scheduleFor = (source: number) => ({
      timeStep: plan.timeStep,
      steps: protocol.steps,
      preparation: qdriftPreparationOf(formulas, source),
    });
    const fingerprint = fingerprintExperiments(
      experiments,
      (twirls || !experiment) && `${seed}`,
      !prepares && JSON.stringify([given.state, given.excitation]),
      !experiment && formulas.sources.map((_, k) => [formulas.hamiltonian(k), scheduleFor(k)]),
    );
    const manifest = withComparison(
      { ...result, format: "fourier-moments/manifest", fingerprint, circuits, verified, estimator, estimators },
      task,
      protocol,
    );
    const byName = new Map(circuits.map((entry) => [entry.name, entry]));
    const build = ({ name, source = 0, moment, role, fold }: ManifestCircuit, language: CircuitFormat): Program => {
      const family = experiments[source]?.families.find((each) => each.role === role && each.fold === fold);
      if (family) return programOf(family, moment, twirls ? randomStream(seed, "twirl", name) : undefined, language);
      return qdriftCircuit(formulas.hamiltonian(source), scheduleFor(source), {
        moment,
        part: partOf({ role }),
        random: randomStream(seed, "qdrift", name),
      });
    };
    return {
      manifest,
      async program(name, language = format) {
        const entry = byName.get(name);
        if (!entry)
          throw new InputError(
            `there is no circuit ${name}; the plan has the moments 1 to ${plan.moments}${several ? `, of the sources 0 to ${formulas.sources.length - 1}; choose one with --source` : ""}`,
          );
        const time = entry.moment * plan.timeStep;
        return writeListed(build(entry, language), language, { ...entry, time }, manifest);
      },
    };
  });
}
