// Gauss rules, and interpolation on their nodes.
import { remembered } from "../support/memo.js";
import { gaussRule } from "./tridiagonal.js";

export interface Rule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** On [0, 1]. A last coupling of its own moves the outer nodes to the ends, which makes Gauss's rule Lobatto's. */
export const unitRule = remembered((points: number, ends: boolean): Rule => {
  const alpha = new Array<number>(points).fill(0);
  const beta = alpha.map((_, k) =>
    ends && k === points - 2 ? Math.sqrt((k + 1) / (2 * k + 1)) : (k + 1) / Math.sqrt(4 * (k + 1) ** 2 - 1),
  );
  const { energy, weight } = gaussRule({ alpha, beta });
  return { nodes: energy.map((x) => (x + 1) / 2), weights: weight };
});

/** Gauss–Legendre, with so many points between each two edges. */
export function gaussPanels(edges: readonly number[], points: number): Rule {
  const { nodes, weights } = unitRule(points, false);
  const panels = edges.slice(1).map((to, k) => [edges[k], to - edges[k]]);
  return {
    nodes: panels.flatMap(([from, width]) => nodes.map((x) => from + width * x)),
    weights: panels.flatMap(([, width]) => weights.map((weight) => weight * width)),
  };
}

/** The polynomial that is 1 at node i and 0 at the others. */
export function lagrangeAt(nodes: readonly number[], i: number, x: number): number {
  let value = 1;
  for (let j = 0; j < nodes.length; j++) if (j !== i) value *= (x - nodes[j]) / (nodes[i] - nodes[j]);
  return value;
}
