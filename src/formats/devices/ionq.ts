import { z } from "zod";
import type { Calibration } from "../../noise/device.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import type { Warn } from "../../warnings/warning.js";
import { isRecord, valueAt } from "../text/document.js";
import { withCheckedCouplers } from "./couplers.js";
import { WHAT_IS_READ } from "./others.js";

/** Every pair may be coupled. */
const MOST_QUBITS = 256;

/** Python prints null as None. */
const absent = z.literal([null, "None"]).transform(() => undefined);
const optional = <T extends z.ZodType>(schema: T) => z.union([schema, absent]).optional();
const share = z.number().min(0).max(1);
const fidelity = optional(z.object({ mean: optional(share), median: optional(share) }));
const seconds = optional(z.number().min(0));
const index = z.int().min(0);

const characterization = z.object({
  qubits: z.int().min(1),
  connectivity: optional(z.array(z.tuple([index, index]))),
  fidelity: z.object({ "1q": fidelity, "2q": fidelity, spam: fidelity }),
  timing: z.object({ t1: seconds, t2: seconds, "1q": seconds, "2q": seconds, readout: seconds, reset: seconds }),
});

/** Labels, and figures that no circuit here depends on. */
const NOT_NEEDED = /^(?:id|date|backend|target|status|fidelity\.\w+\.stderr|braketschemaheader|errormitigation)$/;

export const isIonqFile = (document: unknown): boolean =>
  Array.isArray(valueAt(document, "characterizations")) ||
  [document, valueAt(document, "provider"), Array.isArray(document) && document[0]].some((node) =>
    isRecord(valueAt(node, "fidelity")),
  );

/** Braket writes `1Q` and `T1`. */
function inLowerCase(node: unknown): unknown {
  if (!isRecord(node)) return node;
  const lower = Object.fromEntries(Object.entries(node).map(([key, value]) => [key.toLowerCase(), inLowerCase(value)]));
  if (Object.keys(lower).length < Object.keys(node).length) throw new InputError("two keys differ only in their case");
  return lower;
}

function fromBraket(document: unknown): unknown {
  const { fullyConnected, connectivityGraph: graph } = Object(valueAt(document, "paradigm", "connectivity"));
  const pairs = Object.entries(isRecord(graph) ? graph : {}).flatMap(([from, others]) =>
    [others].flat().map((to) => [Number(from), Number(to)]),
  );
  return {
    ...Object(valueAt(document, "provider")),
    qubits: valueAt(document, "paradigm", "qubitCount"),
    connectivity: fullyConnected === false || fullyConnected === "False" ? pairs : undefined,
  };
}

function latestOf(all: readonly unknown[], warn: Warn): unknown {
  if (all.length === 1) return all[0];
  const dates = all.map((each) => valueAt(each, "date"));
  const times = dates.map((date) => (typeof date === "string" ? Date.parse(date) : Number(date)));
  if (all.length === 0 || !times.every(Number.isFinite))
    throw new InputError(`expected one characterization, or several with their dates, got ${all.length} without`);
  const latest = times.reduce((best, time, k) => (time > times[best] ? k : best), 0);
  warn({ code: "latest-characterization", count: all.length, date: String(dates[latest]) });
  return all[latest];
}

/** The dotted keys that parsing has dropped. */
const dropped = (given: unknown, kept: unknown, prefix = ""): string[] =>
  isRecord(given) && isRecord(kept)
    ? Object.keys(given).flatMap((key) =>
        Object.hasOwn(kept, key) ? dropped(given[key], kept[key], `${prefix}${key}.`) : [prefix + key],
      )
    : [];

/**
 * A characterization from IonQ's API, a list of them, or Braket's properties of an IonQ device. Each figure is one for
 * the whole device, and times are in seconds.
 */
export function readIonq(document: unknown, warn: Warn = () => {}): Calibration {
  const list = valueAt(document, "characterizations") ?? document;
  const one = Array.isArray(list) ? latestOf(list, warn) : document;
  const given = inLowerCase(isRecord(valueAt(one, "provider")) ? fromBraket(one) : one);
  const { data, error } = characterization.safeParse(given);
  if (!data) {
    const [{ path, message }] = error.issues;
    const expected = path[0] === "fidelity" ? "expected a mean or a median from 0 to 1" : message;
    throw new InputError(`not an IonQ characterization: at ${path.join(".")}, ${expected}. ${WHAT_IS_READ}`);
  }
  const unknown = dropped(given, data).filter((key) => !NOT_NEEDED.test(key));
  if (unknown.length > 0) warn({ code: "device-keys-skipped", unknown });
  checkLimit("qubits of an IonQ device", data.qubits, MOST_QUBITS);
  const [error1, error2, spam] = (["1q", "2q", "spam"] as const).map((key) => {
    const value = data.fidelity[key]?.mean ?? data.fidelity[key]?.median;
    if (value === undefined) throw new InputError(`the characterization has no fidelity.${key}. ${WHAT_IS_READ}`);
    if (value < 0.5) throw new InputError(`fidelity.${key} is ${value}; expected a fidelity near 1, not an error rate`);
    return 1 - value;
  });
  const { t1, t2, readout: readoutDuration, "1q": duration, "2q": coupling } = data.timing;
  if (!t1 || !t2) throw new InputError(`the characterization needs timing.t1 and timing.t2 above 0. ${WHAT_IS_READ}`);
  const all = [...Array(data.qubits).keys()];
  const pairs = data.connectivity?.length
    ? data.connectivity
    : all.flatMap((to) => all.slice(0, to).map((from) => [from, to]));
  const figures = { t1, t2, zeroToOne: spam, oneToZero: spam, readoutDuration, error: error1, duration };
  return withCheckedCouplers(
    {
      // IonQ's zz gate is a cz between turns about Z.
      twoQubitGate: "cz",
      shotDelay: data.timing.reset,
      qubits: all.map((index) => ({ index, ...figures })),
      couplers: pairs.map(([from, to]) => ({ from, to, error: error2, duration: coupling })),
    },
    warn,
  );
}
