import { expect, test } from "vitest";
import { coulombHankel, whittakerSlope } from "../../src/numerics/coulomb.js";

const expectNear = (value, truth) => expect(Math.abs(value / truth - 1)).toBeLessThan(1e-11);

test("F, G and their slopes are those that the GNU Scientific Library lists in specfunc/test_coulomb.c", () => {
  const { value, slope } = coulombHankel(0, 1, 5);
  expectNear(value.im, 0.684937412005944);
  expectNear(slope.im, -0.723642386255606);
  expectNear(value.re, -0.898414359092021);
  expectNear(slope.re, -0.510804758519035);
  expectNear(coulombHankel(10, 1, 5).value.im, 6.42377335491582e-4);
  expectNear(coulombHankel(10, 1, 5).slope.im, 1.32995709587197e-3);
  expectNear(coulombHankel(8, 1, 5).value.re, 33.276157344551);
  expectNear(coulombHankel(8, 1, 5).slope.re, -45.4918010226154);
  expectNear(coulombHankel(4, 50, 120).value.im, 0.0735194711823798);
});

test.each([
  [0, 2.95, 0.2, 1.38906946366739e-4, 610.544683393927],
  [0, -3, 0.001, 0.00432859501501938, 0.237146414726963],
  [5, -20, 7, 0.545730595222356, 0.327260029432756],
  [30, 1.5, 4, 2.52647826475154e-25, 2.60107963037315e23],
  [2, 0.04, 900, -0.94739549606461, -0.320140477959256],
  [0, 60, 100, 0.00236873510714807, 473.029339033045],
  [50, 100, 260, 0.422816950028463, -1.44792552921532],
  [1, 1e-9, 2, 0.870795549556754, 0.701224009591599],
])("l = %d and η = %d at %d: mpmath 1.4.1's coulombf and coulombg", (l, eta, x, f, g) => {
  const { value } = coulombHankel(l, eta, x);
  expectNear(value.im, f);
  expectNear(value.re, g);
});

test("a closed channel decays as mpmath 1.4.1's whitw(−η, l + ½, 2x)", () => {
  expectNear(whittakerSlope(0, 1.5, 0.7), -2.07516205385204);
  expectNear(whittakerSlope(3, -4.2, 2), -203.145366153055);
});
