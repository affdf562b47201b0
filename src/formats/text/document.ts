import { type Document, isPair, isScalar, parseDocument, visit, YAMLParseError } from "yaml";
import { InputError, UnreadableError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { errorValueAt, errorValueNote, faultAt, firstOfLines, isTitle, lineAt } from "./text.js";
import { remedyFor } from "./yaml-remedies.js";

const MOST_NESTING = 64;

/** As a number, the state 0101 would lose a bit, and the title 1.10 a digit. */
export const takesDigitsAsText = (key: string): boolean => /(?:^|\.)(?:state|bits|title)$/i.test(key);

/** YAML or JSON. One title line may stand above it, and is named in a warning. */
export function readDocument(text: string, warn: Warn = () => {}): unknown {
  const first = firstOfLines(text);
  const titled = isTitle(first) && !/^[-#%]|:(?:\s|$)/.test(first) && /[:{]/.test(text.replace(first, ""));
  const body = titled ? text.replace(first, "") : text;
  if (titled) warn({ code: "title-skipped", text: first });
  if (/^\s*[[{]/.test(body)) {
    // Results and calibrations are large, and the JSON parser is a hundred times faster.
    const parsed = tryJson(body);
    if (parsed !== undefined && (body.length > 100_000 || body.includes("\t"))) {
      checked(parsed, 0);
      refuseRepeatedKeys(body);
      return parsed;
    }
  }
  try {
    // As a number, the key 01 would lose a bit. The library's search for equal keys takes quadratic time.
    const document = parseDocument(body, { merge: true, prettyErrors: false, stringKeys: true, uniqueKeys: false });
    const fault = document.errors[0] ?? findRepeatedKey(document) ?? document.warnings[0];
    if (fault) {
      const line = lineAt(body, fault.pos[0]);
      const remedy = remedyFor(fault.code, fault.message, body.split("\n", line)[line - 1].slice(0, 1000));
      const cause = fault.message.replace(/; please use YAML.*/, "").slice(0, 200);
      throw new InputError(`${cause} at line ${line}${remedy ? `; ${remedy}` : ""}`);
    }
    visit(document, {
      Scalar(place, node, above) {
        const { value, range } = node;
        const key = typeof value === "number" && above.findLast(isPair)?.key;
        // JSON, whose keys are quoted, keeps its numbers.
        if (isScalar(key) && key.type === "PLAIN" && takesDigitsAsText(String(key.value))) node.value = node.source;
        // Between braces, YAML joins a stray line to the key below it.
        if (place === "key" && range && body.slice(range[0], range[1]).includes("\n"))
          throw faultAt(lineAt(body, range[0]), `expected a key on one line, got ${quoted(String(value))}`);
        // To YAML an error value is a comment, which would leave its key unset.
        const at = value === null && range ? range[0] + body.slice(range[0], range[2]).search(/\S|$/) : -1;
        const failed = at >= 0 && errorValueAt(body, at);
        if (failed) throw faultAt(lineAt(body, at), errorValueNote(failed));
      },
    });
    return checked(document.toJS({ maxAliasCount: LIMITS.yamlAliases }), 0);
  } catch (error) {
    const reason =
      error instanceof RangeError ? "it is nested too deeply" : error instanceof Error ? error.message : String(error);
    const remedy = reason.startsWith("Unresolved alias") ? "; put a value that starts with * in quotes" : "";
    throw new UnreadableError(`not valid YAML or JSON: ${reason}${remedy}`);
  }
}

function findRepeatedKey(document: Document): YAMLParseError | undefined {
  let fault: YAMLParseError | undefined;
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) {
          const at = key.range?.[0] ?? 0;
          const message = `keys must be unique, and ${quoted(String(key.value))} comes again`;
          fault = new YAMLParseError([at, at], "DUPLICATE_KEY", message);
          return visit.BREAK;
        }
        seen.add(key.value);
      }
      return undefined;
    },
  });
  return fault;
}

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** `JSON.parse` keeps only the last of equal keys. The text must be valid JSON. */
function refuseRepeatedKeys(json: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, index } of json.matchAll(/[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(?:\s*:)?/g)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (token !== key) {
      const name = key.includes("\\") ? JSON.parse(key) : key.slice(1, -1);
      if (open.at(-1)?.has(name))
        throw faultAt(lineAt(json, index), `keys must be unique, and ${quoted(name)} comes twice`);
      open.at(-1)?.add(name);
    }
  }
}

/** An alias can make a value contain itself. */
function checked(value: unknown, depth: number): unknown {
  if (depth > MOST_NESTING) throw new InputError(`it is nested more than ${MOST_NESTING} levels deep`);
  if (typeof value === "object" && value !== null) for (const inner of Object.values(value)) checked(inner, depth + 1);
  return value;
}

/** A key or a name without its case and its separators. */
export const folded = (name: string): string => name.toLowerCase().replace(/[-_\s\u2010-\u2014]/g, "");

/** What lies under these keys, where every step is a mapping. */
export const valueAt = (node: unknown, ...keys: string[]): unknown =>
  keys.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), node);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
