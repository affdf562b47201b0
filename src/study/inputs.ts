import { InputError, within } from "../support/errors.js";
import { type Warn, warnAt } from "../warnings/warning.js";

/** The contents of the files that a study names, by the paths that it uses. Nothing else is ever read. */
export type Files = Readonly<Record<string, Uint8Array | string>>;

/** What resolving a study may use. */
export interface Inputs {
  readonly warn: Warn;
  /** Parses a file, with its name before any error or warning. */
  read<T>(path: string, parse: (contents: Uint8Array | string, warn: Warn) => T): T;
  /** As `Workspace.once`, for a search whose result is worth keeping after the run. */
  readonly keep?: <T>(inputs: readonly unknown[], work: () => T) => T;
}

export const inputsOf = (files: Files, warn: Warn): Inputs => ({
  warn,
  read(path, parse) {
    if (!Object.hasOwn(files, path)) throw new InputError(`${path}: the file was not supplied with the study`);
    return within(path, () => parse(files[path], warnAt(path, warn)));
  },
});
