// The bases of light nuclei.
import { formatNumber } from "../../support/numbers.js";

export const FEW_BODY_WARNINGS = {
  "ground-basis-unconverged": ({ error }: { error: number }) =>
    `the ground state's energy is too high by an estimated ${formatNumber(error, 2)} MeV; raise hamiltonian.basis.functions`,
  "basis-error-above-band": ({ bands }: { bands: number }) =>
    `varying the basis moves the curve by ${formatNumber(bands, 2)} times the band, which does not cover that; widen the resolution, or raise \`functions\`, \`finalFunctions\` or \`states\` under hamiltonian.basis`,
};
