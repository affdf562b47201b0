// Moments, whether emulated or read from a device's counts and tables.
import { formatNumber } from "../../support/numbers.js";
import { quoted } from "../../support/words.js";

export const MEASURING_WARNINGS = {
  "met-at-every-noise-scale": ({ largest }: { largest: number }) =>
    `the target is met at every noise scale tried, up to ${largest}`,
  "missed-at-every-noise-scale": () =>
    "the target is missed at every noise scale; the noiseless curve must leave room for noise, so use more evolution.steps or shots",
  "device-noise": () =>
    "the band covers the method's errors and the shots, not the noise of the device that measured these moments",
  "moments-lost": ({ lost }: { lost: readonly number[] }) =>
    `the noise left no signal to normalise by for ${lost.length} moments from n = ${lost[0]} on; they are taken as 0, and the band allows for any value`,
  "shots-assumed": () => "the table has no shots column, so the plan's shots are assumed",
  "moments-taken-as-exact": ({ exact }: { exact: number }) => `${exact} moments have 0 shots, and are taken as exact`,
  "table-without-channels": () =>
    "a table of moments holds only the total, so there are no channels; reconstruct those from counts or from result.json",
  "few-signed-instances": ({ instances, shots }: { instances: number; shots: number }) =>
    `the plan takes each of up to ${formatNumber(shots, 3)} shots of a circuit as a fresh instance of error cancellation; with ${instances} instances, the band from the counts may be up to ${formatNumber(Math.sqrt(shots / instances), 2)} times as wide in its part for the shots; export more --instances`,
  "instances-scatter": ({ chiSquared, freedom }: { chiSquared: number; freedom: number }) =>
    `the instances of a circuit scatter about ${formatNumber(Math.sqrt(chiSquared / freedom), 2)} times as widely as their shots explain, and the band allows only for the shots; export more --instances`,
  "moments-column-skipped": ({ name, taken }: { name: string; taken?: string }) =>
    `passed over the column ${quoted(name)}${taken ? `, and took ${quoted(taken)}` : ""}`,
  "counts-without-fingerprint": () =>
    "these counts have no fingerprint, so the script that was exported with this manifest did not write them; make sure that they are not of an earlier export",
  "integer-outcomes": () =>
    "the outcomes are taken as integers over all the circuit's qubits, with the ancilla as the highest bit",
  "counts-in-order": ({ automatic }: { automatic: string }) =>
    `the results have only Qiskit's automatic names, such as ${quoted(automatic)}; took them in the manifest's order`,
  "shots-differ": ({ name, shots, stated, others }: { name: string; shots: number; stated: number; others: number }) =>
    `${name} has ${shots} counts and states ${stated} shots${others > 0 ? `, and ${others} more circuits differ too` : ""}; took the counts`,
};
