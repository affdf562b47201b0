// From the partial waves' S to what is measured at an angle. For spin ½ the amplitude is f + g σ·n, with n along
// k × k′, so a spin along ±n is scattered by f ± g:
//   f = f_C + (2ik)⁻¹ Σ exp(2iσₗ) [(l + 1)(S₊ − 1) + l(S₋ − 1)] Pₗ,   g = (2k)⁻¹ Σ exp(2iσₗ) (S₊ − S₋) sin θ Pₗ′.
// The phase exp(2iσ₀) is common to all terms, and is left out.
import { Complex } from "complex.js";
import { sum } from "../../support/numbers.js";
import { type Asymptotics, wavenumberOf } from "./channels.js";
import { sommerfeldParameter } from "./charges.js";

const RADIANS = Math.PI / 180;

/** Rutherford's amplitude, and the factor on each wave's S − 1 in f + g and in f − g. */
function expandAmplitudes(system: Asymptotics, energy: number, degrees: number) {
  const [k, eta] = [wavenumberOf(system, 0, energy), sommerfeldParameter(system, 0, energy)];
  const [cos, sin, half] = [
    Math.cos(degrees * RADIANS),
    Math.sin(degrees * RADIANS),
    Math.sin((degrees * RADIANS) / 2),
  ];
  const [legendre, slopes, phases] = [[1], [0], [0]];
  for (let l = 1; l <= system.channels[system.channels.length - 1].l; l++) {
    legendre[l] = ((2 * l - 1) * cos * legendre[l - 1] - (l - 1) * (legendre[l - 2] ?? 0)) / l;
    slopes[l] = l * legendre[l - 1] + cos * slopes[l - 1];
    phases[l] = phases[l - 1] + Math.atan(eta / l);
  }
  const factors = [1, -1].map((side) =>
    system.channels.map(({ l, j = l }) =>
      new Complex({ abs: 1 / (2 * k), arg: 2 * phases[l] }).mul(
        side * Math.sign(j - l) * sin * slopes[l],
        -(j === l ? 2 * l + 1 : j + 0.5) * legendre[l],
      ),
    ),
  );
  const rutherford =
    eta === 0 ? Complex.ZERO : new Complex({ abs: 1, arg: -2 * eta * Math.log(half) }).mul(-eta / (2 * k * half ** 2));
  return { rutherford, factors };
}

const asymmetry = (up: number, down: number) => (up + down > 0 ? (up - down) / (up + down) : 0);

/** dσ/dΩ and A_y, from each wave's S. `bound` gives how far they can be off if each S is within its own distance. */
export function observeAt(system: Asymptotics, energy: number, degrees: number, s: readonly Complex[]) {
  const { rutherford, factors } = expandAmplitudes(system, energy, degrees);
  const sizes = factors.map((side) => side.reduce((total, c, a) => total.add(c.mul(s[a].sub(1))), rutherford).abs());
  const [up, down] = sizes.map((size) => size ** 2);
  const [differential, analysingPower] = [(up + down) / 2, asymmetry(up, down)];
  return {
    differential,
    analysingPower,
    rutherford: rutherford.abs() ** 2,
    bound(distances: readonly number[]) {
      const off = factors.map((side) => sum(side.map((c, a) => c.abs() * distances[a])));
      const [least, most] = [-1, 1].map((sign) => sizes.map((size, k) => Math.max(0, size + sign * off[k]) ** 2));
      return {
        differential: (most[0] + most[1]) / 2 - differential,
        analysingPower: Math.max(
          asymmetry(most[0], least[1]) - analysingPower,
          analysingPower - asymmetry(least[0], most[1]),
        ),
      };
    },
  };
}
