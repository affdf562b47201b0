import type { EmulatorOptions } from "../backends/backend.js";
import type { LatticeDrawing } from "../models/lattices/drawing.js";
import type { Model } from "../models/model.js";
import type { Conventions } from "../models/shell/transitions.js";
import type { Smaller } from "../models/smaller.js";
import { type System, toSystemModel } from "../models/system.js";
import type { Mapping } from "../operators/mapping.js";
import { InputError, within } from "../support/errors.js";
import type { Warning } from "../warnings/warning.js";
import { isCollisionSpec } from "./catalog/collisions.js";
import { buildExcitation, exampleExcitation } from "./catalog/excitations.js";
import { buildFewBody, isFewBodySpec } from "./catalog/few-body.js";
import { buildHamiltonian } from "./catalog/hamiltonians.js";
import { buildState, type InitialState } from "./catalog/states.js";
import { applyEnsemble } from "./ensemble.js";
import type { Inputs } from "./inputs.js";
import { checkCorrelator, type Probe, type ProbeOptions, resolveProbe } from "./probe.js";
import type { Study } from "./schema/study.js";

/** What a response function is of. */
export interface Problem extends Model, ProbeOptions {
  /** By default the ground state, or the model's own source. */
  readonly state?: InitialState;
  readonly mapping?: Mapping;
  /** Fixes the ground state's total particle number. */
  readonly particles?: number;
}

/** A problem with its defaults filled in, and with how its text was understood. */
export interface ResolvedProblem extends Omit<Problem, keyof ProbeOptions | "hamiltonian">, Probe {
  readonly system: System;
  readonly mapping: Mapping;
  /** An `excitation` that would suit the model. */
  readonly example?: string;

  /** The share of a thermal response that may be left out. */
  readonly leftOutAllowed?: number;
  readonly emulator?: EmulatorOptions;
  /** Where the study gives one. It is in the Hamiltonian already, and chooses the filling. */
  readonly chemicalPotential?: number;
  readonly input?: string;
  readonly conventions?: Conventions;
  readonly smaller?: Smaller;
  readonly drawing?: LatticeDrawing;
}

export function resolveProblem(problem: Problem): ResolvedProblem {
  const { excitation, sum, each, green, left, elastic, mapping = "jordan-wigner", ...rest } = toSystemModel(problem);
  const probe = resolveProbe({ excitation, sum, each, green, left, elastic });
  checkCorrelator(probe, rest);
  return { ...rest, mapping, ...probe };
}

/** Nothing excites the ground state, so its response is one line. */
export function unexcitedWarning(problem: ResolvedProblem): Warning | undefined {
  const { source, state = "ground", excitations, correlator, example } = problem;
  if (problem.fewBody && !problem.basisVariations) return { code: "no-excitation", example };
  if (source || state !== "ground" || excitations.length > 0 || correlator) return undefined;
  return { code: "no-excitation", example };
}

/** The study's Hamiltonian, state and excitation, if it has them. */
export function buildProblem(study: Study, inputs: Inputs): ResolvedProblem | undefined {
  const { hamiltonian, state, excitation } = study;
  if (!hamiltonian) {
    if (state || excitation) throw new InputError(`\`${state ? "state" : "excitation"}\` needs a \`hamiltonian\``);
    return undefined;
  }
  if (isCollisionSpec(hamiltonian))
    throw new InputError(`model: ${hamiltonian.model} is for scattering, and is never written as Pauli strings`);
  if (isFewBodySpec(hamiltonian)) {
    const nucleus = buildFewBody(hamiltonian, { state, excitation }, inputs);
    return { ...nucleus, mapping: "jordan-wigner", excitations: [], example: "{operator: dipole}" };
  }
  const model = buildHamiltonian(hamiltonian, inputs);
  const probe =
    excitation &&
    within("excitation", () => {
      const built = buildExcitation(excitation, { model, inputs });
      checkCorrelator(built, model);
      return built;
    });
  return {
    ...applyEnsemble(model, study, inputs.warn),
    mapping: hamiltonian.mapping === "first-quantized" ? "jordan-wigner" : (hamiltonian.mapping ?? "jordan-wigner"),
    particles: hamiltonian.particles,
    chemicalPotential: hamiltonian.chemicalPotential,
    state: state && buildState(state, inputs, Math.max(1, model.system.qubits)),
    ...(probe ?? { excitations: [] }),
    example: exampleExcitation(model),
  };
}
