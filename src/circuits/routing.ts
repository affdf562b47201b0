import { leastBy } from "../support/numbers.js";
import { cx, type Gate, type Gates, type HadamardTests, listed, moved } from "./gates.js";

/** For each qubit, those that it is coupled to. The graph must be connected. */
export type Couplings = readonly (readonly number[])[];

export function distancesIn(couplings: Couplings): number[][] {
  return couplings.map((_, start) => {
    const distances = couplings.map(() => Number.POSITIVE_INFINITY);
    distances[start] = 0;
    const queue = [start];
    for (const qubit of queue)
      for (const next of couplings[qubit])
        if (distances[next] === Number.POSITIVE_INFINITY) {
          distances[next] = distances[qubit] + 1;
          queue.push(next);
        }
    return distances;
  });
}

/** The place of each logical qubit, found by exchanging places while that brings the gates' ends closer. */
export function placeQubits(gates: Gates, couplings: Couplings): number[] {
  const distances = distancesIn(couplings);
  const traffic = couplings.map(() => couplings.map(() => 0));
  gates.forEach((gate) => {
    if (gate.name === "cx") traffic[gate.control][gate.target]++;
  });
  const places = [...couplings.keys()];
  const load = (a: number) =>
    places.reduce((sum, place, b) => sum + (traffic[a][b] + traffic[b][a]) * distances[places[a]][place], 0);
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
  return places;
}

const LOOKAHEAD = 12;

/** The same unitary with every cx on a coupling: swaps are inserted, and undone by the end so that it can repeat. */
export function route(gates: Gates, couplings: Couplings): Gate[] {
  const distances = distancesIn(couplings);
  const source = listed(gates);
  const links = source.flatMap((gate) => (gate.name === "cx" ? [gate] : []));
  const routed: Gate[] = [];
  let places = [...couplings.keys()];
  const exchanged = (a: number, b: number) => places.map((place) => (place === a ? b : place === b ? a : place));
  const swap = (a: number, b: number) => {
    places = exchanged(a, b);
    const last = routed.at(-1);
    // A swap right after a cx on the same pair cancels it.
    if (last?.name === "cx" && [a, b].includes(last.control) && [a, b].includes(last.target))
      routed.splice(-1, 1, cx(last.target, last.control), last);
    else routed.push(cx(a, b), cx(b, a), cx(a, b));
  };
  const towards = (from: number, to: number) =>
    couplings[from].filter((next) => distances[next][to] < distances[from][to]);
  let done = 0;
  for (const gate of source) {
    if (gate.name === "cx") {
      const upcoming = links.slice(++done, done + LOOKAHEAD);
      const strain = (at: readonly number[]) =>
        upcoming.reduce((sum, { control, target }, k) => sum + 0.85 ** k * distances[at[control]][at[target]], 0);
      while (distances[places[gate.control]][places[gate.target]] > 1) {
        const [a, b] = [places[gate.control], places[gate.target]];
        const options = [...towards(a, b).map((next) => [a, next]), ...towards(b, a).map((next) => [b, next])];
        const [from, to] = leastBy(options, ([one, other]) => strain(exchanged(one, other)));
        swap(from, to);
      }
    }
    routed.push(moved(gate, (qubit) => places[qubit]));
  }
  // Qubits go home from the rim inwards, which keeps the places still to be filled connected.
  let open = couplings;
  for (const home of [...couplings.keys()].sort((a, b) => distances[0][b] - distances[0][a])) {
    const within = distancesIn(open)[home];
    while (places[home] !== home)
      swap(
        places[home],
        leastBy(open[places[home]], (next) => within[next]),
      );
    open = open.map((neighbours, qubit) => (qubit === home ? [] : neighbours.filter((next) => next !== home)));
  }
  return routed;
}

export const routeTests = (tests: HadamardTests, couplings: Couplings): HadamardTests => ({
  ...tests,
  preparation: route(tests.preparation, couplings),
  opening: route(tests.opening, couplings),
  cycle: route(tests.cycle, couplings),
  closing: route(tests.closing, couplings),
});
