import { deserialize, serialize } from "node:v8";
import { expect, test } from "vitest";
import { workerThreads } from "../../src/node/threads.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { generator, runs } from "../twins/random.js";
import { drawSpinChain, freeFermions, withBackends } from "./systems.js";

test("an evolution that resumes from any snapshot gives the same bits, and does less work", () =>
  withBackends(drawSpinChain(generator(1), 6), 6, {}, ({ mps }) => {
    const backend = mps();
    const state = backend.apply(pauliSum([["X2", 1]]), backend.prepare({ occupied: [0, 3] }));
    const evolve = (saved) => {
      const snapshots = [];
      const resume = { saved, keep: (snapshot) => snapshots.push(deserialize(serialize(snapshot()))) };
      return {
        snapshots,
        result: backend.evolveExactly(state, { timeStep: 0.2, moments: 4, constant: 0 }, { resume }),
      };
    };
    const whole = evolve(undefined);
    expect(whole.snapshots.length).toBeGreaterThan(4);
    for (const saved of whole.snapshots) {
      const rest = evolve(saved);
      expect(rest.result).toEqual(whole.result);
      expect(rest.snapshots.length).toBeLessThan(whole.snapshots.length);
    }
  }));

if (runs(false, true))
  test("threads leave every bit of an energy as it is", () => {
    const { operator } = freeFermions(26, (i, j) => -Number(j === i + 1 || j - i === 25));
    const { count, start } = workerThreads(2);
    let started = 0;
    const threads = { count, start: (...given) => ++started && start(...given) };
    const [alone, shared] = [{}, { threads }].map((options) =>
      withBackends(operator, 26, { particles: 13, options }, ({ mps }) => mps(96).findGround("a").energy),
    );
    expect(shared).toBe(alone);
    expect(started).toBe(count - 1);
  });
