import { z } from "zod";
import type { Calibration } from "../../noise/device.js";
import { InputError } from "../../support/errors.js";
import { inSeconds } from "../../support/units.js";
import type { Warn } from "../../warnings/warning.js";
import { isRecord } from "../text/document.js";
import { withCheckedCouplers } from "./couplers.js";
import { describeIbmDevice } from "./ibm.js";
import { WHAT_IS_READ } from "./others.js";

const figures = z.array(z.looseObject({ name: z.string(), unit: z.string().nullish(), value: z.number().nullish() }));
const properties = z.looseObject({
  qubits: z.array(figures),
  gates: z.array(z.looseObject({ gate: z.string(), qubits: z.array(z.int()), parameters: figures })),
});

const PULSES = ["sx", "u2", "x"];
const COUPLINGS = ["cx", "cz", "ecr"];
/** IBM's other instructions, which no circuit here has. */
const NOT_NEEDED = /^(?:id|rz|rx|rzz|u1|u3|reset|measure|delay)(?:_\w+)?$/;

export const isBackendFile = (document: unknown): boolean =>
  isRecord(document) && ("backend_name" in document || "gates" in document);

/** IBM's backend properties, as `backend.properties().to_dict()` gives them. */
export function readBackendProperties(document: unknown, warn: Warn = () => {}): Calibration {
  if (isRecord(document) && "coupling_map" in document && !("qubits" in document))
    throw new InputError(
      "this is a backend's configuration, which has no error rates; give its properties (props_….json) instead",
    );
  const { data, error } = properties.safeParse(document);
  if (!data)
    throw new InputError(
      `not IBM backend properties: at ${error.issues[0].path.join(".")}, ${error.issues[0].message}. ${WHAT_IS_READ}`,
    );
  const unknown = new Set<string>();
  const pulses = new Map<string, z.infer<typeof figures>>();
  for (const { gate, qubits, parameters } of data.gates) {
    const width = PULSES.includes(gate) ? 1 : COUPLINGS.includes(gate) ? 2 : undefined;
    if (!width && !NOT_NEEDED.test(gate)) unknown.add(gate);
    if (width && qubits.length !== width)
      throw new InputError(`the gate ${gate} acts on ${width} qubits, got [${qubits}]`);
    if (width !== 1) continue;
    if (!data.qubits[qubits[0]])
      throw new InputError(`the gate ${gate} is given for qubit ${qubits}, which is not listed`);
    if (pulses.has(`${gate} ${qubits}`)) throw new InputError(`the gate ${gate} is given twice for qubit ${qubits}`);
    pulses.set(`${gate} ${qubits}`, parameters);
  }
  if (unknown.size > 0) warn({ code: "device-gates-skipped", gates: [...unknown] });
  const find = (list: z.infer<typeof figures> | undefined, name: string) => {
    const [first, second] = list?.filter((each) => each.name === name) ?? [];
    if (second) throw new InputError(`${name} is given twice for one qubit or gate`);
    if (first?.unit === "%") throw new InputError(`expected a probability for ${name}, not a percentage`);
    return first;
  };
  const number = (list: z.infer<typeof figures> | undefined, name: string) => find(list, name)?.value ?? undefined;
  const time = (list: z.infer<typeof figures> | undefined, name: string) => {
    const value = number(list, name);
    return value === undefined ? undefined : inSeconds(value, find(list, name)?.unit ?? "");
  };
  const coupled = data.gates.filter(({ gate }) => COUPLINGS.includes(gate));
  const calibration = {
    ...describeIbmDevice(coupled.map(({ gate }) => gate)),
    qubits: data.qubits.map((own, index) => {
      const pulse = PULSES.map((gate) => pulses.get(`${gate} ${index}`)).find(Boolean);
      return {
        index,
        operational: number(own, "operational") !== 0,
        t1: time(own, "T1"),
        t2: time(own, "T2"),
        zeroToOne: number(own, "prob_meas1_prep0") ?? number(own, "readout_error"),
        oneToZero: number(own, "prob_meas0_prep1") ?? number(own, "readout_error"),
        readoutDuration: time(own, "readout_length"),
        error: number(pulse, "gate_error"),
        duration: time(pulse, "gate_length"),
      };
    }),
    couplers: coupled.map(({ qubits: [from, to], parameters }) => ({
      from,
      to,
      error: number(parameters, "gate_error"),
      duration: time(parameters, "gate_length"),
    })),
  };
  return withCheckedCouplers(calibration, warn);
}
