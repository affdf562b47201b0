// Operators that are read from text, and models that are built in.
import { quoted } from "../../support/words.js";

export const OPERATOR_WARNINGS = {
  "anti-hermitian-part-removed": ({ removed }: { removed: number }) =>
    `removed an anti-Hermitian part of norm at most ${removed.toPrecision(2)} as rounding error`,
  "qubit-order-assumed": () =>
    "took qubit 0 to be the rightmost letter of a label, as Qiskit does; set qubitOrder to confirm or change that",
  "tequila-rounds": () => "tequila prints four decimals; print(H.to_openfermion()) keeps all of them",
  "trailing-constant": () => "took the last number for a constant term; is the text cut short?",
  "bare-constant": () =>
    "took a number with no operator for a constant term; a coefficient that is a sum needs brackets",
  "no-electron-number": () =>
    "the file gives no number of electrons in the Jordan-Wigner encoding, so all sectors are searched",
  "periodic-axis-of-two": ({ bonds }: { bonds: number }) =>
    bonds === 1
      ? "a periodic axis of length 2 has one bond between its two sites, as an open one has; HPhi and ffsim count that bond twice"
      : "on a periodic axis of length 2 a nucleon hops both ways round, so with −2t; programs that count that bond once have −t",
  "periodic-axis-of-one": () =>
    "a periodic axis of length 1 adds nothing to the Hamiltonian; programs that join a site to itself there have other energies",
  "unit-is-a-label": ({ unit, label, factor }: { unit: string; label: string; factor?: number }) =>
    `hamiltonian.energyUnit is only a label, and nothing was converted: all energies, those of the study too, are in ${unit}, though labelled ${label}${factor ? ` (1 ${unit} = ${Number(factor.toPrecision(10))} ${label})` : ""}`,
  "cirq-rounds": () => "Cirq prints three decimals, and leaves out smaller terms; format(H, '.17g') keeps all of them",
  "qiskit-rounds": () => "a SparsePauliOp prints eight decimals; op.to_list() keeps all of them",
  "triqs-rounds": () => "TRIQS prints six digits; a loop over the operator's terms has all of them",
  "labels-numbered": ({ labels }: { labels: readonly string[] }) =>
    `the modes are numbered from 0 in the order of their labels: ${labels
      .slice(0, 24)
      .map((label) => `(${label})`)
      .join(", ")}${labels.length > 24 ? ", …" : ""}`,
  "quspin-pauli-assumed": () =>
    "took x, y and z for Pauli matrices, as QuSpin does by default; a line such as spin_basis_1d(4, pauli=False) above the list makes them spins",
  "hphi-dynamics-unused": ({ keys }: { keys: readonly string[] }) =>
    `only the Hamiltonian and its sector are taken from HPhi's input, and not ${keys.join(", ")}; use the study's \`excitation\` and \`target\``,
  "cudaq-rounds": () => "CUDA-Q prints six digits; each term's evaluate_coefficient() has all of them",
  "conjugate-reach-assumed": ({ terms }: { terms: number }) =>
    `took h.c. to cover the ${terms} terms before it; brackets limit its reach`,
  "divisor-assumed": ({ text, below }: { text: string; below: boolean }) =>
    `took ${quoted(text)} to stand ${below ? "below" : "above"} the / before it; use brackets`,
  "complex-coefficient-assumed": ({ text }: { text: string }) =>
    `took ${quoted(text)} for one complex coefficient; brackets confirm that`,
};
