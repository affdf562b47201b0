// Draws the pictures of docs/gallery.md again, from the studies and commands on that page. It needs dist/cli.js.
// Arguments name the pictures to draw; with none, all are.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const FOLDER = "out/gallery";

function entryOf(section) {
  const find = (what, pattern) => {
    const match = pattern.exec(section);
    if (!match) throw new Error(`docs/gallery.md: "${section.split("\n")[0]}" has no ${what}`);
    return match[1];
  };
  return {
    name: find("picture", /\]\(gallery\/([\w-]+)\.svg\)/),
    study: find("study", /^```yaml\n([\s\S]*?)^```/m),
    figure: find("figure's path", /`(out\/\S+\.svg)`/),
    commands: [...section.matchAll(/`fourier-moments ([^`]+)`/g)].map(([, words]) => words.split(/\s+/)),
  };
}

const entries = readFileSync("docs/gallery.md", "utf8").split(/^## /m).slice(1).map(entryOf);
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !entries.some((entry) => entry.name === name));
if (unknown) throw new Error(`docs/gallery.md has no picture named ${unknown}`);

for (const { name, study, figure, commands } of entries) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  // A sweep would take up the points of an earlier build.
  const cwd = join(FOLDER, name);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, `${name}.yaml`), study);
  for (const words of commands)
    execFileSync(process.execPath, [resolve("dist/cli.js"), ...words], { cwd, stdio: "inherit" });
  copyFileSync(join(cwd, figure), `docs/gallery/${name}.svg`);
}
