// A study as a program gives it: it may hold operators, and its kernel may come beside it.

import { writeOperator } from "../formats/operators/index.js";
import { isRecord } from "../formats/text/document.js";
import { type Operator, widthOf } from "../operators/algebra.js";
import type { Measurement } from "../results/types.js";
import { checkKernel, describeKernel } from "../spectral/custom-kernel.js";
import { CUSTOM_KERNEL, type Kernel, type KernelChoice } from "../spectral/kernel.js";
import { checkStudy } from "../study/parse.js";
import { isScatteringStudy } from "../study/scattering.js";
import { type Study, studySchema } from "../study/schema/study.js";
import { validate } from "../study/schema/validate.js";
import { InputError, within } from "../support/errors.js";
import { extended } from "../support/memo.js";
import { check, isOperator, kernelSchema, refuse, takeOperator } from "./arguments.js";
export interface KernelOption {
  /** A kernel of your own, as it is at a resolution of 1. It is stretched to `target.resolution`. */
  readonly kernel?: Kernel;
}

type Excitation = Exclude<Study["excitation"], undefined>;

/** Operators may stand for the Hamiltonian and the excitation. */
export type StudyWithOperators = Omit<Study, "hamiltonian" | "excitation"> & {
  readonly hamiltonian?: Study["hamiltonian"] | Operator;
  readonly excitation?: Excitation | Operator;
};

/** No study is nested as deep, so what lies deeper is left for the schema to refuse. */
const DEEPEST = 12;

/** A result holds its study as plain data, so operators become their text, and complex.js values their parts. */
function writeOut(value: unknown, path: readonly string[], depth = 0): unknown {
  if (isOperator(value)) {
    const terms = writeOperator(takeOperator(path.join("."), value));
    if (path.at(-1) === "terms") return terms;
    return path.join() === "hamiltonian" ? { terms, qubits: Math.max(1, widthOf(value)) } : { terms };
  }
  if (typeof value !== "object" || depth > DEEPEST || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => writeOut(item, path, depth + 1));
  if (!isRecord(value)) return value;
  if (typeof value.conjugate === "function") return { re: value.re, im: value.im };
  const block = Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, writeOut(part, [...path, key], depth + 1)]),
  );
  const keepsWidth = path.join() === "hamiltonian" && isOperator(value.terms);
  return keepsWidth ? { qubits: Math.max(1, widthOf(value.terms as Operator)), ...block } : block;
}

export function takeKernel(name: string, kernel: Kernel): Kernel {
  check(name, kernelSchema, kernel);
  within(`${name} "${kernel.name}"`, () => checkKernel(kernel));
  return kernel;
}

/** The study says `custom`, so that a stored copy of it is never run with another kernel unnoticed. */
function addKernel(study: Study, kernel?: Kernel): Study {
  if (kernel === undefined) return study;
  if (isScatteringStudy(study)) throw new InputError("options.kernel: scattering has no kernel");
  return { ...study, target: chooseKernel(study.target, kernel) };
}

function chooseKernel(target: Study["target"], kernel: Kernel): Study["target"] & KernelChoice {
  if ((target?.kernel ?? "custom") !== "custom")
    throw new InputError(`options.kernel and target.kernel: ${target?.kernel} are both given; leave one out`);
  return { ...target, kernel: "custom", [CUSTOM_KERNEL]: takeKernel("options.kernel", kernel) };
}

export function takeStudy(study: StudyWithOperators, { kernel }: KernelOption): Study {
  if (!isRecord(study) || isOperator(study))
    refuse("study", "an object with a study's keys; parseStudy reads a study's text, and loadStudy its file", study);
  if (isOperator(study.hamiltonian) && "constraints" in study)
    throw new InputError(
      "study: a model's sector is no key of a study; give the model as the `problem` of `stages` or `planMoments`",
    );
  return addKernel(checkStudy(writeOut(study, [])), kernel);
}

/** The keys of a study that say what is wanted of a problem, and how to get it. */
export type Settings = Omit<Study, "hamiltonian" | "state" | "excitation" | "sweep">;

export function takeSettings(settings: Settings, { kernel }: KernelOption): Study {
  if (!isRecord(settings)) refuse("settings", "an object with a study's keys", settings);
  const stray = ["hamiltonian", "state", "excitation"].find((key) => Reflect.get(settings, key) !== undefined);
  if (stray) throw new InputError(`\`${stray}\` belongs to the problem, not to its settings`);
  return addKernel(validate(studySchema, writeOut(settings, [])), kernel);
}

/** A measurement with the kernel in hand. One that it was not planned for is a change of its target. */
export function lendKernel(measurement: Measurement, changes: Study["target"], kernel: Kernel) {
  const { target, study } = measurement;
  const chosen = chooseKernel(changes, kernel);
  const held = { [CUSTOM_KERNEL]: kernel };
  const isPlanned = JSON.stringify(target.customKernel) === JSON.stringify(describeKernel(kernel));
  return {
    measurement: extended(measurement, {
      study: { ...study, target: { ...study.target, ...held } },
      target: isPlanned ? { ...target, ...held } : target,
    }),
    changes: isPlanned ? changes : { ...changes, kernel: chosen.kernel },
  };
}
