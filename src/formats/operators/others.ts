// Text files that hold no operator or matrix that is read, each with what to do about it.
import { InputError } from "../../support/errors.js";

const TO_FCIDUMP = "compute the integrals and save them as a FCIDUMP, as with pyscf.tools.fcidump.from_scf";

const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^version https:\/\/git-lfs/, "a Git LFS pointer; fetch the file itself with git lfs pull"],
  [/^\s*<(?:!doctype html|html)/i, "a web page; download the raw file"],
  [/"nbformat"|^\s*\{\s*"cells"\s*:/, "a Jupyter notebook, which is never run; print the operator into a text file"],
  [/^OPENQASM/m, "an OpenQASM circuit, which can be only a `state`"],
  [/^\s*\d+ *\n.*\n *[A-Z][a-z]?(?:[ \t]+-?\d+\.\d*){3} *\n/, `a molecule's geometry; ${TO_FCIDUMP}`],
  [/\[Molden Format\]|^Number of atoms +I /im, `a file of orbitals without their integrals; ${TO_FCIDUMP}`],
  [/^ *(?:ModPara|LocSpin|CalcMod) +\S+\.def/im, "a list of HPhi's expert mode; only its standard input is read"],
  [/"cirq_type"/, "Cirq's JSON; load it with cirq.read_json, and save format(H, '.17g')"],
  [/"string"\s*:\s*\[/, "pytket's JSON; load it with QubitPauliOperator.from_list, and print that"],
  [/^\{"[^"\n]*":\{"0":|^\{"columns":\[/, "pandas' JSON; save the table with DataFrame.to_csv"],
  [/^<[\w ]*sparse (?:matrix|array).*\n[^>]*>\s*$/, "only a sparse matrix's summary; use scipy.sparse.save_npz"],
];

/** If the text is refused and is of one of these kinds, the refusal says so in place of its own message. */
export function namingUnread<T>(text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const start = text.slice(0, 4096);
    const kind = KINDS.find(([pattern]) => pattern.test(start))?.[1];
    throw kind ? new InputError(`this is ${kind}`) : error;
  }
}
