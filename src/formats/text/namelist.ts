import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";

/** The values of each key, by its name in upper case. An entry that was never assigned is undefined. */
export type Namelist = Map<string, (string | undefined)[]>;

const MOST_VALUES = 100_000;
/** `key =` or `key(3) =`, else a value, else a character that is neither. Commas and blanks only separate. */
const TOKEN = /([a-z]\w{0,62})\s*(?:\(\s*(\d+)\s*\)\s*)?=|('[^']*'|"[^"]*"|[^\s,;='"]+)|[^\s,;]/gi;

/** Adds Fortran assignments such as `A = 1, 3*0  B(2) = T` to `namelist`. As in Fortran, the last one holds. */
export function readAssignments(text: string, namelist: Namelist, warn: Warn): Namelist {
  let target: { key: string; values: (string | undefined)[]; next: number } | undefined;
  const replaced = new Set<string>();
  for (const [token, name, index = "1", item] of text.matchAll(TOKEN)) {
    if (name && Number(index) > 0) {
      const key = name.toUpperCase();
      target = { key, values: namelist.get(key) ?? [], next: Number(index) - 1 };
      namelist.set(key, target.values);
      continue;
    }
    if (!target || !item) throw new InputError(`expected key = value, got ${quoted(token)}`);
    const [, repeats = "1", value = item] = /^(\d+)\*(.+)$/.exec(item) ?? [];
    const end = target.next + Number(repeats);
    if (end > MOST_VALUES) throw new InputError(`${target.key} has more than ${MOST_VALUES} values`);
    for (; target.next < end; target.next++) {
      if ((target.values[target.next] ?? value) !== value) replaced.add(target.key);
      target.values[target.next] = value;
    }
  }
  for (const key of replaced) warn({ code: "key-given-twice", key });
  return namelist;
}

/** The values of `key`, which must be exactly `count`, or undefined without the key. */
export function valuesOf(namelist: Namelist, key: string, count: number): string[] | undefined {
  const all = namelist.get(key);
  const given = all?.filter((value) => value !== undefined);
  if (all && (all.length !== count || given?.length !== count))
    throw new InputError(`expected ${count} value${count === 1 ? "" : "s"} for ${key}, got ${quoted(all.join(", "))}`);
  return given;
}
