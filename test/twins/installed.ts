import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CLI, ROOT, workspace } from "./cli.js";
import { nodeHere, runScriptHere } from "./in-process.js";

/** A file of the package. */
export const textOf = (path) => readFileSync(join(ROOT, path), "utf8");

/** A folder in which the package and its command are as good as installed. */
export function installed() {
  const folder = workspace();
  mkdirSync(join(folder.cwd, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder.cwd, "node_modules/fourier-moments"));
  symlinkSync(CLI, join(folder.cwd, "node_modules/.bin/fourier-moments"));
  for (const name of ["quantum-circuit", "seedrandom"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder.cwd, "node_modules", name));
  const succeed = ({ status, stdout, stderr }) => {
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return {
    ...folder,
    shell: async (script) =>
      succeed(
        (await runScriptHere(folder.cwd, script)) ??
          folder.exec("bash", "-ec", `PATH="$PWD/node_modules/.bin:$PATH"\n${script}`),
      ),
    node: async (file) => succeed(await nodeHere(folder.cwd, join(folder.cwd, file))),
  };
}
