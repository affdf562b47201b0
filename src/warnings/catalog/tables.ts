// Text, tables and matrices.
import { quoted } from "../../support/words.js";

export const TABLE_WARNINGS = {
  "header-assumed": ({ above, passed }: { above: readonly string[]; passed: readonly string[] }) =>
    `took ${quoted(above.join(" "))} for a header, and found no numbers under ${passed.slice(0, 6).map(quoted).join(", ")}`,
  "key-given-twice": ({ key }: { key: string }) => `${key} is given twice with different values, and the later holds`,
  "index-column-skipped": () =>
    "passed over the index column, which does not count the rows from 0; are some left out?",
  "pandas-rounds": () => "pandas prints six decimals; DataFrame.to_csv keeps all of them",
  "potential-columns-assumed": ({ labels, names }: { labels: string; names: readonly string[] }) =>
    `the header's ${labels} name no elements of the matrix, so they were taken as ${names.join(", ")}`,
  "radius-unit-kept": ({ unit }: { unit: string }) =>
    `the header has r in ${unit}, which was not converted: hamiltonian.kinetic must be an energy times ${unit}²`,
  "remarked-unit-unused": ({ remarked }: { remarked: string }) =>
    `the text above the table mentions ${remarked}, but as no column's unit, so nothing was converted from it; a header such as "V (${remarked})" would be`,
  "energy-unit-assumed": ({ own }: { own: string }) =>
    `the header has V in ${own} and the study has no hamiltonian.energyUnit, so all its energies were taken to be in ${own}`,
  "column-numbers-skipped": () => "took the first row for the numbers that pandas gives to columns",
  "row-numbers-skipped": () => "took the first column for the numbers that pandas gives to rows",
  "numpy-rounds": () => "NumPy prints eight decimals; numpy.save keeps all of them",
  "matrix-shape-assumed": ({ size }: { size: number }) =>
    `the print has no shape, so the matrix is taken to end with its last entry, at ${size} × ${size}`,
  "title-skipped": ({ text }: { text: string }) => `took ${quoted(text.trim())} for a title, and passed over it`,
};
