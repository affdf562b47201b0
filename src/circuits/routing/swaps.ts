// A beam search for the swaps that bring the ends of every cx together.
import { leastBy } from "../../support/numbers.js";
import { cx, type Gate, moved } from "../gates.js";
import { type Couplings, distancesFrom } from "./couplings.js";
import type { Precedence } from "./precedence.js";

/** Connected couplings, with the distances between their places. */
export interface Region {
  readonly couplings: Couplings;
  readonly distances: readonly (readonly number[])[];
}

/** Two neighbouring places to swap, or [−1, k] to run cx number k across the qubit between its ends, in four gates. */
type Move = readonly [number, number];

interface Trail {
  readonly move: Move;
  readonly earlier?: Trail;
}

interface Listener {
  begin(run: number, qubit: number): void;
  cx(control: number, target: number): void;
  swap(a: number, b: number, merges: boolean): void;
}

/** A circuit that is routed up to some point, with every cx done that can be. */
class Progress {
  /** The cx gates that routing has added, and the depth in cx gates. */
  added = 0;
  depth = 0;
  /** The cx gates to come that are no repeats, and the first that is not done. */
  left = 0;
  head = 0;
  hash = 0;
  score = 0;
  trail?: Trail;
  /** By qubit. */
  places: number[] = [];
  run: number[] = [];
  open: number[] = [];
  /** By place: its qubit, its time, and the other end of its last cx. */
  holders: number[] = [];
  clocks: number[] = [];
  partners: number[] = [];
  done: number[] = [];

  constructor(
    readonly order: Precedence,
    readonly region: Region,
    readonly listener?: Listener,
  ) {}

  start(places: readonly number[]): this {
    const { count, first, repeats } = this.order;
    this.places = [...places];
    this.holders = places.map((_, place) => places.indexOf(place));
    [this.run, this.open, this.partners] = [0, 1, 2].map(() => places.map(() => -1));
    this.clocks = places.map(() => 0);
    this.done = new Array<number>(Math.ceil(count / 16)).fill(0);
    this.left = repeats.filter((repeat) => !repeat).length;
    for (const qubit of places.keys()) this.enter(qubit, first[qubit]);
    this.advance([...places.keys()]);
    return this;
  }

  copy(): Progress {
    const copy = new Progress(this.order, this.region);
    copy.added = this.added;
    copy.depth = this.depth;
    copy.left = this.left;
    copy.head = this.head;
    copy.hash = this.hash;
    copy.trail = this.trail;
    copy.places = this.places.slice();
    copy.run = this.run.slice();
    copy.open = this.open.slice();
    copy.holders = this.holders.slice();
    copy.clocks = this.clocks.slice();
    copy.partners = this.partners.slice();
    copy.done = this.done.slice();
    return copy;
  }

  isDone(k: number): boolean {
    return ((this.done[k >> 4] >> (k & 15)) & 1) === 1;
  }

  isFree(k: number): boolean {
    const { ends, runs } = this.order;
    return this.run[ends[2 * k]] === runs[2 * k] && this.run[ends[2 * k + 1]] === runs[2 * k + 1] && !this.isDone(k);
  }

  span(k: number): number {
    const { ends } = this.order;
    return this.region.distances[this.places[ends[2 * k]]][this.places[ends[2 * k + 1]]];
  }

  /** A swap right after a cx on the same pair cancels it, and so adds one gate in place of three. */
  merges(a: number, b: number): boolean {
    return this.partners[a] === b && this.partners[b] === a;
  }

  make(move: Move): this {
    const [a, b] = move;
    this.trail = { move, earlier: this.trail };
    if (a < 0) {
      const { ends } = this.order;
      const [from, to] = [this.places[ends[2 * b]], this.places[ends[2 * b + 1]]];
      const middle = leastBy(this.region.couplings[from], (place) => this.region.distances[place][to]);
      for (let twice = 0; twice < 2; twice++) {
        this.cx(from, middle);
        this.cx(middle, to);
      }
      this.added += 3;
      this.finish(b);
      this.advance([ends[2 * b], ends[2 * b + 1]]);
      return this;
    }
    const merges = this.merges(a, b);
    const [first, second] = [this.holders[a], this.holders[b]];
    this.added += merges ? 1 : 3;
    this.tick(a, b, merges ? 1 : 3);
    this.listener?.swap(a, b, merges);
    this.partners[a] = this.partners[b] = -1;
    this.places[first] = b;
    this.places[second] = a;
    this.holders[a] = second;
    this.holders[b] = first;
    this.hash ^= scramble(first, a) ^ scramble(first, b) ^ scramble(second, a) ^ scramble(second, b);
    this.advance([first, second]);
    return this;
  }

  private tick(a: number, b: number, time: number): void {
    this.clocks[a] = this.clocks[b] = Math.max(this.clocks[a], this.clocks[b]) + time;
    this.depth = Math.max(this.depth, this.clocks[a]);
  }

  private cx(control: number, target: number): void {
    this.tick(control, target, 1);
    this.partners[control] = target;
    this.partners[target] = control;
    this.listener?.cx(control, target);
  }

  private enter(qubit: number, run: number): void {
    this.run[qubit] = run;
    if (run < 0) return;
    this.open[qubit] = this.order.members[run].length;
    this.listener?.begin(run, qubit);
  }

  private finish(k: number): void {
    const { ends, next, repeats, count } = this.order;
    this.done[k >> 4] |= 1 << (k & 15);
    this.hash ^= scramble(k, -1);
    if (!repeats[k]) this.left--;
    while (this.head < count && this.isDone(this.head)) this.head++;
    for (let end = 2 * k; end < 2 * k + 2; end++)
      if (--this.open[ends[end]] === 0) this.enter(ends[end], next[this.run[ends[end]]]);
  }

  /** Runs the cx gates that have become possible on these qubits, and those that follow. */
  private advance(qubits: number[]): void {
    const { ends, members } = this.order;
    for (const qubit of qubits) {
      if (this.run[qubit] < 0) continue;
      for (const k of members[this.run[qubit]]) {
        if (!this.isFree(k) || this.span(k) > 1) continue;
        this.cx(this.places[ends[2 * k]], this.places[ends[2 * k + 1]]);
        this.finish(k);
        qubits.push(ends[2 * k], ends[2 * k + 1]);
      }
    }
  }
}

function scramble(a: number, b: number): number {
  const mixed = Math.imul(Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 2, 0x85ebca6b), 0xc2b2ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x27d4eb2f) >> 2;
}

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
function assess(state: Progress, style: Style, goal?: readonly number[]): Move[] {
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
