import type { TwoQubitGate } from "../circuits/native.js";
import { InputError } from "../support/errors.js";
import type { Warn } from "../warnings/warning.js";

/** A calibration as a file gives it: any figure may be missing. Times are in seconds. */
export interface Calibration extends Partial<Operating> {
  readonly qubits: readonly ({ readonly index: number; readonly operational?: boolean } & Partial<QubitFigures>)[];
  readonly couplers: readonly {
    readonly from: number;
    readonly to: number;
    readonly error?: number;
    readonly duration?: number;
  }[];
}

interface Operating {
  readonly twoQubitGate: TwoQubitGate;
  /** Between the readout of one shot and the start of the next. */
  readonly shotDelay: number;
}

export interface QubitFigures {
  readonly t1: number;
  readonly t2: number;
  readonly zeroToOne: number;
  readonly oneToZero: number;
  readonly readoutDuration: number;
  /** The average gate infidelity of one pulse. */
  readonly error: number;
  readonly duration: number;
}

export interface Coupler {
  readonly error: number;
  readonly duration: number;
}

/** Only what works, with every figure present. */
export interface Device extends Operating {
  readonly qubits: ReadonlyMap<number, QubitFigures>;
  /** From each qubit to its neighbours. */
  readonly couplers: ReadonlyMap<number, ReadonlyMap<number, Coupler>>;
}

/** For a column that a file lacks altogether. */
const TYPICAL: Partial<QubitFigures> = { duration: 35e-9, readoutDuration: 1e-6 };
const TYPICAL_COUPLER_DURATION = 400e-9;
const LABELS: Record<keyof QubitFigures, string> = {
  t1: "T1",
  t2: "T2",
  zeroToOne: "readout error",
  oneToZero: "readout error",
  readoutDuration: "readout length",
  error: "one-qubit gate error",
  duration: "one-qubit gate time",
};
/** A two-qubit gate that is this wrong keeps nothing of its input. IBM lists dead couplers with an error of 1. */
const DEAD = 0.75;

/** Fills the gaps of a column with its median, and checks the rest. */
function filled(
  values: readonly (number | undefined)[],
  names: readonly string[],
  label: string,
  typical: number | undefined,
  warn: Warn,
): number[] {
  values.forEach((value, k) => {
    if (value !== undefined && !(value >= 0 && (value <= 1 || !label.includes("error"))))
      throw new InputError(
        `the ${label} of ${names[k]} is ${value}, expected ${label.includes("error") ? "a probability in [0, 1]" : "a time that is not negative"}`,
      );
  });
  const known = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  const stand = known[known.length >> 1] ?? typical;
  if (stand === undefined) throw new InputError(`the calibration gives no ${label}`);
  const missing = names.filter((_, k) => values[k] === undefined);
  if (known.length === 0 && values.length > 0) warn({ code: "gate-time-assumed", label, seconds: stand });
  else if (missing.length > 0) warn({ code: "median-assumed", label, missing });
  return values.map((value) => value ?? stand);
}

export function deviceOf(calibration: Calibration, warn: Warn): Device {
  const isOff = ({ operational, t1, t2 }: Calibration["qubits"][number]) =>
    operational === false || t1 === 0 || t2 === 0;
  const off = calibration.qubits.filter(isOff).map(({ index }) => index);
  if (off.length > 0) warn({ code: "dead-qubits", off });
  const working = calibration.qubits.filter((qubit) => !isOff(qubit));
  const names = working.map(({ index }) => `qubit ${index}`);
  const keys = Object.keys(LABELS) as (keyof QubitFigures)[];
  const columns = keys.map((key) =>
    filled(
      working.map((qubit) => qubit[key]),
      names,
      LABELS[key],
      TYPICAL[key],
      warn,
    ),
  );
  const figures = working.map(
    (_, k) => Object.fromEntries(keys.map((key, c) => [key, columns[c][k]])) as Record<keyof QubitFigures, number>,
  );
  const unphysical = names.filter((_, k) => figures[k].t2 > 2 * figures[k].t1);
  if (unphysical.length > 0) warn({ code: "t2-capped", unphysical });
  const qubits = new Map(
    working.map(({ index }, k) => [index, { ...figures[k], t2: Math.min(figures[k].t2, 2 * figures[k].t1) }]),
  );

  const present = calibration.couplers.filter(({ from, to }) => from !== to && qubits.has(from) && qubits.has(to));
  const nameOf = ({ from, to }: { from: number; to: number }) => `coupler ${Math.min(from, to)}–${Math.max(from, to)}`;
  filled(
    present.map(({ error }) => error ?? 1),
    present.map(nameOf),
    "two-qubit gate error",
    1,
    warn,
  );
  const alive = present.filter(({ error = 1 }) => error < DEAD);
  const living = new Set(alive.map(nameOf));
  const dead = [...new Set(present.map(nameOf))].filter((name) => !living.has(name));
  if (dead.length > 0) warn({ code: "dead-couplers", dead });
  const durations = filled(
    alive.map(({ duration }) => duration),
    alive.map(nameOf),
    "two-qubit gate time",
    TYPICAL_COUPLER_DURATION,
    warn,
  );
  const couplers = new Map([...qubits.keys()].map((index) => [index, new Map<number, Coupler>()]));
  alive.forEach(({ from, to, error = 0 }, k) => {
    const coupler = { error, duration: durations[k] };
    couplers.get(from)?.set(to, coupler);
    // One-qubit gates turn a cx around, so a direction that is not listed borrows from the one that is.
    if (!couplers.get(to)?.has(from)) couplers.get(to)?.set(from, coupler);
  });
  return { qubits, couplers, twoQubitGate: calibration.twoQubitGate ?? "cx", shotDelay: calibration.shotDelay ?? 0 };
}
