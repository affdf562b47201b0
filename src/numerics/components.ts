// Union and find: the connected components of a graph.

/** The root of a node's tree, where a root is its own parent. Halves the path on the way. */
export function findRoot(parents: Int32Array, node: number): number {
  let root = node;
  for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
  return root;
}

/** For each of `count` nodes, the lowest that it is linked to. `ends` lists the links, two nodes each. */
export function findComponents(ends: ArrayLike<number>, count: number): Int32Array {
  const parents = Int32Array.from({ length: count }, (_, node) => node);
  for (let k = 0; k < ends.length; k += 2) {
    const a = findRoot(parents, ends[k]);
    const b = findRoot(parents, ends[k + 1]);
    parents[Math.max(a, b)] = Math.min(a, b);
  }
  return parents.map((_, node) => findRoot(parents, node));
}
