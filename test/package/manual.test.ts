// Runs every sh, js and yaml block of the manual.

import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../twins/cli.js";
import { installed, textOf } from "../twins/installed.js";

const pages = [
  "README.md",
  "noise-models/README.md",
  "circuits/README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

test.each(pages)("%s has working links and examples", async (path) => {
  const text = textOf(path);
  expect(text).toMatch(/^# /);
  for (const [, link] of text.matchAll(/\]\((?!http)([^)#\s]+\.\w+)/g))
    expect(existsSync(join(ROOT, dirname(path), link)), link).toBe(true);
  const { shell, node, write } = installed();
  // A block whose first line is a comment with a file's name is that file. Blocks marked `console` need a network or a cluster.
  for (const [, language, body] of text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)) {
    const name = /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(body)?.[1];
    if (name) write(name, body);
    if (language === "sh") await shell(body);
    if (language === "yaml") await shell(`fourier-moments inspect ${name}`);
    if (language === "js") {
      write("block.mjs", body);
      await node("block.mjs");
    }
  }
});
