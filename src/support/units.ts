import { InputError } from "./errors.js";
import { math } from "./math.js";

const factors = new Map<string, number>();

export function inSeconds(value: number, unit: string): number {
  try {
    const factor = factors.get(unit) ?? math().unit(1, unit.replace(/[µμ]/, "u")).toNumber("s");
    factors.set(unit, factor);
    return value * factor;
  } catch {
    throw new InputError(`expected a unit of time such as ns, us or ms, got "${unit}"`);
  }
}
