import type { z } from "zod";
import { InputError } from "../../support/errors.js";
import { leastBy, sum } from "../../support/numbers.js";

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
function flatten(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [issue];
  const branches = issue.errors.filter((issues) => !issues.some(isWrongKind));
  if (branches.length === 0) return [issue];
  const distance = (issues: Issue[]) =>
    sum(issues.map((each) => (each.code === "unrecognized_keys" ? 2 * each.keys.length : isMissing(each) ? 3 : 1)));
  return leastBy(branches, distance).flatMap((inner) => flatten({ ...inner, path: [...issue.path, ...inner.path] }));
}

const shown = (value: unknown) =>
  typeof value === "number" ? String(value) : (JSON.stringify(value)?.slice(0, 60) ?? "nothing");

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

/** Passed to zod, which knows the keys that the failing mapping allows. */
function unknownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const { shape, keyType } = (issue.inst?._zod.def ?? {}) as { shape?: object; keyType?: { options?: string[] } };
  const allowed = keyType?.options ?? Object.keys(shape ?? {}).filter((key) => key !== "$schema");
  const key = issue.keys[0].slice(0, 60);
  if (/^\d+$/.test(key))
    return `unknown key "${key}"; inside braces a decimal comma separates entries, so write numbers with a point`;
  const distance = (other: string) => editDistance(key.toLowerCase(), other.toLowerCase());
  const closest = leastBy(allowed, distance);
  return `unknown key "${key}"; ${closest && distance(closest) <= Math.min(2, key.length / 2) ? `did you mean "${closest}"?` : `the keys here are ${allowed.join(", ")}`}`;
}

/** The value, or an InputError that names each faulty key, what was expected there and what came. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, prefix: readonly string[] = []): T {
  const { data, error } = schema.safeParse(value, { reportInput: true, error: unknownKeys });
  if (!error) return data;
  const issues = error.issues.slice(0, 50).flatMap(flatten);
  const unknown = issues.filter(({ code }) => code === "unrecognized_keys");
  const messages = [...unknown, ...issues.filter((issue) => !unknown.includes(issue))].slice(0, 4).map((issue) => {
    const place = [...prefix, ...issue.path]
      .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
      .join("")
      .slice(1);
    const input = "discriminator" in issue ? Object(issue.input)[String(issue.discriminator)] : issue.input;
    const cause = issue.code === "unrecognized_keys" ? issue.message : `${expectation(issue)}, got ${shown(input)}`;
    return place ? `${place}: ${cause}` : cause;
  });
  throw new (unknown.length > 0 ? UnknownKeyError : InputError)(messages.join("\n  "));
}
