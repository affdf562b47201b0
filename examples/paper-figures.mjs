// The content of Figs. 2 to 4 of Hartse and Roggero, Eur. Phys. J. A 59, 41 (2023), and the table of
// moment counts in docs/method.md.
import { mkdirSync, writeFileSync } from "node:fs";
import { planStudy, reconstruct, renderFigures, runStudy } from "fourier-moments";

const spacing = 2 / 512;
const budgetOf = (period) => ({ period, truncation: 0.01, evolution: 0.01, shots: 0.01 });
const model = (preset, period = 0.01) => ({
  hamiltonian: { model: "spectrum", preset },
  target: { window: [-1, -0.8], resolution: 0.02, scale: spacing, budget: budgetOf(period) },
  evolution: { method: "exact" },
  shots: "exact",
});
const run = (preset, rule, energyMoments, period) =>
  runStudy({ ...model(preset, period), plan: { rule, energyMoments } });
const scaled = (label, { energy, value }, style) => ({ label, x: energy, y: value.map((v) => v * spacing), style });

const generic = Object.fromEntries(["A", "B"].map((preset) => [preset, run(preset, "published", 0)]));
const transforms = Object.entries(generic).flatMap(([preset, { reference, spectrum }]) => {
  const shown = [...reference.lines.energy.keys()].filter((k) => reference.lines.energy[k] < -0.8);
  const [x, y] = [reference.lines.energy, reference.lines.weight].map((values) => shown.map((k) => values[k]));
  return [{ label: `S of model ${preset}`, x, y, style: "dots" }, scaled(`δω Φ of model ${preset}`, spectrum)];
});

const [wide, narrow] = [generic.B, run("B", "published", 2)].map(
  (result) => reconstruct(result, { window: [-1.5, 1.5] }).spectrum,
);
const replicas = [
  scaled("period of Eq. 28", wide),
  scaled("period of Eq. 32", narrow),
  scaled("exact", { ...wide, value: wide.exact }, "dashed"),
];

const errors = [1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1];
const scans = ["A", "B"].flatMap((preset) =>
  ["published", "certified"].map((rule) => ({
    preset,
    label: `model ${preset}, ${rule}`,
    results: errors.map((error) => run(preset, rule, 2, error)),
  })),
);
const genericPeriods = errors.map(
  (error) => planStudy({ ...model("A", error), plan: { rule: "published", energyMoments: 0 } }).plan.period,
);
const against = (y) => scans.map(({ label, results }) => ({ label, x: errors, y: results.map(y) }));
const target = { label: "Target for the period's error", log: true };

const page = await renderFigures("Figures of Hartse and Roggero", [
  {
    title: "Fig. 2: the model spectra and their transforms",
    x: { label: "Energy" },
    y: { label: "Weight" },
    curves: transforms,
  },
  {
    title: "Fig. 3: the replicas of model B, outside the window [−1, −0.8]",
    x: { label: "Energy" },
    y: { label: "δω Φ" },
    curves: replicas,
  },
  {
    title: "Fig. 4, top: the period with the variance over that without",
    x: target,
    y: { label: "Ratio" },
    curves: against(({ plan }, k) => plan.period / genericPeriods[k]),
  },
  {
    title: "Fig. 4, bottom: the error that the period makes (shown down to 1e-9)",
    x: target,
    y: { label: "Measured error", log: true },
    curves: [
      ...against(({ measured }) => Math.max(1e-9, measured.period)),
      { label: "target", x: errors, y: errors, style: "dashed" },
    ],
  },
]);
mkdirSync("out", { recursive: true });
writeFileSync("out/paper-figures.html", page);

const calcium = (mean, sigma, top) => ({
  prior: { range: [0, 15975], mean, sigma },
  target: { window: [0, top], resolution: 1, budget: budgetOf(0.01) },
});
const rows = {
  "model A": model("A"),
  "model B": model("B"),
  "⁴⁰Ca dipole": calcium(20, 22, 100),
  "⁴⁰Ca quasi-elastic": calcium(85.2, 250, 400),
};
for (const [name, study] of Object.entries(rows)) {
  const count = (rule, energyMoments) => planStudy({ ...study, plan: { rule, energyMoments } }).plan.moments;
  const certified = [0, 2, 8].map((known) => (known > 2 && study.prior ? "–" : count("certified", known)));
  console.log(`| ${name} | ${count("published", 0)} → ${count("published", 2)} | ${certified.join(" | ")} |`);
}
console.log("figures: out/paper-figures.html");
