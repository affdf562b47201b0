/** What stands behind an error: a proof, a comparison with an exact answer, or neither. */
export type Evidence = "proven" | "measured" | "estimated";

/** A value with its error. An error that comes from shots is proven at the target's confidence. */
export interface Uncertain<Value = number> {
  readonly value: Value;
  readonly error: number;
  readonly errorIs: Evidence;
}

/** A value that is right up to rounding. */
export const exactly = <Value>(value: Value): Uncertain<Value> => ({ value, error: 0, errorIs: "proven" });
