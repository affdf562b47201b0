// What to say of a key that a mapping does not have, or of a value of the wrong kind.
import { folded, isRecord } from "../../formats/text/document.js";
import { leastBy } from "../../support/numbers.js";

function editDistance(a: string, b: string): number {
  let row = [...Array(b.length + 1).keys()];
  for (const [i, letter] of [...a].entries()) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(letter !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** The field's words for what has another name here. They are suggested, never assumed. */
const OTHER_WORDS = new Map(
  Object.entries({
    ...{ epsilon: "error", eps: "error", tolerance: "error", delta: "resolution", width: "resolution" },
    ...{ dt: "timeStep", trottersteps: "steps", trotterorder: "order", initialstate: "state", probe: "excitation" },
    ...{ unit: "energyUnit", units: "energyUnit", pbc: "periodic", nshots: "shots", noisemodel: "noise" },
  }),
);

/** Words that stand for one of these keys only beside it. */
const LOCAL_WORDS = new Map(
  Object.entries({
    ...{ h: ["field"], l: ["sites"], n: ["neutrons", "sites"], z: ["protons"], sites: ["shape"] },
    ...{ sigma: ["resolution"], res: ["resolution"], order: ["qubitOrder"], name: ["title"], description: ["title"] },
  }),
);

/** `allowed` are the keys of the mapping at `place`, and `everywhere` the paths of all keys of the schema. */
export function adviceOn(
  key: string,
  place: readonly string[],
  allowed: readonly string[],
  everywhere: readonly string[][],
): string {
  if (/^\d+$/.test(key)) return "inside braces a decimal comma separates entries, so write numbers with a point";
  if (/^\w+ ?[:=]/.test(key)) return `write a colon and a space after the key, as in ${key.replace(/ ?[:=] ?/, ": ")}`;
  const dotted = everywhere.find((path) => path.length > 1 && folded(path.join(".")) === folded(key));
  if (dotted) return `in a file, write ${nested(dotted)}`;
  const local = LOCAL_WORDS.get(folded(key))?.find((each) => allowed.includes(each));
  if (local) return `did you mean "${local}"?`;
  const word = folded(OTHER_WORDS.get(folded(key)) ?? key);
  const homes = everywhere.filter((path) => folded(path[path.length - 1]) === word);
  const isHere = (path: readonly string[]) => path.slice(0, -1).join() === place.join();
  // A key that another model has at this place is not misplaced.
  if (homes.length > 0 && !homes.some(isHere) && !allowed.some((each) => folded(each) === word)) {
    const nearest = homes.filter(({ length }) => length === homes[0].length);
    const names = [...new Set(nearest.map((path) => path.join(".")))].slice(0, 3);
    return homes[0].length === 1
      ? `"${names[0]}" belongs at the top of the file, with no indentation`
      : `did you mean ${names.join(" or ")}? Write ${nested(homes[0])}`;
  }
  const distance = (other: string) => editDistance(word, folded(other));
  const closest = leastBy(allowed, distance);
  // Nor is it a misspelling, unless it only lacks a plural.
  const isMeant = closest && ([word, `${word}s`].includes(folded(closest)) || !homes.some(isHere));
  return isMeant && distance(closest) <= Math.min(2, key.length / 2)
    ? `did you mean "${closest}"?`
    : `the keys here are ${allowed.join(", ")}`;
}

/** What mends a value that YAML read otherwise than it was meant. `keys` are those that its place may have. */
export function adviceOnValue(value: unknown, expected: string, keys: readonly string[]): string | undefined {
  if (typeof value === "string" && value.endsWith(",")) return "remove the comma at its end";
  if (expected === "expected a list" && value !== undefined) return "write it in brackets, with commas, as in [0, 10]";
  if (!expected.endsWith("a mapping of keys") || value === undefined) return undefined;
  if (!Array.isArray(value)) return keys.length > 0 ? `its keys are ${keys.join(", ")}` : undefined;
  if (value.every(isRecord) && value.every((item) => Object.keys(item).length === 1) && !keys.includes("sum"))
    return "remove the dashes before its keys";
  return keys.includes("sum") ? "write {sum: […]} for one curve, or {each: […]} for one each" : undefined;
}

const nested = (path: readonly string[]): string =>
  path.length === 1 ? `${path[0]}: …` : `${path[0]}: {${nested(path.slice(1))}}`;
