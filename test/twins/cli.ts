// Runs the built command, as a user would.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.js");

/** An empty folder with the given files, which is removed after the test. Objects are written as JSON. */
export function workspace(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "fourier-moments-"));
  const children = [];
  onTestFinished(() => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  });
  const write = (name, contents) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), typeof contents === "string" ? contents : JSON.stringify(contents));
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  const exec = (command, ...args) => spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  const run = (...args) => exec(process.execPath, CLI, ...args);
  /** Starts a program, and gathers what it prints in `log`. */
  const background = (command, ...args) => {
    const child = Object.assign(spawn(command, args, { cwd }), { log: "" });
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => {
        child.log += data;
      });
    children.push(child);
    return Object.assign(child, {
      ended: new Promise((done) => child.on("close", (code, signal) => done(code ?? signal))),
    });
  };
  return {
    cwd,
    write,
    exec,
    run,
    background,
    start: (...args) => background(process.execPath, CLI, ...args),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    json: (...args) => jsonOf(run(...args, "--json")),
  };
}

export function jsonOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(`exit status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export async function until(holds) {
  while (!holds()) await sleep(10);
}

/** The first of these programs on the PATH. CI must have one, and elsewhere a missing one is announced. */
export function optionalProgram(purpose, ...names) {
  const found = names.map((name) => spawnSync("which", [name], { encoding: "utf8" }).stdout?.trim()).find(Boolean);
  if (!found && process.env.REQUIRE_ALL_TESTS) throw new Error(`${names[0]} is missing`);
  if (!found) process.stderr.write(`skipped: the tests of ${purpose}, because ${names[0]} is not installed\n`);
  return found;
}

/** A Python that has these modules: the one on the PATH, or the system's, for which Debian's packages are. */
export function optionalPython(purpose, ...modules) {
  const check = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))`;
  const found = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", check, ...modules]).status === 0);
  const wanted = `python3 with ${modules.join(" and ")}`;
  if (!found && process.env.REQUIRE_ALL_TESTS) throw new Error(`${wanted} is missing`);
  if (!found) process.stderr.write(`skipped: the tests of ${purpose}, because ${wanted} is not installed\n`);
  return found;
}
