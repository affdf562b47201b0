import { math } from "../support/math.js";

/** ½ erfc(x): a smooth step from 1 down to 0. */
export const fallingStep = (x: number): number => (1 - math().erf(x)) / 2;
