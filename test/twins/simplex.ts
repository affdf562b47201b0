/** The weights w ≥ 0 that maximise gains · w subject to rows · w = wanted, by the simplex method with a big-M start. */
export function maximise(unscaled, rows, wanted) {
  const unit = Math.max(...unscaled) || 1;
  const gains = unscaled.map((gain) => gain / unit);
  const count = gains.length;
  const tableau = rows.map((row, i) =>
    [...row, ...rows.map((_, j) => Number(i === j) * Math.sign(wanted[i] || 1)), wanted[i]].map(
      (v) => v * Math.sign(wanted[i] || 1),
    ),
  );
  const costs = [...gains, ...rows.map(() => -1e5)];
  const basis = rows.map((_, i) => count + i);
  for (let round = 0; round < 2000; round++) {
    const reduced = gains.map((gain, j) => tableau.reduce((sum, row, i) => sum - costs[basis[i]] * row[j], gain));
    const entering = reduced.indexOf(Math.max(...reduced));
    if (reduced[entering] < 1e-9) break;
    const ratios = tableau.map((row) => (row[entering] > 1e-9 ? row.at(-1) / row[entering] : Number.POSITIVE_INFINITY));
    const leaving = ratios.indexOf(Math.min(...ratios));
    const pivot = tableau[leaving].map((v) => v / tableau[leaving][entering]);
    for (const [i, row] of tableau.entries())
      tableau[i] = i === leaving ? pivot : row.map((v, j) => v - row[entering] * pivot[j]);
    basis[leaving] = entering;
  }
  return gains.map((_, j) => (basis.includes(j) ? tableau[basis.indexOf(j)].at(-1) : 0));
}
