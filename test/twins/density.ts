// A plain complex density matrix that reads flat OpenQASM by itself, and shares no code with the package.
const H = Math.SQRT1_2;
const MATRICES = {
  h: () => [H, 0, H, 0, H, 0, -H, 0],
  x: () => [0, 0, 1, 0, 1, 0, 0, 0],
  y: () => [0, 0, 0, -1, 0, 1, 0, 0],
  z: () => [1, 0, 0, 0, 0, 0, -1, 0],
  s: () => [1, 0, 0, 0, 0, 0, 0, 1],
  sdg: () => [1, 0, 0, 0, 0, 0, 0, -1],
  t: () => [1, 0, 0, 0, 0, 0, H, H],
  tdg: () => [1, 0, 0, 0, 0, 0, H, -H],
  rx: (c, s) => [c, 0, 0, -s, 0, -s, c, 0],
  ry: (c, s) => [c, 0, -s, 0, s, 0, c, 0],
  rz: (c, s) => [c, -s, 0, 0, 0, 0, c, s],
};

export function gatesOf(qasm) {
  return [...qasm.matchAll(/^(?!qreg|measure|barrier)(\w+)(?:\((.*)\))? q\[(\d+)\](?:,q\[(\d+)\])?;$/gm)].map(
    ([, name, angle, a, b]) => ({
      name,
      angle: angle && Number(angle),
      qubits: b ? [Number(a), Number(b)] : [Number(a)],
    }),
  );
}

/** The probability of each outcome, with ρ → (1 − λ)ρ + λ·I/4 on the qubits of each cx or cz. */
export function probabilitiesOf(qasm, depolarizing) {
  const qubits = Number(/qreg q\[(\d+)\]/.exec(qasm)[1]);
  const size = 2 ** qubits;
  // Entry (row, column) is at row + size · column.
  let re = new Float64Array(size * size).fill(1, 0, 1);
  let im = new Float64Array(size * size);
  const apply = (m, bit, conjugate) => {
    const [oldRe, oldIm] = [re, im];
    [re, im] = [new Float64Array(re.length), new Float64Array(im.length)];
    for (let k = 0; k < re.length; k++)
      for (let j = 0; j < 2; j++) {
        const at = 4 * ((k >> bit) & 1) + 2 * j;
        const from = (k & ~(1 << bit)) | (j << bit);
        re[k] += m[at] * oldRe[from] - conjugate * m[at + 1] * oldIm[from];
        im[k] += m[at] * oldIm[from] + conjugate * m[at + 1] * oldRe[from];
      }
  };
  const withoutCz = qasm.replace(/^cz (q\[\d+\]),(q\[\d+\]);$/gm, "h $2;\ncx $1,$2;\nh $2;");
  for (const { name, angle, qubits: on } of gatesOf(withoutCz)) {
    if (name !== "cx") {
      const matrix = MATRICES[name](Math.cos(angle / 2), Math.sin(angle / 2));
      apply(matrix, on[0], 1);
      apply(matrix, on[0] + qubits, -1);
      continue;
    }
    const [c, t] = on.map((qubit) => 1 << qubit);
    const flipped = (index) => (index & c ? index ^ t : index);
    [re, im] = [re, im].map((before) => {
      const after = before.map((_, k) => before[flipped(k % size) + size * flipped(Math.floor(k / size))]);
      return after.map((value, k) => {
        const same = ((k ^ Math.floor(k / size)) & (c | t)) === 0;
        const traced = same ? [0, c, t, c | t].reduce((sum, bits) => sum + after[k ^ (bits * (size + 1))], 0) : 0;
        return (1 - depolarizing) * value + (depolarizing * traced) / 4;
      });
    });
  }
  return Array.from({ length: size }, (_, k) => re[k * (size + 1)]);
}

export const ancillaMeanOf = (probabilities) =>
  probabilities.reduce((sum, p, k) => sum + (2 * k < probabilities.length ? p : -p), 0);
