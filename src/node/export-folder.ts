// An export's files are too many to hold in memory, and belong together: they replace the earlier export all at once.

import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { CIRCUIT_FORMATS } from "../formats/programs/programs.js";
import { onFile } from "./files.js";
import { checkOutput, startOf, uninterrupted, writeWhole } from "./output.js";

export const MANIFEST = "manifest.json";
const EXTENSIONS: readonly string[] = Object.values(CIRCUIT_FORMATS);

/** A circuit bears its own name, so a copy that the user has renamed is theirs. */
function isOurCircuit(folder: string, file: string): boolean {
  const [, name, extension] = /^([\w-]+)\.(\w+)$/.exec(file) ?? [];
  if (!EXTENSIONS.includes(extension)) return false;
  try {
    return (
      /^[\s\S]{0,100}?fourier-moments\/circuit \d+: ([\w-]+), time /.exec(startOf(join(folder, file)))?.[1] === name
    );
  } catch {
    return false;
  }
}

const stagingName = (pid: number) => `.export.${hostname()}-${pid}.partial`;

/** Whether this is what an export on this machine left when it was killed. */
function isAbandoned(name: string): boolean {
  const pid = Number(/-(\d+)\.partial$/.exec(name)?.[1]);
  if (!pid || name !== stagingName(pid)) return false;
  try {
    // Signal 0 only asks whether the process is there.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/**
 * Makes the files, the manifest among them, one by one in a folder of their own, and then moves them in.
 * Until then a refusal, a full disk or a signal leaves `folder` as it was. Returns how many earlier circuits went.
 */
export async function writeExport(
  folder: string,
  files: ReadonlyMap<string, () => string | Promise<string>>,
  progress: (fraction: number) => void,
): Promise<number> {
  const names = [...files.keys()];
  checkOutput(folder, names);
  const staging = join(folder, stagingName(process.pid));
  const remove = (name: string) => rmSync(join(folder, name), { recursive: true, force: true });
  return uninterrupted(async (isStopped) => {
    try {
      onFile(folder, () => {
        if (existsSync(folder)) readdirSync(folder).filter(isAbandoned).forEach(remove);
        mkdirSync(staging, { recursive: true });
      });
      for (const [k, [name, make]] of [...files].entries()) {
        const text = await make();
        onFile(folder, () => writeWhole(new Map([[join(staging, name), [text]]])));
        progress((k + 1) / files.size);
        if (await isStopped()) return 0;
      }
      checkOutput(folder, names, { needsRoom: false });
      return onFile(folder, () => {
        const stale = readdirSync(folder, { withFileTypes: true })
          .filter((entry) => entry.isFile() && !files.has(entry.name) && isOurCircuit(folder, entry.name))
          .map(({ name }) => name);
        // The manifest goes first and comes back last, so that one which is there describes the circuits beside it.
        [MANIFEST, ...stale].forEach(remove);
        for (const name of [...names.filter((each) => each !== MANIFEST), MANIFEST])
          renameSync(join(staging, name), join(folder, name));
        return stale.length;
      });
    } finally {
      onFile(folder, () => rmSync(staging, { recursive: true, force: true }));
    }
  });
}
