// Kernels, bundles and types, the JSON Schemas, the workbench, and the licences of what is bundled.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { build } from "tsup";
import { tsImport } from "tsx/esm/api";
import { z } from "zod";
import { buildWorkbench } from "./build-workbench.mjs";
import { noticesOf, packagesOf, withDependencies } from "./licences.mjs";

const withTypes = !process.argv.includes("--no-types");

// `npm ci`, `npm test` and `npm pack` each ask for a build, so one that is up to date is kept.
const inputs = ["src", "scripts", "noise-models", "examples"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
  .filter((path) => !path.endsWith(".generated.ts") && statSync(path).isFile())
  .concat("LICENSE", "package.json", "package-lock.json", "tsconfig.json", "tsup.config.ts")
  .filter(existsSync)
  .sort();
const stamp = inputs
  .reduce((hash, path) => hash.update(path).update(readFileSync(path)), createHash("sha256"))
  .digest("hex");
const STAMP_FILE = "dist/.inputs";
if (existsSync(STAMP_FILE) && readFileSync(STAMP_FILE, "utf8") === stamp) process.exit(0);

execFileSync(process.execPath, ["scripts/build-kernels.mjs"], { stdio: "inherit" });
rmSync("dist", { recursive: true, force: true });
await build({ silent: true, ...(!withTypes && { dts: false }) });

const { studySchema } = await tsImport("../src/study/schema/study.ts", import.meta.url);
writeFileSync("dist/study.schema.json", `${JSON.stringify(z.toJSONSchema(studySchema), null, 1)}\n`);
if (withTypes) {
  const { buildResultSchema } = await import("./result-schema.mjs");
  const schema = buildResultSchema(z.toJSONSchema(studySchema, { target: "draft-7" }));
  writeFileSync("dist/result.schema.json", `${JSON.stringify(schema, null, 1)}\n`);
}

const inLibrary = readdirSync("dist")
  .filter((file) => file.endsWith(".js"))
  .flatMap((file) => [...readFileSync(`dist/${file}`, "utf8").matchAll(/^\/\/ (.*node_modules\/.*)/gm)])
  .map(([, path]) => path);
// linkedom/worker is itself a bundle of all that linkedom depends on.
const bundled = [...packagesOf(inLibrary), ...withDependencies("node_modules/linkedom"), ...(await buildWorkbench())];
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", noticesOf(bundled));
if (withTypes) writeFileSync(STAMP_FILE, stamp);
