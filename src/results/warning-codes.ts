// The warnings of stored records. Releases stored no codes, so this is the one place that looks at a sentence.
import { formatWarning, type Warned, type Warning, type WarningCode } from "../warnings/warning.js";

/** The openings of the sentences that reconstruction acts on, as releases wrote them. The first that fits holds. */
const OPENINGS: readonly (readonly [string, WarningCode])[] = [
  ["the target is missed at every noise scale", "missed-at-every-noise-scale"],
  ["the target is missed", "target-missed"],
  ["the window misses the spectrum", "empty-window"],
  ["the noise moves the curve", "noise-moves-curve"],
  ["integrals without a range", "integrals-cut"],
  ["the error of the sum rule", "sum-rule-unbounded"],
  ["the one-body part of H couples these modes", "coupled-modes"],
  ["the plan and its reference were computed by", "outdated-plan"],
  ["the band covers the method's errors and the shots, not the noise of the device", "device-noise"],
  ["the band does not hold", "uncoded-verdict"],
  ["target.lines:", "uncoded-verdict"],
];

interface Stored {
  readonly warnings: readonly string[];
  readonly warningCodes?: readonly string[];
  readonly verdicts?: readonly string[];
}

/** A code for each warning. They are recovered if there are none, or if a program has added or removed sentences. */
export function listWarningCodes({ warnings, warningCodes, verdicts }: Stored): readonly WarningCode[] {
  if (warningCodes?.length === warnings.length) return warningCodes as readonly WarningCode[];
  return warnings.map(
    (sentence) =>
      OPENINGS.find(([opening]) => sentence.startsWith(opening))?.[1] ??
      (verdicts?.includes(sentence) ? "uncoded-verdict" : "uncoded"),
  );
}

/** A record's warnings without those whose codes are `replaced`, and then the fresh ones. */
export function amendWarnings(record: Stored, fresh: readonly Warning[], replaced: readonly string[] = []): Warned {
  const codes = listWarningCodes(record);
  const sentences = fresh.map(formatWarning);
  const stays = (_: unknown, k: number) => !replaced.includes(codes[k]) && !sentences.includes(record.warnings[k]);
  return {
    warnings: [...record.warnings.filter(stays), ...sentences],
    warningCodes: [...codes.filter(stays), ...fresh.map(({ code }) => code)],
  };
}
