import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const root = resolve(import.meta.dirname, "..");
export const scratch = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const peak = join(scratch, "peak.cjs");
writeFileSync(
  peak,
  'process.on("exit", () => require("node:worker_threads").isMainThread && console.error("peak", process.resourceUsage().maxRSS));',
);

/** The whole command in a process of its own: the best time of `repeats`, and its peak memory. */
export function command(args, repeats = 1) {
  const runs = Array.from({ length: repeats }, () => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["--require", peak, join(root, "dist/cli.js"), ...args],
      { cwd: scratch, encoding: "utf8", maxBuffer: 1 << 28 },
    );
    if (status !== 0) throw new Error(stderr);
    return {
      seconds: (performance.now() - start) / 1000,
      gigabytes: (1024 * Number(/peak (\d+)/.exec(stderr)[1])) / 1e9,
      stdout,
    };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

export function study(verb, contents, repeats = 1) {
  writeFileSync(join(scratch, "study.json"), JSON.stringify(contents));
  const { stdout, ...figures } = command([verb, "study.json", "--json"], repeats);
  return { ...figures, result: JSON.parse(stdout) };
}

/** Prints a figure with its goal, `[from, to]`, either end of which may be open. A miss fails the run. */
export function report(name, value, unit, [from, to] = []) {
  const met = !(value < from || value > to);
  const goal =
    from !== undefined && to !== undefined
      ? `${from} to ${to}`
      : from !== undefined
        ? `over ${from}`
        : to !== undefined
          ? `under ${to}`
          : "";
  if (!met) process.exitCode = 1;
  console.log(
    `${name.padEnd(66)}${String(Number(value.toPrecision(3))).padStart(8)} ${unit.padEnd(3)} ${goal && `goal: ${goal}`}${met ? "" : "  MISSED"}`,
  );
}

export const under = (limit) => [undefined, limit];
