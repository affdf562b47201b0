// Rewrites a document as people type it into the one spelling that its schema takes.
import { z } from "zod";
import { textOfListedTerms } from "../../formats/operators/listed-terms.js";
import { folded, isRecord } from "../../formats/text/document.js";
import { leastBy, sum } from "../../support/numbers.js";
import { blockFor } from "./shorthands.js";
import { choiceNamed, numberIn, truthIn } from "./spellings.js";
import { accepts, branchesOf, choicesOf, fieldsOf, isMapping, type Schema } from "./structure.js";

type Path = readonly (string | number)[];

/** Reads the text where a number is expected. */
export type NumberReader = (text: string, path: Path) => number | undefined;

/**
 * What the schema takes is returned as it is, so no valid document changes its meaning or its hash. What cannot be
 * mended is left too, for `validate` to name.
 */
export function normalised(schema: Schema, value: unknown, readNumber: NumberReader = numberIn): unknown {
  function mend(node: Schema, given: unknown, path: Path): unknown {
    if (accepts(node, given)) return given;
    if (path.at(-1) === "terms" && typeof given === "object") return textOfListedTerms(given) ?? given;
    const branches = branchesOf(node);
    // Several terms as an excitation could be one sum or a curve each.
    const isSum = path.join() === "hamiltonian" || (Array.isArray(given) && given.length === 1);
    const terms = isSum && hasKey(branches, "terms") && textOfListedTerms(given);
    if (terms && /[IXYZ]\d|[XYZ]\b|\^/.test(terms) && !namesKeyOf(branches, given)) return { terms };
    if (isRecord(given)) {
      const mappings = branches.filter(isMapping);
      if (mappings.length === 0) return given;
      return mendMapping(
        leastBy(mappings, (branch) => misfit(branch, given)),
        given,
        path,
      );
    }
    if (Array.isArray(given)) {
      const lists = branches.flatMap((branch) => {
        if (branch instanceof z.ZodArray) return [given.map((item, k) => mend(branch.element, item, [...path, k]))];
        if (!(branch instanceof z.ZodTuple)) return [];
        return [given.map((item, k) => mend(branch.def.items[k] ?? z.unknown(), item, [...path, k]))];
      });
      return lists.find((list) => accepts(node, list)) ?? lists[0] ?? given;
    }
    if (typeof given !== "string" && typeof given !== "number") return given;
    const text = String(given).trim();
    const choice = choiceNamed(text, choicesOf(node));
    if (choice !== undefined) return choice;
    const isNumeric = (branch: Schema) =>
      branch instanceof z.ZodNumber || choicesOf(branch).some((each) => typeof each === "number");
    const number = typeof given === "string" && branches.some(isNumeric) ? readNumber(text, path) : undefined;
    if (number !== undefined) return number;
    const block = blockFor(String(given), branches);
    if (block) return mend(node, block, path);
    const items = itemsIn(text, branches);
    if (items) return mend(node, items, path);
    const asText = branches.every((branch) => branch instanceof z.ZodString) ? String(given) : undefined;
    return [truthIn(text), asText].find((each) => each !== undefined && accepts(node, each)) ?? given;
  }

  function mendMapping(branch: Schema, given: Record<string, unknown>, path: Path): unknown {
    const keys = Object.keys(given);
    return Object.fromEntries(
      keys.flatMap((written) => {
        const [key, field] = fieldNamed(branch, written) ?? [written, undefined];
        // Of two spellings of one key, the second stays unknown.
        if (!field || (key !== written && keys.some((other) => other !== written && folded(other) === folded(key))))
          return [[written, given[written]]];
        if (isLeftEmpty(field, given[written])) return [];
        return [[key, mend(field, given[written], [...path, key])]];
      }),
    );
  }

  return mend(schema, value, []);
}

const hasKey = (branches: readonly Schema[], key: string) =>
  branches.some((branch) => branch instanceof z.ZodObject && fieldNamed(branch, key));
const namesKeyOf = (branches: readonly Schema[], given: unknown) =>
  isRecord(given) && Object.keys(given).some((key) => hasKey(branches, key));

function fieldNamed(branch: Schema, written: string): [string, Schema] | undefined {
  const fields = fieldsOf(branch);
  if (branch instanceof z.ZodRecord && fields.length === 0) return [written, branch.valueType];
  const alike = fields.filter(([key]) => folded(key) === folded(written));
  return alike.length === 1 ? alike[0] : alike.find(([key]) => key === written);
}

/** How far a mapping is from one branch of a union. The wrong `model` or `operator` outweighs any keys. */
function misfit(branch: Schema, given: Record<string, unknown>): number {
  const found = Object.entries(given).map(([key, value]) => ({ field: fieldNamed(branch, key), value }));
  const missing = fieldsOf(branch).filter(
    ([key, field]) => field._zod.optin !== "optional" && !found.some((each) => each.field?.[0] === key),
  );
  const faults = found.map(({ field, value }) => {
    if (!field) return 2;
    const isTag = field[1] instanceof z.ZodLiteral && typeof value === "string";
    return isTag && choiceNamed(value, choicesOf(field[1])) === undefined ? 1000 : 0;
  });
  return sum(faults) + missing.length;
}

/** An optional block, list or text with nothing in it, or with `none`. A number that is left out is still a fault. */
function isLeftEmpty(field: Schema, value: unknown): boolean {
  const isEmpty =
    value === null ||
    value === false ||
    (isRecord(value) && Object.keys(value).length === 0) ||
    (typeof value === "string" && /^(?:none|no|off)$/i.test(value)) ||
    (Array.isArray(value) && /^none$/i.test(value.join()));
  if (!isEmpty || !accepts(field, undefined) || accepts(field, value)) return false;
  const branches = branchesOf(field);
  if (value === null && branches.every((branch) => branch instanceof z.ZodString)) return true;
  if (branches.some((branch) => branch instanceof z.ZodNumber || branch instanceof z.ZodBoolean)) return false;
  return branches.some((branch) => isMapping(branch) || branch instanceof z.ZodArray);
}

/** A list of names without its brackets, or a shape such as 2x3. */
function itemsIn(text: string, branches: readonly Schema[]): unknown[] | undefined {
  const element = branches.find((branch) => branch instanceof z.ZodArray)?.element;
  if (!element) return undefined;
  if (/^[1-9]\d*(?: ?[x×] ?\d+)+$/.test(text)) return text.split(/[x×]/).map(Number);
  return branchesOf(element).every((branch) => branch instanceof z.ZodEnum) ? text.split(",") : undefined;
}
