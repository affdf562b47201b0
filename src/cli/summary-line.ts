// The pieces of a printed summary's lines.

import { formatNumber } from "../support/numbers.js";

export const shown = (value: number | undefined, digits = 3) =>
  value === undefined ? undefined : formatNumber(value, digits);

/** A labelled line of the parts that are there. */
export function line(label: string, ...parts: (string | false | undefined)[]): string[] {
  const present = parts.filter(Boolean);
  return present.length > 0 ? [`${label.padEnd(10)}${present.join(", ")}`] : [];
}

export const named = (name: string, value: number | undefined, digits = 3) =>
  value !== undefined && `${name} ${formatNumber(value, digits)}`;
export const counted = (value: number | undefined, name: string) =>
  value !== undefined && `${formatNumber(value, 3)} ${name}`;

export const inUnit = (text: string, { energyUnit }: { energyUnit?: string }): string =>
  energyUnit ? `${text} ${energyUnit}` : text;

/** A path as one word of a command that is to be pasted into a shell. */
export function shellWord(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  if (process.platform === "win32") return /^[\w.:\\/-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w.,:@%+/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** How much noise the target can take, where the study asks. */
export const toleranceLine = (largestScale?: number, shots?: number) =>
  line(
    "tolerance",
    largestScale !== undefined &&
      (largestScale > 0
        ? `the target is met up to ${shown(largestScale)} times these error rates, the bias included`
        : "the target leaves no room for noise"),
    !!shots && `where it takes ${shown(shots)} shots`,
  );
