import type { Warning } from "../../warnings/warning.js";
import { majorShell, type Orbit, type ProtonNeutron, type Stated } from "./interaction.js";

/** A value that a result depends on, and who chose it. */
export interface Convention<Value = number | readonly number[]> {
  readonly value: Value;
  readonly from: "study" | "file" | "default";
}

const choose = <Value>(study: Value | undefined, file: Value | undefined, fallback: Value): Convention<Value> =>
  study !== undefined
    ? { value: study, from: "study" }
    : file !== undefined
      ? { value: file, from: "file" }
      : { value: fallback, from: "default" };

/** ħω in MeV by KSHELL's `hw_type`. */
const HW_OF_MASS = {
  1: (mass: number) => 41 * mass ** (-1 / 3),
  2: (mass: number) => 45 * mass ** (-1 / 3) - 25 * mass ** (-2 / 3),
};

export const oscillatorEnergy = (study: number | undefined, { hw, hwType }: Stated, mass: number): Convention<number> =>
  choose(study, hw ?? (hwType && HW_OF_MASS[hwType](mass)), HW_OF_MASS[2](mass));

const DEFAULTS = { charges: [1.5, 0.5], gl: [1, 0], gs: [5.586, -3.826] } as const;

/** g factors: the study's, else the file's, else the default. */
export const coupling = (key: "gl" | "gs", study: Stated, file: Stated): Convention<ProtonNeutron> =>
  choose<ProtonNeutron>(study[key], file[key], DEFAULTS[key]);

/** The charges of Eλ. Those of E1 by default leave the centre of mass at rest; those of E3 are those of E2. */
export function multipoleCharges(
  rank: number,
  study: ProtonNeutron | undefined,
  file: Stated,
  [protons, neutrons]: ProtonNeutron,
): Convention<ProtonNeutron> {
  const mass = protons + neutrons;
  if (rank === 1) return choose<ProtonNeutron>(study, file.e1Charges, [neutrons / mass, -protons / mass]);
  return choose<ProtonNeutron>(study, (rank === 3 && file.e3Charges) || file.charges, DEFAULTS.charges);
}

/** What to say where the study leaves the centre of mass free, and a nucleon can change its major shell. */
export function centreOfMassWarning(model: {
  orbits: readonly Orbit[];
  stated: Stated;
  lawson?: number;
}): Warning | undefined {
  const { orbits, stated, lawson } = model;
  if (lawson !== undefined) return undefined;
  if (stated.lawson) return { code: "lawson-unused", lawson: stated.lawson };
  const shells = [true, false]
    .map((proton) => new Set(orbits.filter((orbit) => orbit.proton === proton).map(majorShell)))
    .find(({ size }) => size > 1);
  return shells && { code: "spurious-centre-of-mass", shells: [...shells].sort((a, b) => a - b) };
}
