// Shell-model interactions and operators.
import { quoted } from "../../support/words.js";

export const NUCLEAR_WARNINGS = {
  "snt-fields-unused": ({ line, method, spare }: { line: number; method: number; spare: readonly number[] }) =>
    `line ${line}: method ${method} does not use ${spare.join(" ")}`,
  "element-repeated": ({ line, earlier, count }: { line: number; earlier: number; count: number }) =>
    `line ${line} replaces the element of line ${earlier} by another value${count > 1 ? ` (${count} such lines in all)` : ""}`,
  "zero-body-term-unused": ({ written }: { written: string }) => `the zero-body term, ${written}, is not added`,
  "namelist-in-comment": ({ line, text }: { line: number; text: string }) =>
    `line ${line} is a comment, as in KSHELL, since it does not start with !namelist: ${quoted(text.trim())}`,
  "namelist-key-unused": ({ key, consequence }: { key: string; consequence: string | undefined }) =>
    `!namelist ${key.toLowerCase()} is not used: ${consequence ?? "results can differ from KSHELL's"}`,
  "hermitian-assumed": () =>
    "no element tells whether the operator is Hermitian or anti-Hermitian, and it is taken as Hermitian",
  "reduced-assumed": () =>
    "the elements of this operator of rank 0 are taken as reduced; `reduced` beside `file` says whether they are",
  "transpose-missing": () =>
    "a one-body element is listed without its transpose, which is taken as 0; is the file cut short?",
  "both-directions-added": () =>
    "the operator changes the charge both ways, so the two responses are added; `direction` chooses one",
  "mass-scaling-assumed": ({ reference, power }: { reference: number; power: number }) =>
    `scaled the two-body elements by (${reference}/A)^${power}, though their count has no minus sign`,
  "int-columns-unused": ({ values }: { values: number }) =>
    `each row has ${values} values after J and T; the first is the element, as NuShellX reads it, and the others are not used`,
  "orbits-trailer-skipped": ({ line }: { line: number }) =>
    `all from line ${line} on follows the orbits, and is skipped, as NuShellX and BIGSTICK skip it`,
  "no-mass-scaling": () => "the file gives no mass scaling, so its two-body elements are used as written",
  "nodes-counted-from-one": ({
    orbit,
    shell,
    count,
    protons,
    expected,
  }: {
    orbit: string;
    shell: number;
    count: number;
    protons: boolean;
    expected: number;
  }) =>
    `the orbits' n seems to count from 1, and is read as the number of nodes, from 0: the lowest orbit, ${orbit}, ` +
    `has 2n + l = ${shell}, and a core of ${count} ${protons ? "protons" : "neutrons"} ends near ${expected}. ` +
    "If so, E1, E2 and E3 strengths and `lawson` are wrong until each n is lowered by 1",
  "one-body-part-only": () => "this is the operator's one-body part; `twoBody` beside `file` adds its _2b.op",
  "two-body-part-only": () =>
    "this is the operator's two-body part; for the whole, name its _1b.op as `file`, and this as `twoBody`",
  "lawson-unused": ({ lawson }: { lawson: number }) =>
    `!namelist beta_cm is not used, so energies can differ from KSHELL's; hamiltonian.lawson: ${lawson} adds that term against spurious excitations of the centre of mass`,
  "spurious-centre-of-mass": ({ shells }: { shells: readonly number[] }) =>
    `the valence space spans the major shells 2n + l = ${shells.join(", ")}, so levels ` +
    "and strengths can hold spurious excitations of the centre of mass; hamiltonian.lawson: 10 pushes them up",
};
