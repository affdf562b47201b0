// The whole method in four steps: build an operator, plan, estimate the moments, reconstruct.
import { estimateMoments, pauliSum, planMoments, reconstruct } from "fourier-moments";

const problem = {
  hamiltonian: pauliSum([
    ["Z0 Z1", -1],
    ["Z1 Z2", -1],
    ["X0", -0.7],
    ["X1", -0.7],
    ["X2", -0.7],
  ]),
  excitation: pauliSum([["Z1", 1]]),
};
const plan = planMoments(problem, {
  target: { window: [0, 6], resolution: 0.5, error: 0.02 },
  plan: { split: "equal" },
});
const measurement = estimateMoments(problem, plan, { seed: 1 });
const { spectrum } = reconstruct(measurement);

const peak = spectrum.value.indexOf(Math.max(...spectrum.value));
console.log(`${plan.plan.moments} moments and ${plan.plan.shots} shots`);
console.log(
  `peak of ${spectrum.value[peak].toFixed(2)} ± ${spectrum.band.toFixed(2)} at ${spectrum.energy[peak].toFixed(2)}`,
);
