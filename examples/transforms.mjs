// One system seen three ways: its Gaussian transform, its Lorentz transform, and the inversion of the latter.
import { mkdirSync, writeFileSync } from "node:fs";
import { invert, reconstruct, renderFigures, runStudy } from "fourier-moments";

const lorentz = runStudy({
  hamiltonian: { model: "hypercentral", basis: 128 },
  target: { kernel: "lorentzian", resolution: 2.5, window: [-5, 30], points: 71, error: 1e-5 },
  plan: { energyMoments: 8 },
  evolution: { method: "exact" },
  shots: "exact",
});
// The same moments serve any kernel; only the budget changes.
const gauss = reconstruct(lorentz, { kernel: "gaussian", resolution: 4 });
const inverted = invert(lorentz.spectrum, { kernel: "lorentzian", resolution: 2.5, threshold: 0, thresholdPower: 3 });

const curve = (label, { energy, value }) => ({ label, x: energy, y: value });
const curves = [
  curve("Gaussian, Δ = 4 MeV", gauss.spectrum),
  curve("Lorentzian, width 2.5 MeV", lorentz.spectrum),
  curve("inverted (no guarantee)", inverted),
];
const figure = { title: "Dipole breakup", x: { label: "Energy (MeV)" }, y: { label: "Response (fm²/MeV)" }, curves };
mkdirSync("out", { recursive: true });
writeFileSync("out/transforms.html", await renderFigures("The hypercentral model", [figure]));
for (const energy of [4, 8, 12, 16, 20])
  console.log(`${energy} MeV: ${inverted.value[inverted.energy.indexOf(energy)].toFixed(3)}`);
console.log("figure: out/transforms.html");
