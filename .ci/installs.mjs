// Installs the package outside the checkout, from a tarball and from git, and uses it as a stranger would.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

import semver from "semver";

const root = resolve(import.meta.dirname, "..");
const scratch = mkdtempSync(join(tmpdir(), "installs-"));
const USE = `runStudy({ hamiltonian: { model: "triton" }, excitation: { terms: "1 [Z0]" } })`;
const REPORT = `renderReport(result).then((page) => console.log(result.groundEnergy, page.includes("<svg")));`;
const TYPED = `import { type RunResult, renderReport, runStudy } from "fourier-moments";
const result: RunResult = ${USE};
${REPORT}
// @ts-expect-error: the types know the study's keys
export const misspelt = () => runStudy({ target: { resolutoin: 1 } });`;
const PROGRAMS = {
  "use.mjs": `import { renderReport, runStudy } from "fourier-moments";\nconst result = ${USE};\n${REPORT}`,
  "use.cjs": `const { renderReport, runStudy } = require("fourier-moments");\nconst result = ${USE};\n${REPORT}`,
  "typed.mts": TYPED,
  "typed.cts": TYPED,
};

/** What release 0.1.0 put on the disk, measured as below on Linux. An install must not outgrow it. */
const RELEASED = { whole: { packages: 105, megabytes: 87 }, withoutOptional: { packages: 85, megabytes: 70 } };

function check(name, installArguments, most) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  const run = (command, ...args) =>
    execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  const command = join(cwd, "node_modules/.bin/fourier-moments");
  writeFileSync(join(cwd, "package.json"), '{"private": true}');
  run("npm", "install", ...installArguments);
  // The project's own lock file also lists the optional packages that were left out.
  const installed = Object.entries(
    JSON.parse(readFileSync(join(cwd, "node_modules/.package-lock.json"), "utf8")).packages,
  );
  const floor = semver.minVersion(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).engines.node);
  const tooNew = installed.filter(([, { engines }]) => engines?.node && !semver.satisfies(floor, engines.node));
  assert.deepEqual(
    tooNew.map(([path]) => path),
    [],
    "engines must be true of the dependencies",
  );
  const megabytes = Number(run("du", "-sm", "node_modules").split("\t")[0]);
  console.log(`${installed.length} packages, ${megabytes} MB`);
  assert.ok(
    installed.length <= most.packages && megabytes <= most.megabytes,
    `the install has outgrown ${most.packages} packages and ${most.megabytes} MB`,
  );
  run(command, "init");
  assert.equal(JSON.parse(run(command, "run", "triton.yaml", "--json", "--set", "noise=ideal")).budget.met, true);
  for (const file of ["report.html", "spectrum.svg"]) assert.ok(existsSync(join(cwd, "out/triton", file)), file);
  assert.match(run(command, "workbench"), /wrote workbench.html/);
  assert.equal(
    JSON.parse(run(command, "sweep", "triton.yaml", "--json", "--out", "swept", "--set", "sweep.seeds=2")).failed,
    0,
  );
  assert.match(run(command, "export", "triton.yaml", "--moment", "1", "--format", "cirq"), /cirq\.CNOT/);
  assert.match(run(command, "export", "triton.yaml", "--moment", "1", "--format", "svg"), /<svg/);
  if (installArguments.includes("--omit=optional"))
    assert.match(
      spawnSync(command, ["worker", "--queue", "redis://127.0.0.1"], { encoding: "utf8" }).stderr,
      /npm install bullmq/,
    );

  for (const [file, text] of Object.entries(PROGRAMS)) writeFileSync(join(cwd, file), text);
  run(
    join(root, "node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "node16",
    "--target",
    "es2022",
    "typed.mts",
    "typed.cts",
  );
  for (const file of ["use.mjs", "use.cjs", "typed.mjs", "typed.cjs"])
    assert.match(run(process.execPath, file), /^-4\.842975\d+ true/);
  console.log(`installed from ${name}: the command and the API work from ESM, CJS and TypeScript`);
}

try {
  execFileSync("npm", ["pack", "--silent", "--pack-destination", scratch], { cwd: root });
  check("a tarball", [join(scratch, readdirSync(scratch)[0]), "--omit=optional"], RELEASED.withoutOptional);
  check("git", [`git+${pathToFileURL(root)}`], RELEASED.whole);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
