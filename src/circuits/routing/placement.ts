// Where a circuit's qubits go among coupled ones.
import { largest, leastBy, sum } from "../../support/numbers.js";
import { randomStream } from "../../support/random.js";
import { type Couplings, distancesFrom, distancesIn, restrict, type Traffic } from "./couplings.js";

/** A device's couplings, with rough errors. */
export interface Chip {
  readonly couplings: Couplings;
  /** Of one gate on a coupler. */
  gateError(a: number, b: number): number;
  /** Of reading this qubit of the circuit at this place, or 0 if it is not read. */
  readoutError(qubit: number, place: number): number;
}

/** Each qubit follows one of its partners. A chain starts at an end and takes its side branches first. Idle qubits come last. */
function orderQubits(partners: Couplings): number[] {
  const order = new Set<number>();
  const visit = (qubit: number) => {
    if (order.has(qubit)) return;
    order.add(qubit);
    partners[qubit].toSorted((a, b) => partners[a].length - partners[b].length).forEach(visit);
  };
  const rank = (qubit: number) => partners[qubit].length || partners.length;
  [...partners.keys()].sort((a, b) => rank(a) - rank(b)).forEach(visit);
  return [...order];
}

interface Attempt {
  /** The placements that are followed side by side. */
  readonly width: number;
  /** What a free place within reach is worth, beside the mean error of a qubit. */
  readonly worth: number;
}

/** A chain that fills most of a device needs the later ones, which prefer lines that cut off few places. */
const ATTEMPTS: readonly Attempt[] = [
  { width: 200, worth: 0 },
  { width: 100, worth: 0.5 },
  { width: 300, worth: 20 },
];

/** Counts the free places that can be reached from the anchors, until there are enough. */
function makeRoomCounter(couplings: Couplings) {
  const [seen, queue] = [new Int32Array(couplings.length), new Int32Array(couplings.length)];
  let visit = 0;
  return (taken: readonly number[], anchors: readonly number[], enough: number): number => {
    visit++;
    for (const place of taken) seen[place] = visit;
    let end = 0;
    for (const turn of anchors) queue[end++] = taken[turn];
    for (let k = 0; k < end && end < anchors.length + enough; k++)
      for (const next of couplings[queue[k]])
        if (seen[next] !== visit) {
          seen[next] = visit;
          queue[end++] = next;
        }
    return end - anchors.length;
  };
}

/**
 * A connected placement of low error in which every interaction is on a coupling, so that no swap is needed: for each qubit,
 * its place. It is a beam search, which may miss one.
 */
export function embed(traffic: Traffic, { couplings, gateError, readoutError }: Chip): number[] | undefined {
  const partners = traffic.map((row) => [...row.keys()]);
  const degree = (graph: Couplings) => largest(graph.map(({ length }) => length));
  if (degree(partners) > degree(couplings)) return undefined;
  const order = orderQubits(partners);
  const turns = partners.map((_, qubit) => order.indexOf(qubit));
  const [apart, distances] = [distancesIn(partners), distancesIn(couplings)];
  const marks = couplings.map(randomStream(1, "placement")).map((uniform) => Math.floor(uniform * 2 ** 30));
  const countRoom = makeRoomCounter(couplings);
  /** The turns before this one whose qubits still wait for a partner. */
  const openAt = (now: number) =>
    [...Array(now).keys()].filter((turn) => partners[order[turn]].some((other) => turns[other] >= now));

  /** `places` are in the order of placing, and `hash` is of their set. */
  type Placed = { readonly places: readonly number[]; readonly error: number; readonly hash: number };
  function extend(beam: readonly Placed[], turn: number, { worth }: Attempt): Placed[] {
    const qubit = order[turn];
    const earlier = partners[qubit].map((other) => turns[other]).filter((each) => each < turn);
    const [open, stillOpen] = [openAt(turn), openAt(turn + 1)];
    const waiting = order.slice(turn + 1).filter((other) => Number.isFinite(apart[qubit][other])).length;
    const mean = (beam[0].error + 1e-9) / (turn + 1);
    const options = new Map<number, Placed & { score: number }>();
    for (const { places, error, hash } of beam) {
      const near = earlier.length > 0 ? couplings[places[earlier[0]]] : couplings.keys();
      for (const place of near) {
        if (places.includes(place) || couplings[place].length < partners[qubit].length) continue;
        if (open.some((each) => distances[place][places[each]] > apart[qubit][order[each]])) continue;
        let total = error + readoutError(qubit, place);
        for (const each of earlier) total += (traffic[qubit].get(order[each]) ?? 0) * gateError(place, places[each]);
        // A qubit that the traffic leaves idle, such as the ancilla, is reached over its best coupler.
        if (earlier.length === 0 && turn > 0)
          total += Math.min(
            ...couplings[place].map((next) => (places.includes(next) ? gateError(place, next) : Infinity)),
          );
        if (total === Infinity) continue;
        const all = places.concat(place);
        const key = stillOpen.reduce((mixed, each) => Math.imul(mixed, 31) + all[each], hash ^ marks[place]);
        if ((options.get(key)?.error ?? Infinity) <= total) continue;
        const room = countRoom(all, stillOpen, worth > 0 ? couplings.length : waiting);
        if (room >= waiting)
          options.set(key, {
            places: all,
            error: total,
            hash: hash ^ marks[place],
            score: total - worth * mean * room,
          });
      }
    }
    return [...options.values()].sort((a, b) => a.score - b.score);
  }

  for (const attempt of ATTEMPTS) {
    let beam: Placed[] = [{ places: [], error: 0, hash: 0 }];
    let crowded = false;
    for (let turn = 0; turn < order.length && beam.length > 0; turn++) {
      const options = extend(beam, turn, attempt);
      crowded ||= options.length > attempt.width;
      beam = options.slice(0, attempt.width);
    }
    if (beam.length > 0) return turns.map((turn) => beam[0].places[turn]);
    if (!crowded) break;
  }
  return undefined;
}

/** The place of each qubit, found from `start` by exchanging places while that brings the gates' ends closer. */
export function gatherPartners(traffic: Traffic, distances: readonly (readonly number[])[], start: readonly number[]) {
  const places = [...start];
  const load = (a: number) => {
    let total = 0;
    for (const [b, count] of traffic[a]) total += count * distances[places[a]][places[b]];
    return total;
  };
  for (let improved = true; improved; ) {
    improved = false;
    for (const a of places.keys())
      for (let b = 0; b < a; b++) {
        const before = load(a) + load(b);
        [places[a], places[b]] = [places[b], places[a]];
        if (load(a) + load(b) < before) improved = true;
        else [places[a], places[b]] = [places[b], places[a]];
      }
  }
  return { places, load: sum(places.map((_, qubit) => load(qubit))) };
}

/** The places of the shortest ring through `seed`, if there is one. */
function findRing(seed: number, couplings: Couplings): number[] {
  const rings = couplings[seed].flatMap((last) => {
    const cut = couplings.map((row, place) => (place === seed ? row.filter((next) => next !== last) : row));
    const distances = distancesFrom(seed, cut);
    if (!Number.isFinite(distances[last])) return [];
    const ring = [last];
    for (let place = last; place !== seed; ring.push(place))
      place = leastBy(
        couplings[place].filter((next) => place !== last || next !== seed),
        (next) => distances[next],
      );
    return [ring];
  });
  return rings.length > 0 ? leastBy(rings, ({ length }) => length) : [seed];
}

const MOST_SEEDS = 2000;

/**
 * Connected sets of `count` places, each the best of its kind: the most compact, one around a ring, one along the best
 * couplers, and a line. There are none if the device has no such set.
 */
export function proposeRegions(count: number, chip: Chip): number[][] {
  const { couplings, gateError } = chip;
  const distances = distancesIn(couplings);
  const grow = (start: readonly number[], compact: boolean) => {
    const chosen = start.slice(0, count);
    const inside = new Set(chosen);
    const far = couplings.map((_, place) => sum(chosen.map((other) => distances[place][other])));
    while (chosen.length < count) {
      const edges = chosen.flatMap((from) => couplings[from].flatMap((to) => (inside.has(to) ? [] : [[from, to]])));
      if (edges.length === 0) return [];
      const [, next] = leastBy(edges, ([from, to]) => gateError(from, to) + (compact ? far[to] : 0));
      chosen.push(next);
      inside.add(next);
      for (const place of far.keys()) far[place] += distances[place][next];
    }
    return [chosen];
  };
  const errorBetweenAnyTwo = (chosen: readonly number[]) => {
    const within = restrict(couplings, chosen);
    const errors = within.flatMap((row, a) => row.map((b) => gateError(chosen[a], chosen[b])));
    return (sum(errors) / errors.length + 1e-9) * sum(distancesIn(within).map(sum));
  };
  const stride = Math.ceil((couplings.length * count) / MOST_SEEDS);
  const seeds = [...couplings.keys()].filter((seed) => distances[seed].filter(Number.isFinite).length >= count);
  const some = seeds.filter((_, k) => k % stride === 0);
  const chain = Array.from(
    { length: count },
    (_, qubit) => new Map([qubit - 1, qubit + 1].flatMap((other) => (other >= 0 && other < count ? [[other, 1]] : []))),
  );
  const line = embed(chain, { ...chip, readoutError: () => 0 });
  const kinds = [
    some.flatMap((seed) => grow([seed], true)),
    some.flatMap((seed) => grow(findRing(seed, couplings), true)),
    some.flatMap((seed) => grow([seed], false)),
    line ? [line] : [],
  ];
  // The line comes last, so that it keeps its order if another kind has the same places.
  const best = kinds.flatMap((sets) => (sets.length > 0 ? [leastBy(sets, errorBetweenAnyTwo)] : []));
  return [...new Map(best.map((set) => [`${set.toSorted((a, b) => a - b)}`, set])).values()];
}
