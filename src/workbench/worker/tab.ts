// A study within the limits of a browser's tab.

import { InputError, parseStudy } from "../../core.js";
import type { StudyOptions } from "../../pipeline/environment.js";
import type { Study } from "../../study/schema/study.js";
import type { Progress } from "../../support/errors.js";
import type { OnWarning } from "../../warnings/warning.js";
import { filesFor, type Project } from "../study/project.js";

/** For states. Browsers end a tab that takes much more, on phones without a word. */
export const TAB_BYTES = 512 * 2 ** 20;

/** The command could do it. */
export class TooLargeForTab extends InputError {}

export function onProject<T>(
  project: Project,
  onProgress: Progress,
  work: (study: Study, options: StudyOptions) => T,
): T {
  const study = parseStudy(project.text);
  const options: StudyOptions = { files: filesFor(study, project.files), memoryBytes: TAB_BYTES, onProgress };
  return work(study, options);
}

/** The result of `work`, and whether it did without something for lack of memory. */
export function watchMemory<T>(work: (onWarning: OnWarning) => T): { result: T; lackedMemory: boolean } {
  let lackedMemory = false;
  const result = work((_, warning) => {
    lackedMemory ||= "outOfMemory" in warning && warning.outOfMemory;
  });
  return { result, lackedMemory };
}
