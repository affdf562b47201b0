// How promising a partly routed circuit is, and which moves to try on it.
import type { Move, Progress } from "./progress.js";

/** How a search weighs what is still to come, in cx gates. */
export interface Style {
  /** The circuits that are followed side by side. */
  readonly width: number;
  /** The worth of a cx that is done, and the price of each place between the ends of one that is due. */
  readonly gate: number;
  readonly distance: number;
  /** The factor on that price for each cx that must move first. */
  readonly decay: number;
  /** The same for each earlier cx on its qubits that commutes with it. */
  readonly turn: number;
  /** Only this qubit moves, so that the others keep their order along a line. */
  readonly walker?: number;
}

/** The price of one more layer of cx gates. */
export const DEPTH_PRICE = 0.5;
const MOVES_TRIED = 4;

/** Scores the circuit, and returns its most promising moves. */
export function assess(state: Progress, style: Style, goal?: readonly number[]): Move[] {
  const { order, region, places, holders } = state;
  const { ends, runs, repeats, count } = order;
  const { distances, couplings } = region;
  const qubits = places.length;
  // For each qubit, the weight of its present run and of its next, and the pulls on it as (place, weight) pairs.
  const [now, later, run] = [places.map(() => 1), places.map(() => 1), state.run.slice()];
  const pulls = places.map((): number[] => []);
  const active = new Uint8Array(qubits);
  const moves: { move: Move; change: number }[] = [];
  let strain = 0;
  let k = state.head;
  for (let seen = 0; k < count && seen < 24 + 5 * qubits; k++) {
    if (state.isDone(k)) continue;
    seen++;
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    if (run[a] !== runs[2 * k]) now[a] = later[a];
    if (run[b] !== runs[2 * k + 1]) now[b] = later[b];
    run[a] = runs[2 * k];
    run[b] = runs[2 * k + 1];
    const weight = Math.min(now[a], now[b]);
    const between = distances[places[a]][places[b]] - 1;
    const passed = repeats[k] ? weight : weight * style.decay;
    // A qubit that owes many gates, as the ancilla does, serves them in turn, and must not draw all its partners at once.
    if (!repeats[k] && between > 0) {
      now[a] *= style.turn;
      now[b] *= style.turn;
    }
    later[a] = Math.min(later[a], passed);
    later[b] = Math.min(later[b], passed);
    if (state.isFree(k)) {
      active[a] = active[b] = 1;
      if (between === 1) moves.push({ move: [-1, k], change: 3 - style.distance });
    } else if (repeats[k]) continue;
    strain += weight * between;
    pulls[a].push(places[b], weight);
    pulls[b].push(places[a], weight);
  }
  if (goal && k === count)
    for (let qubit = 0; qubit < qubits; qubit++) {
      const weight = 0.6 * later[qubit];
      strain += weight * distances[places[qubit]][goal[qubit]];
      pulls[qubit].push(~goal[qubit], weight);
      if (state.run[qubit] < 0 && places[qubit] !== goal[qubit]) active[qubit] = 1;
    }
  let time = 0;
  for (const clock of state.clocks) time += clock / qubits;
  state.score =
    state.added + style.gate * state.left + style.distance * strain + (DEPTH_PRICE * (state.depth + time)) / 2;
  const pulled = (from: number, to: number) => {
    const list = pulls[holders[from]];
    let change = 0;
    for (let at = 0; at < list.length; at += 2) {
      if (list[at] === to) continue;
      const row = distances[list[at] < 0 ? ~list[at] : list[at]];
      change += list[at + 1] * (row[to] - row[from]);
    }
    return change;
  };
  for (let a = 0; a < qubits; a++)
    for (const b of couplings[a]) {
      if (b < a) continue;
      const merges = state.merges(a, b);
      const walks = holders[a] === style.walker || holders[b] === style.walker;
      if (style.walker === undefined ? !(merges || active[holders[a]] || active[holders[b]]) : !walks) continue;
      const change = style.distance * (pulled(a, b) + pulled(b, a));
      const start = Math.max(state.clocks[a], state.clocks[b]);
      if (change < 0 || !merges || walks)
        moves.push({ move: [a, b], change: change + (merges ? 1 : 3) + 0.02 * (start - time) });
    }
  return moves
    .sort((a, b) => a.change - b.change)
    .slice(0, MOVES_TRIED)
    .map(({ move }) => move);
}
