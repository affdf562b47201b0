// FCIDUMP files and active spaces.
import { quoted } from "../../support/words.js";

export const MOLECULE_WARNINGS = {
  "title-line-skipped": ({ line, text }: { line: number; text: string }) =>
    `line ${line} is skipped as a title: ${quoted(text.trim())}`,
  "fcidump-key-unknown": ({ key }: { key: string }) =>
    `the header key ${key} is not known, and is ignored; check that it changes no integral`,
  "isym-unused": ({ symmetry }: { symmetry: number }) =>
    `ISYM = ${symmetry} does not choose the sector: the ground state is the lowest of all spatial symmetries`,
  "frozen-unused": ({ orbitals }: { orbitals: number }) =>
    `FROZEN is not applied: all NORB = ${orbitals} orbitals are active, unless the study sets hamiltonian.frozen`,
  "imaginary-parts-dropped": ({ most }: { most: number }) =>
    `the imaginary parts are at most ${most.toPrecision(2)}, and are dropped as rounding`,
  "complex-two-body": ({ line }: { line: number }) =>
    `line ${line}: (ij|kl) differs from (ji|kl), so the orbitals are taken as complex`,
  "complex-one-body": () =>
    "the one-body integrals are complex, so the orbitals are taken as complex, and (ij|kl) does not stand for (ji|kl); if they are real, list both",
  "real-orbitals-assumed": ({ lz }: { lz: boolean }) =>
    lz
      ? "the FCIDUMP never lists both (ij|kl) and (ji|kl), so they are taken as equal where i and j have the same Lz"
      : "the complex FCIDUMP holds only real values, so its orbitals are taken as real",
  "orbitals-sorted-by-symmetry": () =>
    "ORBSYM shows the orbitals sorted by symmetry, so the first ones need not be the lowest; give `frozen` and `active` as lists",
  "spin-orbitals-found": () =>
    "IUHF is set without Molpro's blocks, so the indices are taken as spin orbitals, up and down in turn, which every integral fits",
  "integral-order-found": ({ name, order }: { name: string; order: string }) =>
    `by its symmetry, ${name}[p, q, r, s] is ${order} and not the chemists' (pq|rs); it is read so, over spatial orbitals and with no factor ½ in it`,
  "chemists-order-assumed": ({ name }: { name: string }) =>
    `${name} has only the symmetry of complex orbitals, and is taken in chemists' order, (pq|rs)`,
  "arrays-unused": ({ names }: { names: readonly string[] }) =>
    `these arrays are not used: ${quoted(names.join(", "))}; the orbitals are taken as orthonormal`,
  "no-core-array": () => "there is no array ecore, so the core energy is taken as 0",
  "no-electron-array": () =>
    "the file gives no number of electrons, so all sectors are searched; set hamiltonian.particles, or save nelec",
  "second-core-energy": ({ line }: { line: number }) => `line ${line}: a second core energy is added to the first`,
  "no-core-energy": () =>
    "the FCIDUMP has no core energy (indices 0 0 0 0), so it is taken as 0; is the file cut short?",
  "integrals-evened": ({ uneven }: { uneven: number }) =>
    `integrals that symmetry makes equal differ by up to ${uneven.toPrecision(2)}, and are evened out`,
  "deep-hole": ({ holes }: { holes: readonly number[] }) =>
    `orbital ${holes[0]} is left empty, though its one-body energy is below that of a frozen orbital or of all active ones; orbitals are numbered from 0, in the file's order`,
  "frozen-mean-missing": () =>
    "the matrix is for the active orbitals, so the elastic line lacks the frozen electrons' share of the mean",
  "transitions-left-out": ({ share }: { share: number }) =>
    `transitions out of frozen orbitals or into dropped ones are left out, and sum rules fall short; they hold ${Number((100 * share).toPrecision(2))}% of the transitions' Σ|element|²`,
  "one-matrix-for-both-spins": () =>
    "the orbitals are unrestricted, and one matrix is used for both spins; give {up: ..., down: ...}",
};
