import type { ErrorCode } from "yaml";

const QUOTE = "put the value in quotes, as in terms: '[X0] + 2 [Z1]'";
const ALIGN = "start the keys of one block in the same column, each with a colon and a space after it";

const BY_CODE: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "indent with spaces",
  DUPLICATE_KEY: "give each key once, with all that belongs to it in one block",
  BAD_DQ_ESCAPE: "write a path with / or in single quotes",
  MULTIPLE_DOCS: "a file holds one document, so remove the line with ---",
  BLOCK_AS_IMPLICIT_KEY: `if the value has a colon in it, put it in quotes; otherwise ${ALIGN}`,
  MULTILINE_IMPLICIT_KEY: ALIGN,
  BAD_INDENT: ALIGN,
  BAD_SCALAR_START: QUOTE,
  UNEXPECTED_TOKEN: QUOTE,
};

/** What mends the fault that YAML reports on this line. */
export function remedyFor(code: ErrorCode, message: string, line: string): string | undefined {
  if (/^ *\t/.test(line)) return BY_CODE.TAB_AS_INDENT;
  if (/^\s*\w+(?: ?=|:\S)/.test(line) && code !== "DUPLICATE_KEY") return "write key: value, with a colon and a space";
  if (/closing .?quote/.test(message)) return "close the quotes";
  if (/end with a [\]}]/.test(message)) return "close the bracket that was opened on this line or above it";
  if (/terms: *[^\s'"]/.test(line) && code !== "DUPLICATE_KEY") return QUOTE;
  if (/\d\] ?\p{L}+\s*$/u.test(line)) return "write the unit after each number, as in [0 MeV, 20 MeV]";
  if (code === "MISSING_CHAR" || code === "BLOCK_IN_FLOW")
    return /flow|,/.test(message) ? "put a comma between entries, and quotes around text with brackets" : ALIGN;
  return BY_CODE[code];
}
