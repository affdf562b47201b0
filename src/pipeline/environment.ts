import type { TermGroup } from "../circuits/formula.js";
import { haveOneLayout, type Space } from "../emulator/basis/space.js";
import { Engine } from "../emulator/runtime/engine.js";
import type { Host } from "../emulator/runtime/machine.js";
import { type Files, type Inputs, inputsOf } from "../study/inputs.js";
import { digest } from "../support/digest.js";
import type { Progress, Warn } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import { reportingTo } from "../support/progress.js";
import type { Resume } from "../support/resume.js";

export interface StudyOptions extends Host {
  /** The contents of the files that the study names, by the paths that it uses. Nothing else is ever read. */
  readonly files?: Files;
  /** Warnings are also in the result. */
  readonly onWarning?: Warn;
  readonly onProgress?: Progress;
}

/** Costly intermediate results by the digest of their inputs, as plain data that can be sent to another thread. */
export type SharedWork = Map<string, unknown>;

/** A result, or the state of the work towards it. */
export interface Checkpoint {
  readonly finished: boolean;
  readonly value: unknown;
}

/** Keeps work beyond the life of the process. A name costs a digest of the inputs, so it is asked for only if needed. */
export interface Checkpoints {
  load(name: () => string): Checkpoint | undefined;
  finished(name: () => string, value: unknown, milliseconds: number): void;
  unfinished(name: () => string, snapshot: () => unknown): void;
  /** Tells it that time has passed in other work. */
  catchUp(): void;
}

/** The options of a run of the command line. */
export interface RunOptions extends StudyOptions {
  readonly checkpoints?: Checkpoints;
}

/** All that a stage may use beside its arguments. */
export interface Environment extends Inputs {
  /** Each once, in the order that they came. */
  readonly warnings: readonly string[];
  readonly progress?: Progress;
  readonly host: Host;
  /** A name for plain data, which is the same wherever work is shared. */
  fingerprint(value: unknown): string;
  /**
   * `inputs` must name all that `work` depends on, large values by their fingerprints. `work` must not warn, and must
   * return plain data. It gets `resume` where checkpoints are kept.
   */
  once<T, State = never>(inputs: readonly unknown[], work: (resume?: Resume<State>) => T): T;
  /** The groups compiled for the space. Spaces of one layout get the same engine, whose own space may name other charges. */
  engine(groups: readonly TermGroup[], space: Space): Engine;
}

/** Engines are kept while all of them together have no more amplitudes in a vector than this. */
const KEPT_AMPLITUDES = 2 ** 22;
const KEPT_ENGINES = 16;

/** Stands a token in for each value, and hashes the values only if a key with their tokens is to outlive the process. */
function lazyFingerprints() {
  const values: unknown[] = [];
  const digests: string[] = [];
  return {
    fingerprint: (value: unknown) => `⟨${values.push(value) - 1}⟩`,
    lasting: (key: string) => key.replace(/⟨(\d+)⟩/g, (_, k) => (digests[k] ??= digest(values[k]))),
  };
}

function resumed<Value, State>(
  checkpoints: Checkpoints,
  name: () => string,
  compute: (resume?: Resume<State>) => Value,
): Value {
  const found = checkpoints.load(name);
  if (found?.finished) return found.value as Value;
  const start = performance.now();
  let kept = found !== undefined;
  const value = compute({
    saved: found?.value as State | undefined,
    keep: (snapshot) =>
      checkpoints.unfinished(name, () => {
        kept = true;
        return snapshot();
      }),
  });
  // The result must replace any snapshot, however little time it took.
  checkpoints.finished(name, value, kept ? Number.POSITIVE_INFINITY : performance.now() - start);
  return value;
}

/** Lends an environment to `work`, and ends its threads afterwards. */
export function withEnvironment<T>(
  options: RunOptions,
  shared: SharedWork | undefined,
  work: (env: Environment) => T,
): T {
  const warnings: string[] = [];
  const warn: Warn = (message) => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    options.onWarning?.(message);
  };
  const done = shared ?? new Map<string, unknown>();
  const engines: { groups: readonly TermGroup[]; engine: Engine }[] = [];
  const { checkpoints, onProgress } = options;
  const { fingerprint, lasting } = lazyFingerprints();
  const progress: Progress | undefined = checkpoints
    ? (task, fraction) => {
        checkpoints.catchUp();
        onProgress?.(task, fraction);
      }
    : onProgress;
  const env: Environment = {
    ...inputsOf(options.files ?? {}, warn),
    warnings,
    progress,
    host: options,
    // Hashing a large Hamiltonian only pays where another run may meet it.
    fingerprint: shared ? digest : fingerprint,
    once<Value, State>(inputs: readonly unknown[], compute: (resume?: Resume<State>) => Value) {
      const key = JSON.stringify(inputs);
      if (!done.has(key)) done.set(key, checkpoints ? resumed(checkpoints, () => lasting(key), compute) : compute());
      return done.get(key) as Value;
    },
    engine(groups, space) {
      const kept = engines.find((each) => each.groups === groups && haveOneLayout(each.engine.space, space));
      if (kept) return kept.engine;
      const crowded = () => sum(engines.map(({ engine }) => engine.space.length)) + space.length > KEPT_AMPLITUDES;
      while (engines.length >= KEPT_ENGINES || (engines.length > 0 && crowded()))
        engines.shift()?.engine.machine.close();
      return engines[engines.push({ groups, engine: new Engine(groups, space, options) }) - 1].engine;
    },
  };
  try {
    return reportingTo(progress, () => work(env));
  } finally {
    for (const { engine } of engines.splice(0)) engine.machine.close();
  }
}
