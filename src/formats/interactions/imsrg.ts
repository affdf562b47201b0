// Shell-model operators from IMSRG: a tensor in .op files or a .snt file, and a scalar in the form of an interaction.
import { type Nucleus, shellModel } from "../../models/shell/hamiltonian.js";
import { type Interaction, type Orbit, orbitName } from "../../models/shell/interaction.js";
import type { Operator } from "../../operators/algebra.js";
import { InputError, within } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { parseInteger, parseReal } from "../text/numbers.js";
import { decodeText } from "../text/text.js";
import { fieldsOf } from "./orbits.js";
import { openSnt, sectionOf } from "./snt.js";
import { TensorElements } from "./tensor-elements.js";

export const isImsrgOperator = (text: string): boolean => /^! *Rank_J *:|^\$ZeroBody:/m.test(text.slice(0, 4096));

/** Where each of the file's orbits stands among the Hamiltonian's. */
function placesOf(listed: readonly Orbit[], orbits: readonly Orbit[]): number[] {
  const names = orbits.map(orbitName);
  const places = listed.map((orbit) => names.indexOf(orbitName(orbit)));
  if (places.includes(-1) || places.length !== orbits.length || new Set(places).size !== orbits.length)
    throw new InputError(`expected the Hamiltonian's orbits, each once: ${names.join(", ")}`);
  return places;
}

function noteZeroBody(text: string, warn: Warn): void {
  const written = /^! *Zero body term: *(\S+)/m.exec(text)?.[1];
  if (written && parseReal(written) !== 0) warn({ code: "zero-body-term-unused", written });
}

function characterOf(text: string) {
  if (/^\$ZeroBody:/m.test(text))
    throw new InputError(
      "this is IMSRG's own dump of an operator, over all orbits; save its valence part with WriteTensorTokyo, or a scalar's with WriteTokyo",
    );
  const [rank, charge, parity] = ["Rank_J", "Rank_T", "Parity"].map((key) =>
    parseInteger(new RegExp(`^! *${key} *:(.*)`, "m").exec(text)?.[1].trim() ?? "", key),
  );
  if (rank < 0 || Math.abs(parity) !== 1 || charge < 0 || charge > 2)
    throw new InputError("expected a Rank_J of 0 or more, a Rank_T of 0, 1 or 2, and a Parity of +1 or -1");
  return { rank, charge, odd: parity < 0 };
}

/** The `_1b.op` and `_2b.op` files of one operator, which may be read in either order. */
export class OpFiles {
  private first?: { readonly elements: TensorElements; readonly character: string };
  /** 1 for the one-body part, and 2 for the two-body part. */
  readonly parts = new Set<number>();

  constructor(private readonly orbits: readonly Orbit[]) {}

  read(input: Uint8Array | string, warn: Warn): TensorElements {
    const text = decodeText(input);
    if (!isImsrgOperator(text)) throw new InputError("expected one of IMSRG's .op files, whose comments state Rank_J");
    const character = characterOf(text);
    this.first ??= { elements: new TensorElements(this.orbits, character), character: JSON.stringify(character) };
    if (this.first.character !== JSON.stringify(character))
      throw new InputError("the one- and two-body files differ in Rank_J, Rank_T or Parity");
    const listed = [...text.matchAll(/^![ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]+(-?1)[ \t]*$/gm)].map(
      (match) => {
        const [index, n, l, twiceJ, twiceTz] = match.slice(1).map(Number);
        return { index, n, l, twiceJ, proton: twiceTz < 0 };
      },
    );
    const places = new Map(placesOf(listed, this.orbits).map((place, k) => [listed[k].index, place]));
    if (places.size < listed.length) throw new InputError("two orbits have the same index");
    const rows = fieldsOf(text, warn);
    const part = /^! *Two-body matrix elements/m.test(text) || rows[0]?.fields.length === 7 ? 2 : 1;
    if (this.parts.has(part)) throw new InputError(`both files hold the ${part === 1 ? "one" : "two"}-body part`);
    this.parts.add(part);
    const [width, columns] = part === 1 ? [3, "a b value"] : [7, "a b c d J J′ value"];
    const { elements } = this.first;
    for (const { number, fields } of rows)
      within(`line ${number}`, () => {
        if (fields.length !== width) throw new InputError(`expected ${columns}, got ${fields.length} columns`);
        elements.read(fields, places);
      });
    if (this.parts.size === 1) noteZeroBody(text, warn);
    return elements;
  }
}

/** By IMSRG's comment, or by a row `a b c d J J′ value` below a two-body method that has no seventh column. */
export const isTensorSnt = (text: string): boolean =>
  /^! *reduced matrix elements/m.test(text) ||
  /^[ \t]*\d+[ \t]+0(?:[ \t]+\S+)?[ \t]*\n(?:[ \t]*(?:[!#].*)?\n){0,20}[ \t]*(?:\d+[ \t]+){6}[-+\d.]/m.test(text);

/** What IMSRG's WriteTensorTokyo writes. */
export function readTensorSnt(input: Uint8Array | string, orbits: readonly Orbit[], warn: Warn): TensorElements {
  const text = decodeText(input);
  const { orbits: listed, take, finish } = openSnt(text, warn);
  const places = new Map(placesOf(listed, orbits).map((place, k) => [k + 1, place]));
  const elements = new TensorElements(orbits);
  const [, twoBody] = (
    [
      ["one-body", 3, "a b value"],
      ["two-body", 7, "a b c d J J′ value"],
    ] as const
  ).map(([part, width, columns]) => {
    const { count } = take(`the count of ${part} elements`, [1, 2, 3], (fields) => sectionOf(fields, { 0: 0 }));
    for (let k = 1; k <= count; k++)
      take(`${part} element ${k} of ${count} (${columns})`, [width], (fields) => elements.read(fields, places));
    return count;
  });
  finish(twoBody);
  noteZeroBody(text, warn);
  return elements;
}

/** A Hermitian scalar that was read from this text as an interaction, on the modes of the nucleus. */
export function scalarOperatorOf(
  { orbits, oneBody, twoBody }: Omit<Interaction, "core">,
  text: string,
  nucleus: Nucleus,
  warn: Warn,
): Operator {
  const places = placesOf(orbits, nucleus.orbits);
  noteZeroBody(text, warn);
  const moved = {
    orbits: nucleus.orbits,
    // With no valence nucleons, this is the mass that scales the elements.
    core: nucleus.nucleons,
    oneBody: oneBody.map(({ a, b, value }) => ({ a: places[a], b: places[b], value })),
    twoBody: twoBody.map((element) => ({ ...element, orbits: element.orbits.map((orbit) => places[orbit]) })),
  };
  return shellModel(moved, { protons: 0, neutrons: 0 }).system.operator();
}
