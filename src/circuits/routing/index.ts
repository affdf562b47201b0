// Places and routes circuits that share a cycle. Every qubit ends where it began, and so does each cycle.
import { leastBy, sum } from "../../support/numbers.js";
import { randomStream } from "../../support/random.js";
import { countGates } from "../costs.js";
import { type Gate, type Gates, type HadamardTests, joined, listed, moved } from "../gates.js";
import { type Couplings, countTraffic, distancesIn, restrict } from "./couplings.js";
import { routeFanOuts } from "./fan-out.js";
import { makeBackwardRouter, makeRouter, type Passage } from "./passage.js";
import { type Chip, embed, gatherPartners, proposeRegions } from "./placement.js";
import type { Region } from "./progress.js";
import type { Style } from "./scoring.js";

const PARTS = ["preparation", "opening", "cycle", "closing"] as const;
type Parts = Pick<HadamardTests, (typeof PARTS)[number]>;
export type Segments = Parts & { readonly qubits: number };

export interface Search {
  /** The share of the usual work. */
  readonly effort?: number;
}

export interface Routed {
  /** The place of each qubit at the start and at the end. The gates are numbered as the qubits are there. */
  readonly places: readonly number[];
  readonly segments: Parts;
}

/** How often the cycle counts beside the rest. */
const CYCLES = 3;
/** The usual work, in cx gates times the width of their searches. Past so many qubits, moves grow in number and in cost. */
const FEW_QUBITS = 14;
const usualWork = (qubits: number) => 60_000 * Math.min(1, FEW_QUBITS / qubits) ** 1.5;
const STYLE = { gate: 8, distance: 1.3, decay: 0.6, turn: 1 };

const mapParts = (make: (part: keyof Parts) => Gates) =>
  Object.fromEntries(PARTS.map((part) => [part, make(part)])) as Parts;
const timesRun = (part: keyof Parts) => (part === "cycle" ? CYCLES : 1);
const measureTraffic = (qubits: number, parts: Parts) =>
  countTraffic(qubits, ...PARTS.map((part) => [parts[part], timesRun(part)] as const));
const splitUp = (gates: Gates): Gates[] => gates.parts?.flatMap(splitUp) ?? [gates];
const toRegion = (couplings: Couplings): Region => ({ couplings, distances: distancesIn(couplings) });
const styleFor = (work: number, gates: number): Style => ({
  ...STYLE,
  width: Math.max(1, Math.min(64, Math.floor(work / (gates + 1)), gates >> 2)),
});

/** The same unitary with every cx on a coupling. The couplings must be connected. */
export function route(gates: Gates, couplings: Couplings, work = usualWork(couplings.length) / 8): Gate[] {
  const [list, home] = [listed(gates), [...couplings.keys()]];
  const [direct, size] = [routeFanOuts(list, couplings), countGates(list).twoQubit];
  if (direct && (direct.length === list.length || home.length > FEW_QUBITS)) return direct;
  const swapped = makeRouter(list, home.length)(toRegion(couplings), styleFor(work, size), home, home).apply();
  return direct && countGates(direct).twoQubit <= countGates(swapped).twoQubit ? direct : swapped;
}

/** Undefined if the chip has too few connected qubits. */
export function placeAndRoute(plain: Segments, chip: Chip, { effort = 1 }: Search = {}): Routed | undefined {
  const { qubits } = plain;
  if (qubits > chip.couplings.length) return undefined;
  const exact = embed(measureTraffic(qubits, plain), chip);
  if (exact) return { places: exact, segments: mapParts((part) => plain[part]) };
  const work = effort * usualWork(qubits);
  const steady = embed(countTraffic(qubits, [plain.cycle, CYCLES]), chip);
  if (steady && countGates(plain.cycle).twoQubit > 0) {
    const couplings = restrict(chip.couplings, steady);
    const around = (part: keyof Parts) => (part === "cycle" ? plain.cycle : route(plain[part], couplings, work / 4));
    return { places: steady, segments: mapParts(around) };
  }
  const regions = proposeRegions(qubits, chip);
  if (regions.length === 0) return undefined;
  const { places, segments } = routeWithSwaps(plain, regions, chip, work);
  // The routed gates may fit better qubits elsewhere.
  const traffic = measureTraffic(qubits, segments);
  const error = (at: readonly number[]) =>
    sum(
      traffic.map(
        (row, a) =>
          chip.readoutError(a, at[a]) + sum([...row].map(([b, count]) => (count * chip.gateError(at[a], at[b])) / 2)),
      ),
    );
  return { places: leastBy([places, embed(traffic, chip) ?? places], error), segments };
}

function routeWithSwaps(plain: Segments, proposed: readonly number[][], chip: Chip, work: number): Routed {
  const { qubits } = plain;
  // A step of high order repeats one round, which is routed once.
  const rounds = splitUp(plain.cycle);
  const pattern = rounds[0]?.pattern;
  const repeats = pattern !== undefined && rounds.every((each) => each.pattern === pattern);
  const round = listed(repeats ? rounds[0] : plain.cycle);
  const last = splitUp(plain.closing);
  const shared = repeats ? Math.max(0, [...last, undefined].findIndex((each) => each?.pattern !== pattern) - 1) : 0;
  const [opening, closing] = [listed(plain.opening), listed(...last.slice(shared))];
  // Without a cycle, the other gates choose the placement.
  const guide = countGates(round).twoQubit > 0 ? round : listed(plain.preparation, opening, closing);
  const size = countGates(guide).twoQubit;
  const [forward, backward] = [makeRouter(guide, qubits), makeBackwardRouter(guide, qubits)];
  const traffic = countTraffic(qubits, [guide, 1]);

  const random = randomStream(1, "routing");
  const regions = proposed.map((places) => ({ places, ...toRegion(restrict(chip.couplings, places)) }));
  const trials = Math.max(2, Math.min(8 * regions.length, qubits * regions.length, Math.floor(work / 12 / (size + 1))));
  const quick = styleFor(work / 8 / trials, size);
  const tried: { region: (typeof regions)[number]; cycle: Passage; manner?: Partial<Style> }[] = Array.from(
    { length: trials },
    (_, trial) => {
      const region = regions[(trial + regions.length - 1) % regions.length];
      // A model numbers its qubits along its bonds, which suits a line.
      if (trial === 0) {
        const [line, inOrder] = [regions[regions.length - 1], [...Array(qubits).keys()]];
        return { region: line, cycle: forward(line, quick, inOrder, inOrder) };
      }
      const gathered = Array.from({ length: qubits > 30 ? 1 : 4 }, () => {
        const keys = region.places.map(random);
        const shuffled = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
        return gatherPartners(traffic, region.distances, shuffled);
      });
      // Where the gates leave the qubits is a good place for them to start.
      const there = forward(region, quick, leastBy(gathered, ({ load }) => load).places);
      const { start } = (trial >> 2) % 2 ? backward(region, quick, there.end) : { start: there.end };
      return { region, cycle: forward(region, quick, start, start) };
    },
  );
  // On a long chain the search would scramble the sites, where the ancilla can just walk along them.
  const walking = { walker: qubits - 1, turn: 0.5 };
  if (qubits > FEW_QUBITS) {
    const [line, start] = [regions[regions.length - 1], Array.from({ length: qubits }, (_, k) => (k + 1) % qubits)];
    tried.push({ region: line, cycle: forward(line, { ...quick, ...walking }, start, start), manner: walking });
  }
  tried.sort((a, b) => a.cycle.price - b.cycle.price);

  const finalists = tried.slice(0, Math.ceil(trials / 8));
  const [open, close] = [makeBackwardRouter(opening, qubits), makeRouter(closing, qubits)];
  const plans = finalists.map(({ region, cycle: first, manner }) => {
    const style = { ...styleFor(work / 8 / finalists.length, size), ...manner };
    const { start } = first;
    const cheapest = (passages: readonly Passage[]) => leastBy(passages, ({ price }) => price);
    const cycle = cheapest([first, forward(region, style, start, start), backward(region, style, start, start)]);
    const wide = { ...styleFor(work / 8 / finalists.length, countGates(opening, closing).twoQubit), ...manner };
    const [before, after] = [open(region, wide, start), close(region, wide, start)];
    const ends = [
      [before, close(region, wide, start, before.start)],
      [open(region, wide, start, after.end), after],
    ];
    const [entry, exit] = leastBy(ends, ([one, other]) => one.price + other.price);
    return { region, cycle, entry, exit, price: CYCLES * cycle.price + entry.price + exit.price };
  });
  const { region, cycle, entry, exit } = leastBy(plans, ({ price }) => price);

  const home = entry.start;
  const names = home.map((_, place) => home.indexOf(place));
  const renamed = (gates: readonly Gate[]) => gates.map((gate) => moved(gate, (place) => names[place]));
  const routeRound = (gates: Gates) =>
    renamed(
      guide === round
        ? cycle.apply(listed(gates))
        : listed(gates).map((gate) => moved(gate, (qubit) => cycle.start[qubit])),
    );
  const places = home.map((place) => region.places[place]);
  return {
    places,
    segments: {
      preparation: route(plain.preparation, restrict(chip.couplings, places), work / 8),
      opening: renamed(entry.apply()),
      cycle: joined(...(repeats ? rounds : [round]).map(routeRound)),
      closing: joined(...last.slice(0, shared).map(routeRound), renamed(exit.apply())),
    },
  };
}
