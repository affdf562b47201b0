// What the stages found, in the form of the results.
import {
  type Alternative,
  FORMAT_VERSION,
  type Inspection,
  type Measurement,
  type StudyBudget,
} from "../results/types.js";
import { budgetOf, errorTerms } from "../spectral/budget.js";
import { weighted } from "../spectral/functional.js";
import { mixLost, mixShots } from "../spectral/mixture.js";
import { boundedErrors } from "../spectral/plan.js";
import { sigmaOf } from "../spectral/prior.js";
import type { Study } from "../study/schema/study.js";
import type { Warn } from "../support/errors.js";
import { withLazy } from "../support/memo.js";
import { largest, sum } from "../support/numbers.js";
import { PACKAGE_VERSION } from "../support/version.js";
import { type Experiment, shareOfShots } from "./circuits/experiment.js";
import { resourcesOf } from "./circuits/resources.js";
import type { Environment } from "./environment.js";
import type { CalibratedProtocol } from "./planning/calibration.js";
import { comparisonOf } from "./planning/comparison.js";
import { walkResourcesOf } from "./planning/fault-tolerance.js";
import type { Protocol, Task } from "./planning/protocol.js";
import { oneBodyPartOf } from "./problem/correlators.js";
import type { KnownSpectrum } from "./problem/knowledge.js";
import { totalShareOf } from "./problem/preparation.js";
import type { QubitProblem } from "./problem/qubit-problem.js";
import type { Mixture } from "./problem/sources.js";
import { directionOf, energyMomentsOf } from "./problem/spectra.js";

/** A plan's record without its comparison, which is only computed when it is read. */
export type PlanRecord = Omit<Measurement, "moments" | "noise" | "comparison">;

export function inspectionOf(
  written: Study,
  { problem, mixture, spectrum }: { problem?: QubitProblem; mixture?: Mixture; spectrum: KnownSpectrum },
  env: Environment,
): Inspection {
  const sources = mixture?.sources ?? [];
  const { parts = [], ...known } = spectrum;
  const channels = mixture?.channels.map((channel, k) => ({
    ...channel,
    strength: channel.norm * sum(channel.weights),
    energySum:
      channel.norm *
      weighted(
        channel.weights,
        sources.map((source) => energyMomentsOf(source, env)[0]),
      ),
    recurrence: parts[k].recurrence,
  }));
  return {
    format: "fourier-moments/inspection",
    version: FORMAT_VERSION,
    packageVersion: PACKAGE_VERSION,
    study: written,
    warnings: env.warnings,
    qubits: problem?.qubits,
    terms: problem && problem.hamiltonian.terms.length + Number(problem.hamiltonian.constant !== 0),
    input: problem?.input,
    mapping: problem?.mapping,
    energyUnit: problem?.energyUnit,
    dimension: mixture && largest(sources.map(({ state }) => state.space.dimension)),
    ...mixture?.facts,
    conventions: problem?.conventions,
    strength: mixture?.strength ?? 1,
    mean: spectrum.recurrence[0],
    sigma: sigmaOf(spectrum),
    ...known,
    sources:
      mixture && (sources.length > 1 || channels?.length)
        ? sources.map((source, k) => ({ weight: mixture.weights[k], direction: directionOf(source) }))
        : undefined,
    channels: channels?.length ? channels : undefined,
    oneBody:
      problem?.correlator?.kind === "green" ? oneBodyPartOf(problem.hamiltonian, problem.correlator.modes) : undefined,
    precision: mixture && {
      weights: weighted(
        mixture.weights,
        sources.map(({ precision }) => precision.weights),
      ),
      energy: largest(sources.map(({ precision }) => precision.energy)),
    },
  };
}

export function planRecordOf(
  inspection: Inspection,
  task: Task,
  protocol: Protocol & Partial<CalibratedProtocol>,
  experiments: readonly Experiment[],
  warn: Warn,
): PlanRecord {
  const { target, formulas } = task;
  const { evolution, model, plan, expansion, allowed, steps, referenceOf } = protocol;
  const resources = resourcesOf(task, protocol, experiments, warn);
  const walkResources = walkResourcesOf(task, protocol, warn);
  const weights = inspection.sources?.map(({ weight }) => weight) ?? [1];
  const reference = referenceOf?.(weights);
  const plainShots = (formulas?.sources ?? [{ share: 1 }]).map(({ share }) => shareOfShots(plan, share));
  const layout = experiments[0]?.compiled.layout;
  const folds = experiments[0]?.families.at(-1)?.fold ?? 1;
  const built = experiments.length > 0;
  const uncertainty = {
    // One source that stands for several has the shots of them all.
    shots: mixShots(weights, built ? experiments.map(({ effectiveShots }) => effectiveShots) : plainShots).map(
      (shots) => (inspection.sources ? shots : shots / totalShareOf(formulas?.sources)),
    ),
    lost: built
      ? mixLost(
          weights,
          experiments.map(({ lost }) => lost),
        )
      : undefined,
    evolution: protocol.errors ?? (model ? boundedErrors(plan, model, steps) : []),
  };
  const terms = errorTerms(expansion, target, uncertainty);
  const reserved = formulas || plan.walk ? 0 : (target.budget?.evolution ?? 0);
  const budget: StudyBudget = {
    ...budgetOf(
      { ...terms, evolution: terms.evolution + (resources?.synthesis.error ?? walkResources?.error ?? 0) + reserved },
      target,
    ),
    evolutionIs: model ? (reference ? "measured" : "bound") : reserved > 0 ? "reserved" : "exact",
    shotsIs: experiments[0]?.families.some(({ role }) => role === "mirror") ? "estimated" : "bound",
  };
  return {
    ...inspection,
    format: "fourier-moments/plan",
    target,
    plan: { ...plan, shots: resources?.shots ?? expansion.parts.length * sum(plainShots.map(sum)) },
    channels: referenceOf
      ? inspection.channels?.map((channel) => ({
          ...channel,
          reference: channel.norm > 0 ? referenceOf(channel.weights) : undefined,
        }))
      : inspection.channels,
    allowed,
    evolution,
    budget,
    resources,
    walkResources,
    choices: protocol.choices,
    layout: layout && { ...layout, addedTwoQubitGates: folds * layout.addedTwoQubitGates },
    uncertainty,
    reference,
  };
}

/** The other plans take longer to work out than the chosen one, and only some callers show them. */
export const withComparison = <Record extends object>(record: Record, task: Task, protocol: Protocol) =>
  withLazy(record, "comparison", (): readonly Alternative[] => comparisonOf(task, protocol));
