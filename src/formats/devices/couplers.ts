import type { Calibration } from "../../noise/device.js";
import { InputError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";

/** Names the couplers of a calibration that a device cannot use as they are listed. */
export function withCheckedCouplers(calibration: Calibration, warn: Warn): Calibration {
  const qubits = new Set(calibration.qubits.map(({ index }) => index));
  const figures = new Map<string, string>();
  const [loose, repeated] = [new Set<string>(), new Set<string>()];
  for (const { from, to, error, duration } of calibration.couplers) {
    const [name, own] = [`${from}_${to}`, `${error} ${duration}`];
    if (from === to) throw new InputError(`the coupler ${name} joins a qubit to itself`);
    if (!qubits.has(from) || !qubits.has(to)) loose.add(name);
    if ((figures.get(name) ?? own) !== own) repeated.add(name);
    figures.set(name, own);
  }
  if (loose.size > 0) warn({ code: "loose-couplers", couplers: [...loose] });
  if (repeated.size > 0) warn({ code: "repeated-couplers", couplers: [...repeated] });
  return calibration;
}
