// Gauss–Lobatto finite elements on [0, L] with a wall at each end. A local potential is diagonal on their nodes.

import { lagrangeAt, type Rule, unitRule } from "../../numerics/quadrature.js";
import { remembered } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";

/** ∫ fᵢ′ fⱼ′ on [0, 1], for the Lagrange polynomials of the Lobatto nodes. */
const unitStiffness = remembered((order: number): number[][] => {
  const { nodes, weights } = unitRule(order + 1, true);
  const products = nodes.map((x, i) => nodes.reduce((product, y, j) => (i === j ? product : product * (x - y)), 1));
  const slope = (i: number, at: number): number =>
    i === at
      ? sum(nodes.map((y, j) => (j === i ? 0 : 1 / (nodes[i] - y))))
      : products[at] / (products[i] * (nodes[at] - nodes[i]));
  return nodes.map((_, i) => nodes.map((_, j) => sum(weights.map((weight, k) => weight * slope(i, k) * slope(j, k)))));
});

/** A function u has the coefficient √weight · u(node) on each node. The two at the walls are left out. */
export class Elements implements Rule {
  readonly nodes: number[] = [];
  readonly weights: number[] = [];

  constructor(
    readonly edges: readonly number[],
    readonly order: number,
  ) {
    const unit = unitRule(order + 1, true);
    for (let element = 0; element + 1 < edges.length; element++)
      for (let i = 0; i <= order; i++) {
        const [node, width] = [element * order + i - 1, edges[element + 1] - edges[element]];
        if (node < 0 || node >= (edges.length - 1) * order - 1) continue;
        this.nodes[node] = edges[element] + width * unit.nodes[i];
        this.weights[node] = (this.weights[node] ?? 0) + width * unit.weights[i];
      }
  }

  /** Visits the parts of −d²/dr² with row ≥ column. A node between two elements has two on its diagonal. */
  forEachKinetic(visit: (row: number, column: number, value: number) => void): void {
    const { edges, order, weights } = this;
    const stiffness = unitStiffness(order);
    for (let element = 0; element + 1 < edges.length; element++)
      for (let i = 0; i <= order; i++)
        for (let j = 0; j <= i; j++) {
          const [row, column] = [element * order + i - 1, element * order + j - 1];
          if (column < 0 || row >= weights.length) continue;
          const width = edges[element + 1] - edges[element];
          visit(row, column, stiffness[i][j] / (width * Math.sqrt(weights[row] * weights[column])));
        }
  }

  /** The function with these coefficients, which is zero outside the walls. */
  functionOf(coefficients: readonly number[]): (r: number) => number {
    const { edges, order, weights } = this;
    const { nodes } = unitRule(order + 1, true);
    const values = [0, ...coefficients.map((coefficient, k) => coefficient / Math.sqrt(weights[k])), 0];
    return (r) => {
      const element = edges.findIndex((edge) => edge > r) - 1;
      if (element < 0) return 0;
      const x = (r - edges[element]) / (edges[element + 1] - edges[element]);
      let value = 0;
      for (let i = 0; i <= order; i++) value += values[element * order + i] * lagrangeAt(nodes, i, x);
      return value;
    };
  }
}

/** Edges from 0 to `length`, each element no wider than `widthAt` its inner edge. */
export function edgesUpTo(length: number, widthAt: (r: number) => number): number[] {
  const edges = [0];
  for (let r = 0; r < length; edges.push(r)) {
    const width = widthAt(r);
    // The last two share what is left, so that no sliver raises the norm.
    r = r + width >= length ? length : r + Math.min(width, (length - r) / 2);
  }
  return edges;
}
