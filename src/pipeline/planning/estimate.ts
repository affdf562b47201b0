// What a run would measure, for a plan: from the source where that fits in memory, and otherwise from smaller lattices.

import type { StepEstimate } from "../../results/types.js";
import { kernelOf } from "../../spectral/kernel.js";
import { coveredBy } from "../../spectral/target.js";
import type { ResolvedStudy } from "../../study/resolve.js";
import { sum } from "../../support/numbers.js";
import type { Environment } from "../environment.js";
import { isComplete } from "../problem/knowledge.js";
import { type Mixture, mixtureIfItFits } from "../problem/sources.js";
import { ifAffordable } from "./calibration.js";
import { extrapolatedConstantOf } from "./extrapolation.js";
import { byProbes } from "./probes.js";
import { evolutionShareOf, type Protocol, type Task } from "./protocol.js";

/** With a prior the source has not been computed. On more qubits than this, only a small sector is worth the time. */
const MANY_QUBITS = 64;
const SMALL_SECTOR_BYTES = 2 ** 27;

export function estimatedStepsOf(
  study: ResolvedStudy,
  task: Task,
  protocol: Protocol,
  computed: Mixture | undefined,
  env: Environment,
): (StepEstimate & { steps: number }) | undefined {
  const { model } = protocol;
  const problem = task.formulas?.problem;
  if (!problem || !model || model.pinnedSteps || !study.reference) return undefined;
  const quiet = { ...env, warn: () => {} };
  const whole = (steps: number) =>
    Math.min(protocol.steps, model.stepMultiple * Math.max(1, Math.ceil(steps / model.stepMultiple)));
  const host = problem.qubits > MANY_QUBITS ? { ...env.host, memoryBytes: SMALL_SECTOR_BYTES } : env.host;
  const mixture =
    computed ?? (isComplete(study) ? mixtureIfItFits(problem, study.evolution, { ...quiet, host }) : undefined);
  const probed =
    mixture && ifAffordable(() => byProbes(task, mixture, env).steps(protocol, () => true), "auto", quiet.warn);
  if (probed !== undefined) return { from: "source", steps: whole(probed) };

  const fit = extrapolatedConstantOf(problem, protocol, kernelOf(task.target), quiet);
  if (!fit) return undefined;
  const { timeStep } = protocol.plan;
  const growth = sum(protocol.expansion.sensitivities(coveredBy(task.target)).map((weight, n) => n * weight));
  const steps =
    timeStep * ((fit.constant * timeStep * growth) / evolutionShareOf(protocol, task.target)) ** (1 / model.order);
  return { from: "smaller lattices", fit, steps: whole(steps) };
}
