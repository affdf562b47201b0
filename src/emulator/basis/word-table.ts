/** Numbers distinct tuples of 32-bit words in the order they come, and finds them again in constant time. */
export class WordTable {
  readonly words: Int32Array;
  size = 0;
  /** Whether all tuples have equally many ones, once that has been asked of the complete table. */
  oneFilling: boolean | undefined = undefined;
  /** Room in which `pairsOf` collects. */
  pairScratch = new Int32Array(0);
  private readonly slots: Int32Array;

  constructor(
    readonly width: number,
    capacity: number,
  ) {
    this.words = new Int32Array(width * capacity);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2))).fill(-1);
  }

  /** The tuple's number, or −1. */
  find(tuple: Int32Array): number {
    return this.slots[this.slotOf(tuple)];
  }

  /** The tuple's number, a new one if need be. */
  intern(tuple: Int32Array): number {
    const slot = this.slotOf(tuple);
    if (this.slots[slot] < 0) {
      this.words.set(tuple, this.size * this.width);
      this.slots[slot] = this.size++;
    }
    return this.slots[slot];
  }

  private slotOf(tuple: Int32Array): number {
    const { width, words, slots } = this;
    let hash = 0;
    for (let k = 0; k < width; k++) {
      hash = Math.imul(hash ^ tuple[k] ^ (tuple[k] >>> 16), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const id = slots[slot];
      if (id < 0) return slot;
      let k = 0;
      while (k < width && words[id * width + k] === tuple[k]) k++;
      if (k === width) return slot;
    }
  }
}
