// Two-point circuits.

export const TWO_POINT_WARNINGS = {
  "few-basis-states": ({ instances, shots }: { instances: number; shots: number }) =>
    `each circuit is exported from ${instances} random basis states, and the plan counts on a fresh one in each of up to ${shots} shots; the band from their counts is that of ${instances} shots, so export more --instances`,
};
