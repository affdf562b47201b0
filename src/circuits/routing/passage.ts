// One list of gates, taken from one placement to another.
import { once } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";
import { mapCounted } from "../../support/progress.js";
import { type Gate, inverse } from "../gates.js";
import { findPrecedence } from "./precedence.js";
import type { Region } from "./progress.js";
import { DEPTH_PRICE, type Style } from "./scoring.js";
import { insertSwaps, searchSwaps } from "./swaps.js";

export interface Passage {
  /** The place of each qubit before and after. */
  readonly start: readonly number[];
  readonly end: readonly number[];
  /** The cx gates added, with a price on the depth. */
  readonly price: number;
  /** Routes the list, or one that differs only in its angles. */
  apply(gates?: readonly Gate[]): Gate[];
}

/** Ends at `goal`, or else anywhere. */
export type Router = (region: Region, style: Style, start: readonly number[], goal?: readonly number[]) => Passage;

/** A search copies its record of the gates that are done at every move, so long lists go in pieces. */
const PIECE = 8192;

export function makeRouter(gates: readonly Gate[], qubits: number): Router {
  const cut = (list: readonly Gate[], k: number) => list.slice(k * PIECE, (k + 1) * PIECE);
  const orders = once(() =>
    Array.from({ length: Math.ceil(gates.length / PIECE) || 1 }, (_, k) => findPrecedence(cut(gates, k), qubits)),
  );
  return (region, style, start, goal) => {
    let end = start;
    const routings = mapCounted("routing", orders(), (order, k) => {
      const routing = searchSwaps(order, region, style, end, k === orders().length - 1 ? goal : undefined);
      end = routing.end;
      return routing;
    });
    return {
      start,
      end,
      price: sum(routings.map(({ added, depth }) => added + DEPTH_PRICE * depth)),
      apply: (list = gates) => routings.flatMap((routing, k) => insertSwaps(cut(list, k), routing, region)),
    };
  };
}

/** Searches from the end of the list, so that `start` is where the passage ends. */
export function makeBackwardRouter(gates: readonly Gate[], qubits: number): Router {
  const router = makeRouter(inverse(gates), qubits);
  return (...given) => {
    const { start, end, price, apply } = router(...given);
    return { start: end, end: start, price, apply: (list = gates) => inverse(apply(inverse(list))) };
  };
}
