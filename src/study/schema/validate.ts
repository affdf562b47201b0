import type { z } from "zod";
import { folded } from "../../formats/text/document.js";
import { InputError } from "../../support/errors.js";
import { leastBy, sum } from "../../support/numbers.js";
import { adviceOn, adviceOnValue } from "./advice.js";
import { keyPathsOf } from "./structure.js";

type Issue = z.core.$ZodIssue;

/** A sweep refuses this before anything runs, where other faults only fail their point. */
export class UnknownKeyError extends InputError {}

const isMissing = (issue: Issue) =>
  issue.input === undefined ||
  (issue.code === "invalid_union" &&
    "discriminator" in issue &&
    !Object.hasOwn(Object(issue.input), String(issue.discriminator)));
const isWrongKind = (issue: Issue) =>
  issue.path.length === 0 && (issue.code === "invalid_type" || issue.code === "invalid_value");

/** Zod reports every branch of a union; the one that the user meant is the one that comes closest. */
function flatten(issue: Issue, known: ReadonlySet<string>): Issue[] {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [issue];
  const branches = issue.errors.filter((issues) => !issues.some(isWrongKind));
  if (branches.length === 0) return [issue];
  // Without its `model`, a branch reports nothing of the other keys.
  const strays = ({ input }: Issue) => Object.keys(Object(input)).filter((key) => !known.has(key)).length;
  const cost = (each: Issue) =>
    each.code === "unrecognized_keys" ? 2 * each.keys.length : isMissing(each) ? 3 + 3 * strays(each) : 1;
  const distance = (issues: Issue[]) => sum(issues.map(cost));
  return leastBy(branches, distance).flatMap((inner) =>
    flatten({ ...inner, path: [...issue.path, ...inner.path] }, known),
  );
}

/** For a message. A program's values may hold what JSON cannot: bigints, functions and circles. */
export function shown(value: unknown): string {
  if (typeof value === "number") return String(value);
  if (typeof value === "function") return "a function";
  try {
    return (
      JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : part))?.slice(0, 60) ?? "nothing"
    );
  } catch {
    return "an object that holds itself";
  }
}

const KINDS: Record<string, string> = {
  int: "a whole number",
  number: "a finite number",
  object: "a mapping of keys",
  array: "a list",
  tuple: "a list",
  string: "text",
  boolean: "true or false",
};

function expectation(issue: Issue): string {
  if (issue.message.startsWith("expected") || issue.message.startsWith("the ")) return issue.message;
  const bare = (each: Issue) => expectation(each).replace("expected ", "");
  if (issue.code === "invalid_type") return `expected ${KINDS[issue.expected] ?? issue.expected}`;
  if (issue.code === "invalid_value") return `expected ${issue.values.join(" or ")}`;
  if (issue.code === "invalid_union" && issue.errors.length > 0)
    return `expected ${[...new Set(issue.errors.map(([first]) => bare(first)))].join(" or ")}`;
  return issue.message
    .replace(/^.*?[Ee]xpected/, "expected")
    .replace("number to be", "a number")
    .replaceAll("'", "");
}

/** Passed to zod, which knows the keys that the failing mapping allows. They travel in the issue's message. */
function allowedKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const { shape, keyType } = (issue.inst?._zod.def ?? {}) as { shape?: object; keyType?: { options?: string[] } };
  return (keyType?.options ?? Object.keys(shape ?? {}).filter((key) => key !== "$schema")).join();
}

function unknownKeys(issue: z.core.$ZodIssueUnrecognizedKeys, everywhere: readonly string[][]): string {
  const allowed = issue.message.split(",");
  const place = issue.path.filter((part) => typeof part === "string");
  const notes = issue.keys.slice(0, 3).map((written) => {
    const key = written.slice(0, 60);
    const twin = Object.keys(Object(issue.input)).find((other) => other !== written && folded(other) === folded(key));
    const advice = twin ? `it is "${twin}" again` : adviceOn(key, place, allowed, everywhere);
    return `unknown key "${key}"; ${advice}`;
  });
  // The list of keys is given once.
  return notes.filter((note, k) => k === 0 || !note.includes("the keys here")).join("\n  ");
}

function wrongValue(issue: Issue, everywhere: readonly string[][]): string {
  const input = "discriminator" in issue ? Object(issue.input)[String(issue.discriminator)] : issue.input;
  const inside = everywhere.filter((path) => path.slice(0, -1).join() === issue.path.join());
  const advice = adviceOnValue(input, expectation(issue), [...new Set(inside.map((path) => path[path.length - 1]))]);
  return `${expectation(issue)}, got ${shown(input)}${advice ? `; ${advice}` : ""}`;
}

/** The value, or an InputError that names each faulty key, what was expected there and what came. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, prefix: readonly string[] = []): T {
  const { data, error } = schema.safeParse(value, { reportInput: true, error: allowedKeys });
  if (!error) return data;
  const everywhere = keyPathsOf(schema);
  const known = new Set(everywhere.flat());
  const issues = error.issues.slice(0, 50).flatMap((issue) => flatten(issue, known));
  const unknown = issues.filter(({ code }) => code === "unrecognized_keys");
  const messages = [...unknown, ...issues.filter((issue) => !unknown.includes(issue))].slice(0, 4).map((issue) => {
    const place = [...prefix, ...issue.path]
      .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
      .join("")
      .slice(1);
    const cause = issue.code === "unrecognized_keys" ? unknownKeys(issue, everywhere) : wrongValue(issue, everywhere);
    return place ? `${place}: ${cause}` : cause;
  });
  throw new (unknown.length > 0 ? UnknownKeyError : InputError)(messages.join("\n  "));
}
