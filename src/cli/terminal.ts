import { writeSync } from "node:fs";
import type { Progress } from "../support/errors.js";

const CLEAR_LINE = "\r\u001b[K";
const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;

/** Files can hold anything, and must not be able to steer the terminal. */
const printable = (text: string) => text.replace(/(?![\n\t])\p{Cc}/gu, "?");

let barShown = false;

/** Synchronous, because the kernels keep the event loop waiting. */
function toStandardError(text: string): void {
  if (process.stderr.isTTY) writeSync(2, (barShown ? CLEAR_LINE : "") + text);
  else process.stderr.write(text);
  barShown = false;
}

export const printNote = (message: string): void => toStandardError(`${printable(message)}\n`);
export const printWarning = (message: string): void => printNote(`warning: ${message}`);
export const printError = (message: string): void => printNote(`error: ${message}`);

export function print(text: string): void {
  toStandardError("");
  process.stdout.write(text);
}

export const toJson = (value: unknown): string => `${JSON.stringify(value)}\n`;

/** The result as JSON, or its summary for people. */
export const printResult = (json: boolean | undefined, result: unknown, summary: () => readonly string[]): void =>
  print(json ? toJson(result) : `${printable(summary().join("\n"))}\n`);

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 100 ? `${whole} s` : whole < 6000 ? `${Math.round(whole / 60)} min` : `${(whole / 3600).toFixed(1)} h`;
}

/** A bar with the time left, if standard error is a terminal. */
export function progressBar(): Progress | undefined {
  if (!process.stderr.isTTY) return undefined;
  let current = { task: "", start: 0, from: 0 };
  let drawn = performance.now();
  return (task, fraction) => {
    const now = performance.now();
    if (task !== current.task || fraction < current.from) current = { task, start: now, from: fraction };
    if (now - drawn < REDRAW_MILLISECONDS) return;
    drawn = now;
    const filled = Math.round(BAR_WIDTH * fraction);
    const left =
      fraction > current.from
        ? `, ${clock((((now - current.start) / 1000) * (1 - fraction)) / (fraction - current.from))} left`
        : "";
    const line = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${Math.floor(100 * fraction)}% ${task}${left}`;
    toStandardError(line.slice(0, (process.stderr.columns || 80) - 1));
    barShown = true;
  };
}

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
