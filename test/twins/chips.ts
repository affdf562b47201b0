// Made-up devices, as IBM's calibration tables.

/** Rows of 16 qubits, joined at every fourth, as on IBM's Heron: 8 rows make its 156 qubits. */
export function heavyHex(rows) {
  const links = [];
  for (let row = 0; row < rows; row++) {
    const first = 20 * row;
    for (let k = 1; k < 16; k++) links.push([first + k - 1, first + k]);
    for (let k = 0; k < 4 && row + 1 < rows; k++) {
      const column = 4 * k + (row % 2 ? 1 : 3);
      links.push([first + column, first + 16 + k], [first + 16 + k, first + 20 + column]);
    }
  }
  return links;
}

/** Every figure varies by a factor of three, and `errors` gives some couplers their own. */
export function calibrationTable(g, links, { gate = "CZ", scale = 1, errors = {} } = {}) {
  const about = (value) => value * (0.5 + g.uniform());
  const couplers = links.map(([a, b]) => ({ a, b, error: errors[[a, b]] ?? about(4e-3 * scale) }));
  const rows = g.list(Math.max(...links.flat()) + 1, (qubit) => {
    const own = couplers.filter(({ a, b }) => a === qubit || b === qubit);
    const cell = (value) => own.map((each) => `${each.a + each.b - qubit}:${value(each)}`).join(";");
    const t1 = about(200 / scale);
    const readout = [about(0.02), about(0.01)];
    return [
      qubit,
      t1,
      about(t1),
      ...readout,
      1500,
      about(5e-4 * scale),
      24,
      cell(({ error }) => error),
      cell(() => 68),
    ];
  });
  const header = `Qubit,T1 (us),T2 (us),Prob meas0 prep1,Prob meas1 prep0,Readout length (ns),√x (sx) error,Single-qubit gate length (ns),${gate} error,Gate length (ns)`;
  return [header, ...rows].join("\n");
}
