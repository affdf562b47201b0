/** Radix-2 transforms of one length from 4, in place. The spectrum stays in bit-reversed order, which a filter never minds. */
export class Fourier {
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  /** The frequency at each place of the spectrum, from −length/2. */
  readonly frequencies: readonly number[];

  constructor(private readonly length: number) {
    this.cos = Float64Array.from({ length: length / 2 }, (_, k) => Math.cos((2 * Math.PI * k) / length));
    this.sin = Float64Array.from({ length: length / 2 }, (_, k) => Math.sin((2 * Math.PI * k) / length));
    let reversed = [0];
    while (reversed.length < length) reversed = [...reversed.map((k) => 2 * k), ...reversed.map((k) => 2 * k + 1)];
    this.frequencies = reversed.map((k) => (k < length / 2 ? k : k - length));
  }

  forward(re: Float64Array, im: Float64Array): void {
    const { length, cos, sin } = this;
    for (let half = length >> 1, stride = 1; half >= 4; half >>= 1, stride <<= 1)
      for (let start = 0; start < length; start += 2 * half)
        for (let a = start, b = start + half, k = 0; a < start + half; a++, b++, k += stride) {
          const x = re[a] - re[b];
          const y = im[a] - im[b];
          re[a] += re[b];
          im[a] += im[b];
          re[b] = x * cos[k] + y * sin[k];
          im[b] = y * cos[k] - x * sin[k];
        }
    // The two shortest stages need no multiplication, and would spend their time on loops.
    for (let a = 0; a < length; a += 4) {
      const evenRe = re[a] + re[a + 2];
      const evenIm = im[a] + im[a + 2];
      const oddRe = re[a + 1] + re[a + 3];
      const oddIm = im[a + 1] + im[a + 3];
      const lowRe = re[a] - re[a + 2];
      const lowIm = im[a] - im[a + 2];
      const turnedRe = im[a + 1] - im[a + 3];
      const turnedIm = re[a + 3] - re[a + 1];
      re[a] = evenRe + oddRe;
      im[a] = evenIm + oddIm;
      re[a + 1] = evenRe - oddRe;
      im[a + 1] = evenIm - oddIm;
      re[a + 2] = lowRe + turnedRe;
      im[a + 2] = lowIm + turnedIm;
      re[a + 3] = lowRe - turnedRe;
      im[a + 3] = lowIm - turnedIm;
    }
  }

  /** Undoes `forward`, but for a factor of the length. */
  backward(re: Float64Array, im: Float64Array): void {
    const { length, cos, sin } = this;
    for (let a = 0; a < length; a += 4) {
      const evenRe = re[a] + re[a + 1];
      const evenIm = im[a] + im[a + 1];
      const oddRe = re[a] - re[a + 1];
      const oddIm = im[a] - im[a + 1];
      const lowRe = re[a + 2] + re[a + 3];
      const lowIm = im[a + 2] + im[a + 3];
      const turnedRe = im[a + 3] - im[a + 2];
      const turnedIm = re[a + 2] - re[a + 3];
      re[a] = evenRe + lowRe;
      im[a] = evenIm + lowIm;
      re[a + 2] = evenRe - lowRe;
      im[a + 2] = evenIm - lowIm;
      re[a + 1] = oddRe + turnedRe;
      im[a + 1] = oddIm + turnedIm;
      re[a + 3] = oddRe - turnedRe;
      im[a + 3] = oddIm - turnedIm;
    }
    for (let half = 4, stride = length >> 3; half < length; half <<= 1, stride >>= 1)
      for (let start = 0; start < length; start += 2 * half)
        for (let a = start, b = start + half, k = 0; a < start + half; a++, b++, k += stride) {
          const x = re[b] * cos[k] - im[b] * sin[k];
          const y = im[b] * cos[k] + re[b] * sin[k];
          re[b] = re[a] - x;
          im[b] = im[a] - y;
          re[a] += x;
          im[a] += y;
        }
  }
}
