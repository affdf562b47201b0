import { gaussRule, type Lines } from "../support/tridiagonal.js";

/** Gauss–Legendre nodes and weights, `order` on each panel between successive edges. */
export function panelRule(edges: readonly number[], order: number): Lines {
  const alpha = new Array<number>(order).fill(0);
  const unit = gaussRule({ alpha, beta: alpha.map((_, k) => (k + 1) / Math.sqrt(4 * (k + 1) ** 2 - 1)) });
  const panels = edges.slice(1).map((to, k) => [edges[k], to - edges[k]]);
  return {
    energy: panels.flatMap(([from, length]) => unit.energy.map((x) => from + (length * (x + 1)) / 2)),
    weight: panels.flatMap(([, length]) => unit.weight.map((weight) => weight * length)),
  };
}
