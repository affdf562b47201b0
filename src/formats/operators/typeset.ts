// Operators as they stand in papers, rewritten in the grammar's own spelling.

const INDEX = String.raw`(?:_?(\d+)|_\{(\d+)\}|\((\d+)\)|\[(\d+)\])`;
/** `σ^z_0`, `\sigma_{0}^{z}` or `σz0` */
const SIGMA = /(?:σ|\\?sigma)(?:[_^]?\{?([xyz])\}?_?\{?(\d+)\}?|_\{?(\d+)\}?\^\{?([xyz])\}?)/gi;
/** After a digit, the x of 2x3 may be a sign of multiplication. */
const PAULI = new RegExp(String.raw`(?:(?<![A-Za-z])([XYZ])|(?<![\w.])([xyz]))${INDEX}(?!\.)`, "g");
/** In `a0^+a1` the + could be the dagger or a sum, so that is none. */
const DAGGER = String.raw`(\^?(?:†|⁺|\\dagger|dag)|\^\{(?:†|\+|\\dagger)\}|\^\+(?![^\s_)])|\^(?![-+\d({]))?`;
const LADDER = new RegExp(`(?<![A-Za-z_])([acn])${DAGGER}${INDEX}${DAGGER}`, "g");

function withLadders(text: string): string {
  // Beside Paulis or brackets, a0 and c1 are coefficients that were given no value.
  if (/[XYZ]|(?<![acn†⁺])\[/.test(text)) return text;
  if (/^\s*\d+\^(?: +\d+\^?)*\s*$/.test(text)) return `[${text.trim()}]`;
  const factors = [...text.matchAll(LADDER)];
  const letters = new Set(factors.map(([, letter]) => letter));
  // Two letters are two species. Beside n, letters that never have a dagger are coefficients.
  if (letters.has("a") && letters.has("c")) return text;
  if (letters.has("n") && letters.size > 1 && !factors.some((factor) => factor[2] || factor[7])) return text;
  return text
    .replace(LADDER, (written, letter, before, ...rest) => {
      const [mode, after] = [rest.slice(0, 4).join(""), rest[4]];
      if (letter === "n") return before || after ? written : `[${mode}^ ${mode}]`;
      return before && after ? written : `[${mode}${before || after ? "^" : ""}]`;
    })
    .replace(/\] *\[/g, "] * [");
}

const withLabels = (text: string): string =>
  text.replace(/(?<=[IXYZ]) {0,8}(?:⊗|\\otimes) {0,8}(?=[IXYZ](?![\d_([₀-₉]))/g, "");

/** A ⊗ that joins no two letters into a label is a plain product, which is right only if the qubits are numbered. */
export const hasLooseTensorProduct = (text: string): boolean => /⊗|\\otimes/.test(withLabels(text));

export const inPlainSpelling = (text: string): string =>
  withLadders(
    withLabels(text)
      .replace(/[₀-₉]/g, (digit) => digit.normalize("NFKC"))
      .replace(/[·⋅×⊗]|\\(?:cdot|times|otimes)\b/g, "*")
      .replace(/\btensor\(([^(),]{1,60}), requires_grad=(?:True|False)\)/g, "($1)")
      .replace(SIGMA, (_, a = "", j = "", k = "", b = "") => `${(a + b).toUpperCase()}${j}${k}`)
      .replace(PAULI, (written, upper, lower, ...indices) =>
        upper && written.includes("(") ? written : (upper ?? lower.toUpperCase()) + indices.slice(0, 4).join(""),
      ),
  );
