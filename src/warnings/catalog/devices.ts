// Calibration files and noise models.
import { quoted, some } from "../../support/words.js";

export const DEVICE_WARNINGS = {
  "gate-time-assumed": ({ label, seconds }: { label: string; seconds: number }) =>
    `the calibration gives no ${label}; took ${Math.round(seconds * 1e9)} ns`,
  "median-assumed": ({ label, missing }: { label: string; missing: readonly string[] }) =>
    `no ${label} for ${some(missing)}; took the device's median`,
  "dead-qubits": ({ off }: { off: readonly number[] }) => `left out qubits that are not operational: ${some(off)}`,
  "t2-capped": ({ unphysical }: { unphysical: readonly string[] }) =>
    `T2 exceeds 2·T1 for ${some(unphysical)}; took T2 = 2·T1`,
  "dead-couplers": ({ dead }: { dead: readonly string[] }) =>
    `left out dead or uncalibrated couplers: ${some(dead).replaceAll("coupler ", "")}`,
  "below-coherence-limit": ({ limited }: { limited: readonly string[] }) =>
    `the gate error is below the coherence limit for ${some(limited)}; relaxation alone acts there`,
  "loose-couplers": ({ couplers }: { couplers: readonly string[] }) =>
    `left out couplers to qubits that the file does not list: ${some(couplers)}`,
  "repeated-couplers": ({ couplers }: { couplers: readonly string[] }) =>
    `took the last working entry of couplers that are listed twice: ${some(couplers)}`,
  "latest-characterization": ({ count, date }: { count: number; date: string }) =>
    `took the latest of ${count} characterizations, dated ${date}`,
  "device-keys-skipped": ({ unknown }: { unknown: readonly string[] }) => `passed over ${some(unknown)}`,
  "device-gates-skipped": ({ gates }: { gates: readonly string[] }) => `passed over the gates ${some(gates)}`,
  "device-column-skipped": ({ column }: { column: string | number }) =>
    `passed over the column ${typeof column === "string" ? quoted(column) : column}`,
  "relaxation-t2-capped": () => "noise.relaxation: t2 exceeds 2·t1, which no qubit can; took t2 = 2·t1",
  "relaxation-times-assumed": ({ durations }: { durations: readonly { key: string; seconds: number }[] }) =>
    `noise.relaxation needs gate times; took ${durations.map(({ key, seconds }) => `${Math.round(seconds * 1e9)} ns for noise.${key}.duration`).join(" and ")}`,
};
