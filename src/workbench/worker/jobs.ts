// What the worker does. Jobs and their answers are plain data.

import { InputError, planStudy, readResult, reconstruct, runStudy } from "../../core.js";
import { amendWarnings } from "../../results/warning-codes.js";
import { inputsOf } from "../../study/inputs.js";
import { buildProblem } from "../../study/problem.js";
import type { Progress } from "../../support/errors.js";
import { OutOfMemoryError } from "../../support/errors.js";
import { ADDRESS_SPACE, formatBytes } from "../../support/wasm.js";
import { studyFor } from "../study/dropped.js";
import type { Project } from "../study/project.js";
import { circuits } from "./circuits.js";
import { onProject, TAB_BYTES, TooLargeForTab, watchMemory } from "./tab.js";

/** A plan does without what does not fit, so the command's may differ. */
function plan(project: Project, progress: Progress) {
  const { result, lackedMemory } = watchMemory((onWarning) =>
    onProject(project, progress, (study, options) => planStudy(study, { ...options, onWarning })),
  );
  return lackedMemory ? { ...result, ...amendWarnings(result, [{ code: "tab-memory" }]) } : result;
}

/** Noise leaves the symmetry sectors: it takes two full vectors or a matrix, with the ancilla, which `memoryBytes` does not limit. */
const run = (project: Project, progress: Progress) =>
  onProject(project, progress, (study, options) => {
    const problem =
      study.noise &&
      !study.scattering &&
      buildProblem(
        study,
        inputsOf(options.files ?? {}, () => {}),
      );
    const states = problem ? 2 ** (problem.system.qubits + 1) : 0;
    const isDense = typeof study.noise === "object" && study.noise.method === "density-matrix";
    const bytes = 16 * states * (isDense ? states : 2);
    if (bytes > TAB_BYTES)
      throw new OutOfMemoryError(`emulating the noise needs ${formatBytes(bytes)} of memory`, bytes);
    return runStudy(study, options);
  });

const JOBS = {
  run,
  plan,
  circuits,
  open: studyFor,
  reread: (stored: Uint8Array) => reconstruct(readResult(stored)),
};

export type Kind = keyof typeof JOBS;
export type Given<K extends Kind> = Parameters<(typeof JOBS)[K]>[0];
export type Answer<K extends Kind> = Awaited<ReturnType<(typeof JOBS)[K]>>;

export interface Failure {
  /** `size` is too large for a tab, and `beyond` for the command too. */
  readonly cause: "input" | "size" | "beyond" | "fault";
  readonly message: string;
}

export type Message =
  | { readonly progress: readonly [task: string, fraction: number] }
  | { readonly answer: unknown }
  | { readonly failure: Failure };

export function failureOf(error: unknown): Failure {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof OutOfMemoryError) return { cause: error.bytes > ADDRESS_SPACE ? "beyond" : "size", message };
  const isSize = error instanceof TooLargeForTab || (error instanceof RangeError && /memory|allocat/i.test(message));
  return { cause: isSize ? "size" : error instanceof InputError ? "input" : "fault", message };
}

export async function perform(kind: Kind, given: unknown, progress: Progress): Promise<Message> {
  try {
    return { answer: await JOBS[kind](given as never, progress) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}
