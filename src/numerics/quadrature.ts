import { gaussRule, type Lines } from "./tridiagonal.js";

/** Gauss–Legendre nodes and weights, `order` on each panel between successive edges. */
export function panelRule(edges: readonly number[], order: number): Lines {
  const alpha = new Array<number>(order).fill(0);
  const unit = gaussRule({ alpha, beta: alpha.map((_, k) => (k + 1) / Math.sqrt(4 * (k + 1) ** 2 - 1)) });
  const [energy, weight]: number[][] = [[], []];
  for (let panel = 1; panel < edges.length; panel++) {
    const length = edges[panel] - edges[panel - 1];
    for (let k = 0; k < order; k++) {
      energy.push(edges[panel - 1] + (length * (unit.energy[k] + 1)) / 2);
      weight.push(unit.weight[k] * length);
    }
  }
  return { energy, weight };
}
