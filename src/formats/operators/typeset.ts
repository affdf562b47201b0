// Operators as they stand in papers, rewritten in the grammar's own spelling.

const INDEX = String.raw`(?:_?(\d+)|_\{(\d+)\}|\((\d+)\)|\[(\d+)\])`;
/** `σ^z_0`, `\sigma_{0}^{z}` or `σz0` */
const SIGMA = /(?:σ|\\?sigma)(?:[_^]?\{?([xyz])\}?_?\{?(\d+)\}?|_\{?(\d+)\}?\^\{?([xyz])\}?)/gi;
/** After a digit, the x of 2x3 may be a sign of multiplication. */
const PAULI = new RegExp(String.raw`(?:(?<![A-Za-z])([XYZ])|(?<![\w.])([xyz]))${INDEX}(?!\.)`, "g");
const DAGGER = String.raw`(\^?(?:†|⁺|\\dagger|dag)|\^\{(?:†|\\dagger)\}|\^(?![\d({]))?`;
const LADDER = new RegExp(`(?<![A-Za-z_])([acn])${DAGGER}${INDEX}${DAGGER}`, "g");

function withLadders(text: string): string {
  // Beside Paulis or brackets, a0 and c1 are coefficients that were given no value.
  if (/[XYZ]|(?<![acn†⁺])\[/.test(text)) return text;
  if (/^\s*\d+\^(?: +\d+\^?)*\s*$/.test(text)) return `[${text.trim()}]`;
  return text
    .replace(LADDER, (written, letter, before, ...rest) => {
      const [mode, after] = [rest.slice(0, 4).join(""), rest[4]];
      if (letter === "n") return before || after ? written : `[${mode}^ ${mode}]`;
      return before && after ? written : `[${mode}${before || after ? "^" : ""}]`;
    })
    .replace(/\] *\[/g, "] * [");
}

export const inPlainSpelling = (text: string): string =>
  withLadders(
    text
      .replace(/[₀-₉]/g, (digit) => digit.normalize("NFKC"))
      .replace(/(?<=[IXYZ]) ?(?:⊗|\\otimes) ?(?=[IXYZ](?![\d_([]))/g, "")
      .replace(/[·⋅×⊗]|\\(?:cdot|times|otimes)\b/g, "*")
      .replace(/\btensor\(([^(),]{1,60}), requires_grad=(?:True|False)\)/g, "($1)")
      .replace(SIGMA, (_, a = "", j = "", k = "", b = "") => `${(a + b).toUpperCase()}${j}${k}`)
      .replace(PAULI, (written, upper, lower, ...indices) =>
        upper && written.includes("(") ? written : (upper ?? lower.toUpperCase()) + indices.slice(0, 4).join(""),
      ),
  );
