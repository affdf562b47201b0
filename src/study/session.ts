import type { Host } from "../emulator/machine.js";
import { InputError, type Progress, type Warn, within } from "../support/errors.js";
import type { Study } from "./schema/study.js";

export interface StudyOptions extends Host {
  /** The contents of the files that the study names, by the paths that it uses. Nothing else is ever read. */
  readonly files?: Readonly<Record<string, Uint8Array | string>>;
  /** Warnings are also in the result. */
  readonly onWarning?: Warn;
  readonly onProgress?: Progress;
}

/** Costly intermediate results, as plain data that can be sent to another thread. Valid for one set of files. */
export type SharedWork = Map<string, unknown>;

export interface SessionOptions extends StudyOptions {
  /** false skips the alternative plans, which a sweep has no column for. */
  readonly compare?: boolean;
}

/** One pass through a study: its inputs, its warnings, and work that it may share with others. */
export class Session {
  readonly warnings: string[] = [];

  constructor(
    readonly study: Study,
    readonly options: SessionOptions,
    private readonly shared: SharedWork = new Map(),
  ) {}

  readonly warn: Warn = (message) => {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.options.onWarning?.(message);
  };

  /** Parses a file, with its name before any error or warning. */
  read<T>(path: string, parse: (contents: Uint8Array | string, warn: Warn) => T): T {
    const { files = {} } = this.options;
    if (!Object.hasOwn(files, path)) throw new InputError(`${path}: the file was not supplied with the study`);
    return within(path, () => parse(files[path], (message) => this.warn(`${path}: ${message}`)));
  }

  /** `inputs` must name all that `work` depends on, and `work` must not warn. */
  once<T>(inputs: readonly unknown[], work: () => T): T {
    const key = JSON.stringify(inputs);
    if (!this.shared.has(key)) this.shared.set(key, work());
    return this.shared.get(key) as T;
  }
}
