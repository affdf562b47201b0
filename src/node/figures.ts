import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Warn } from "../warnings/warning.js";
import { onFile } from "./files.js";
import { startOf } from "./output.js";

/** A figure bears its own name, so a copy that the user has renamed is theirs. */
function isOurFigure(folder: string, file: string): boolean {
  try {
    const name = /^.*\n<!-- fourier-moments\/figure \d+: ([\w-]+) -->/.exec(startOf(join(folder, file)))?.[1];
    return name !== undefined && `${name}.svg` === file;
  } catch {
    return false;
  }
}

/**
 * The figures as `writeOutput` takes them. Earlier ones that `replaces` picks are removed. One whose name is taken by
 * the user's own plot is left out with a warning, which costs less than the run, since the report offers it too.
 */
export function figureFiles(
  folder: string,
  figures: Readonly<Record<string, string>>,
  { warn, replaces = () => false }: { warn: Warn; replaces?: (file: string) => boolean },
): Record<string, string | undefined> {
  const files: Record<string, string | undefined> = { ...figures };
  const present = onFile(folder, () => (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []));
  for (const entry of present.filter(({ name }) => name.endsWith(".svg"))) {
    const { name } = entry;
    if (entry.isFile() && isOurFigure(folder, name)) {
      if (replaces(name)) files[name] = figures[name];
    } else if (name in figures) {
      warn({ code: "foreign-figure", path: join(folder, name) });
      delete files[name];
    }
  }
  return files;
}

/** A run and a sweep of one study share a folder by default. */
export const isOfSweep = (file: string): boolean => file.startsWith("sweep-");

/** Of a run or a plan. */
export const isOfStudy = (file: string): boolean => !isOfSweep(file) && !file.startsWith("inversion");
