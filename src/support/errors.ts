/** The input is at fault, not the program. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Receives what the user should know but need not fix. The library never prints. */
export type Warn = (message: string) => void;

/** Reports that `fraction` of the named task is done. */
export type Progress = (task: string, fraction: number) => void;

/** Runs `work`, and puts `place` (a file or a study key) before the message of any InputError. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${place}: ${error.message}`;
    throw error;
  }
}
