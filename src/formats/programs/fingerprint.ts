/** Angles are rounded to this, since their last digits differ between machines. */
const GRAIN = 1e-9;

/**
 * Sixteen hexadecimal digits that tell one export's circuits from another's, from plain data and lists of gates.
 * It catches a mix-up, not a forgery. Being stored and only compared, it may be made differently in a later release.
 */
export function takeFingerprint(contents: unknown): string {
  let [low, high] = [0xdeadbeef, 0x41c6ce57];
  const add = (text: string) => {
    for (let k = 0; k <= text.length; k++) {
      low = Math.imul(low ^ (text.charCodeAt(k) || 0), 2654435761);
      low ^= low >>> 15;
      high = Math.imul(high ^ low, 1597334677);
      high ^= high >>> 13;
    }
  };
  const visit = (node: unknown): void => {
    if (typeof node === "number") add(String(Math.round(node / GRAIN)));
    else if (typeof node !== "object" || node === null) add(String(node));
    else {
      if ("forEach" in node && typeof node.forEach === "function") node.forEach(visit);
      else for (const value of Object.values(node)) visit(value);
      add("]");
    }
  };
  visit(contents);
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
