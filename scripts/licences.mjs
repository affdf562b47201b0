import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folders of the packages that these files belong to. */
export const packagesOf = (paths) =>
  paths.flatMap((path) => /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1] ?? []);

/** A package's folder, and those of all that it depends on. */
export function withDependencies(folder) {
  const { dependencies = {} } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const nearest = (name, from) =>
    existsSync(`${from}/node_modules/${name}`) || from === dirname(from)
      ? join(from, "node_modules", name)
      : nearest(name, dirname(from));
  return [folder, ...Object.keys(dependencies).flatMap((name) => withDependencies(nearest(name, folder)))];
}

/** The file from the first match of `start` on. */
function partOf(path, start) {
  const text = readFileSync(path, "utf8");
  const offset = text.search(start);
  if (offset < 0) throw new Error(`${path} no longer holds ${start}`);
  return text.slice(offset);
}

/** What these packages' licence files leave out. */
const FURTHER_NOTICES = {
  // Its licence has pyfive's copyright without pyfive's terms, and its bundle holds a copy of pako, a port of zlib.
  jsfive: (folder) => [
    "pyfive is under the BSD 3-Clause licence, whose terms are these:",
    partOf(`${folder}/../d3-ease/LICENSE`, /^Redistribution and use/m).replace(
      "the author nor the names of contributors",
      "the developers nor the names of any contributors",
    ),
    noticesOf([`${folder}/../pako`]),
  ],
  pako: (folder) => [partOf(`${folder}/lib/zlib/README`, /^Copyright:/m)],
  seedrandom: (folder) => [partOf(`${folder}/README.md`, /^LICENSE/m)],
};

/** The licences and notices of the packages in these folders. */
export const noticesOf = (folders) =>
  [...new Set(folders.map((folder) => realpathSync(folder)))]
    .sort()
    .flatMap((folder) => {
      const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
      const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
      const texts = [
        ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8")),
        ...(FURTHER_NOTICES[name]?.(folder) ?? []),
      ];
      if (texts.length === 0) throw new Error(`${name} is bundled, and has no licence file`);
      return [`== ${name} (${license}) ==`, ...texts];
    })
    .join("\n\n");
