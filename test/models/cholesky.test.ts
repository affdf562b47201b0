import { expect, test } from "vitest";
import { Cholesky, timesSymmetric } from "../../src/numerics/cholesky.js";
import { dotLists } from "../../src/numerics/vectors.js";
import { forSeeds, runs } from "../twins/random.js";

test("a Cholesky factor solves its system after rows have come and gone", () =>
  forSeeds(runs(5, 50), ({ list, real, int }) => {
    const [factor, vectors] = [new Cholesky(), []];
    const gram = (k) => Float64Array.from(vectors.slice(0, k + 1), (other) => dotLists(other, vectors[k]));
    for (let step = 0; step < 15; step++) {
      vectors.push(list(30, real));
      expect(factor.append(gram(vectors.length - 1))).toBe(true);
      if (step % 3 < 2) continue;
      const place = int(0, vectors.length - 1);
      vectors.splice(place, 1);
      factor.remove(place);
    }
    const wanted = Float64Array.from(vectors, real);
    const found = factor.solve(timesSymmetric(list(vectors.length, gram), wanted));
    for (const [k, value] of found.entries()) expect(value).toBeCloseTo(wanted[k], 10);
    vectors.push(vectors[0]);
    expect(factor.append(gram(vectors.length - 1), 1e-9)).toBe(false);
  }));
