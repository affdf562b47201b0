// Runs the built command in this process, which saves loading and warming it up for each call.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { vi } from "vitest";
import { CLI, jsonOf, workspace } from "./cli.js";

let calls = 0;

/** Evaluates a module as `node file ...args` would. */
export async function nodeHere(cwd, file, args = []) {
  const [home, argv, listeners] = [process.cwd(), process.argv, process.stdout.listeners("error")];
  const printed = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      printed[name] += text;
      return true;
    }),
  );
  spies.push(
    vi.spyOn(console, "log").mockImplementation((...values) => {
      printed.stdout += `${format(...values)}\n`;
    }),
  );
  process.chdir(cwd);
  process.argv = [process.execPath, file, ...args];
  try {
    // Only the entry is evaluated anew; the chunks that it imports stay loaded.
    await import(`${pathToFileURL(file)}?call=${calls++}`);
    return { ...printed, status: process.exitCode ?? 0 };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const added of process.stdout.listeners("error"))
      if (!listeners.includes(added)) process.stdout.off("error", added);
    process.chdir(home);
    [process.argv, process.exitCode] = [argv, undefined];
  }
}

export const runHere = (cwd, args) => nodeHere(cwd, CLI, args);

/** A workspace whose `run` and `json` stay in this process, and so must be awaited, one at a time. */
export function workspaceHere(files = {}) {
  const folder = workspace(files);
  const run = (...args) => runHere(folder.cwd, args);
  return { ...folder, run, runApart: folder.run, json: async (...args) => jsonOf(await run(...args, "--json")) };
}

const PLAIN_CALL = /^fourier-moments ((?:[^|&;<>$`'"\\#]|'[^']*'|"[^"$`\\]*")*?)(?:\s*> *([\w./-]+))?(?:\s+#.*)?$/;

/** A script of nothing but plain calls of the command runs here. Any other gives undefined, and is for a shell. */
export async function runScriptHere(cwd, script) {
  const lines = script
    .trim()
    .split("\n")
    .map((line) => PLAIN_CALL.exec(line));
  if (lines.includes(null)) return undefined;
  let [stdout, stderr] = ["", ""];
  for (const [, words, file] of lines) {
    const args = execFileSync("bash", ["-c", `printf '%s\\0' ${words}`], { cwd, encoding: "utf8" })
      .split("\0")
      .slice(0, -1);
    const ran = await runHere(cwd, args);
    stderr += ran.stderr;
    if (file) writeFileSync(`${cwd}/${file}`, ran.stdout);
    else stdout += ran.stdout;
    if (ran.status !== 0) return { status: ran.status, stdout, stderr };
  }
  return { status: 0, stdout, stderr };
}
