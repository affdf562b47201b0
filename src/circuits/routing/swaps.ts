// A beam search for the swaps that bring the ends of every cx together.
import { leastBy } from "../../support/numbers.js";
import { cx, type Gate, moved } from "../gates.js";
import { distancesFrom } from "./couplings.js";
import type { Precedence } from "./precedence.js";
import { type Move, Progress, type Region } from "./progress.js";
import { assess, DEPTH_PRICE, type Style } from "./scoring.js";

/** Brings together the ends of the first cx that is not done. */
function force(state: Progress): Progress {
  const { order, region, head } = state;
  while (!state.isDone(head)) {
    const [from, to] = [0, 1].map((end) => state.places[order.ends[2 * head + end]]);
    state.make([from, leastBy(region.couplings[from], (next) => region.distances[next][to])]);
  }
  return state;
}

/** Qubits go home from the rim inwards, which keeps the places still to be filled connected. */
function sendHome(state: Progress, goal: readonly number[]): Progress {
  const { couplings, distances } = state.region;
  let open = couplings;
  for (const qubit of [...goal.keys()].sort((a, b) => distances[0][goal[b]] - distances[0][goal[a]])) {
    const home = goal[qubit];
    const within = state.places[qubit] === home ? [] : distancesFrom(home, open);
    for (let at = state.places[qubit]; at !== home; at = state.places[qubit])
      state.make([at, leastBy(open[at], (next) => within[next])]);
    open = open.map((row, place) => (place === home ? [] : row.filter((next) => next !== home)));
  }
  return state;
}

/** The moves that route a list of gates. They suit any list that differs only in its angles. */
export interface Routing {
  readonly order: Precedence;
  readonly moves: readonly Move[];
  /** The place of each qubit before and after. */
  readonly start: readonly number[];
  readonly end: readonly number[];
  readonly added: number;
  readonly depth: number;
}

export function searchSwaps(
  order: Precedence,
  region: Region,
  style: Style,
  start: readonly number[],
  goal?: readonly number[],
): Routing {
  const price = ({ added, depth }: Progress) => added + DEPTH_PRICE * depth;
  const assessed = (state: Progress) => ({ state, moves: assess(state, style, goal) });
  const homeless = ({ places }: Progress) =>
    goal ? places.reduce((total, place, qubit) => total + region.distances[place][goal[qubit]], 0) : 0;
  const seen = new Map<number, number>();
  const patience = 4 + 2 * Math.max(...region.distances[0]);
  let beam = [assessed(new Progress(order, region).start(start))];
  let best: Progress | undefined;
  let [record, stalled] = [Number.POSITIVE_INFINITY, 0];
  for (;;) {
    for (const { state } of beam)
      if (state.head === order.count && homeless(state) === 0 && !(best && price(best) <= price(state))) best = state;
    const bar = best ? price(best) : Number.POSITIVE_INFINITY;
    beam = beam.filter(({ state }) => price(state) + (state.head === order.count ? homeless(state) / 2 : 1) < bar);
    if (beam.length === 0) break;
    const [{ state: leader }] = beam;
    const remaining = leader.head < order.count ? leader.left + start.length ** 2 : homeless(leader);
    [record, stalled] = remaining < record ? [remaining, 0] : [record, stalled + 1];
    const children: typeof beam = [];
    if (stalled < patience)
      for (const { state, moves } of beam)
        for (const move of moves) {
          const child = state.copy().make(move);
          if ((seen.get(child.hash) ?? Number.POSITIVE_INFINITY) <= child.added) continue;
          seen.set(child.hash, child.added);
          children.push(assessed(child));
        }
    if (children.length === 0) {
      // The search goes round in circles, so the leader takes a step that is sure to help.
      if (best) break;
      const copy = leader.copy();
      children.push(assessed(leader.head < order.count ? force(copy) : sendHome(copy, goal ?? [])));
      [record, stalled] = [Number.POSITIVE_INFINITY, 0];
      seen.clear();
    }
    beam = children.sort((a, b) => a.state.score - b.state.score).slice(0, style.width);
  }
  const { trail, places, added, depth } = best as Progress;
  const moves: Move[] = [];
  for (let step = trail; step; step = step.earlier) moves.push(step.move);
  return { order, moves: moves.reverse(), start, end: places, added, depth };
}

/** The gates on their places, with the swaps. */
export function insertSwaps(gates: readonly Gate[], { order, moves, start }: Routing, region: Region): Gate[] {
  const routed: (Gate | undefined)[] = [];
  const lastCx = start.map(() => -1);
  // One-qubit gates wait for their qubit's next cx, so that none stands between a cx and a swap.
  const waiting = start.map((): number[] => []);
  const flush = (qubit: number) => {
    for (const index of waiting[qubit].splice(0)) routed.push(moved(gates[index], () => state.places[qubit]));
  };
  const state: Progress = new Progress(order, region, {
    begin(run, qubit) {
      waiting[qubit] = waiting[qubit].concat(order.before[run]);
    },
    cx(control, target) {
      flush(state.holders[control]);
      flush(state.holders[target]);
      lastCx[control] = lastCx[target] = routed.length;
      routed.push(cx(control, target));
    },
    swap(a, b, merges) {
      const last = routed[lastCx[a]];
      if (merges && last?.name === "cx") {
        routed[lastCx[a]] = undefined;
        routed.push(cx(last.target, last.control), last);
      } else routed.push(cx(a, b), cx(b, a), cx(a, b));
    },
  });
  state.start(start);
  for (const move of moves) state.make(move);
  for (const qubit of start.keys()) {
    waiting[qubit] = waiting[qubit].concat(order.after[qubit]);
    flush(qubit);
  }
  return routed.filter((gate) => gate !== undefined);
}
