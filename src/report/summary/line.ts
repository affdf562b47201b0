// The pieces of a printed summary's lines.

import { formatNumber } from "../../support/numbers.js";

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

/** Rows of cells in aligned columns: the first to the left, the others to the right. Empty columns are left out. */
export function aligned(rows: readonly (readonly (string | undefined)[])[]): string[] {
  const used = [...rows[0].keys()].filter((column) => rows.slice(1).some((row) => row[column] !== undefined));
  const widths = used.map((column) => Math.max(...rows.map((row) => (row[column] ?? "-").length)));
  return rows.map((row) =>
    used
      .map((column, k) => (row[column] ?? "-")[k === 0 ? "padEnd" : "padStart"](widths[k]))
      .join("  ")
      .trimEnd(),
  );
}
