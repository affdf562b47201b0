// Text in place of a block: `hamiltonian: h2.fcidump`, `excitation: Z0`, `state: "0101"`.
import { choiceNamed } from "./spellings.js";
import { choicesOf, fieldsOf, type Schema } from "./structure.js";

const FILE = /^[^*^\n]*\.[a-z]\w+$|^[^[\]()*^\n]*(?<![+ ]h)\.[a-z]$|^[\w./\\-]*fcidump[\w.-]*$/i;
const BITS = /^\|?([01]+)[>⟩]?$/;
/** Not a Pauli label. */
const WORD = /^(?![IXYZ]+$)[A-Za-z][A-Za-z-]+$/;

/** The block that the text stands for, told by the keys that the `branches` have. */
export function blockFor(written: string, branches: readonly Schema[]): Record<string, unknown> | undefined {
  const text = written.trim();
  const fields = branches.flatMap(fieldsOf);
  const has = (name: string) => fields.some(([key]) => key === name);
  // Without a space after its colon, a key is text to YAML. As a key again, it gets that advice.
  const [unspaced, key] = /^(\w+) ?[:=] ?[\w.-]*/.exec(text) ?? [];
  if (unspaced && has(key)) return { [unspaced]: null };
  if (has("bits") && BITS.test(text)) return { bits: BITS.exec(text)?.[1] };
  if (has("circuit") && FILE.test(text)) return { circuit: text };
  const tag = ["model", "operator"].find(has);
  if (!tag || !has("terms")) return undefined;
  const names = fields.flatMap(([key, schema]) => (key === tag ? choicesOf(schema) : []));
  const [, stem, sign] = /^(.*?)([-+]?)$/s.exec(text) ?? [];
  const name = choiceNamed(stem, names);
  if (name) return { [tag]: name, ...(sign && { direction: sign }) };
  if (has("file") && FILE.test(text)) return { file: text };
  return WORD.test(text) ? { [tag]: text } : { terms: written };
}
