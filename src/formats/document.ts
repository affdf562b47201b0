import { parseDocument } from "yaml";
import { InputError } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";
import { firstOfLines, isTitle, lineAt } from "./text.js";

const MOST_NESTING = 64;

/** YAML or JSON. One title line may stand above it. */
export function readDocument(text: string): unknown {
  const first = firstOfLines(text);
  const titled = isTitle(first) && !/^[-#%]|:(?:\s|$)/.test(first) && /[:{]/.test(text.replace(first, ""));
  const body = titled ? text.replace(first, "") : text;
  if (/^\s*[[{]/.test(body)) {
    // Results and calibrations are large, and the JSON parser is a hundred times faster.
    const parsed = tryJson(body);
    if (parsed !== undefined && (body.length > 100_000 || body.includes("\t"))) return checked(parsed, 0);
  }
  try {
    const document = parseDocument(body, { merge: true, prettyErrors: false });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) throw new InputError(`${fault.message} at line ${lineAt(body, fault.pos[0])}`);
    return checked(document.toJS({ maxAliasCount: LIMITS.yamlAliases }), 0);
  } catch (error) {
    const reason =
      error instanceof RangeError ? "it is nested too deeply" : error instanceof Error ? error.message : String(error);
    throw new InputError(`not valid YAML or JSON: ${reason}`);
  }
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** An alias can make a value contain itself. */
function checked(value: unknown, depth: number): unknown {
  if (depth > MOST_NESTING) throw new InputError(`it is nested more than ${MOST_NESTING} levels deep`);
  if (typeof value === "object" && value !== null) for (const inner of Object.values(value)) checked(inner, depth + 1);
  return value;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
