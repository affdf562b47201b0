// Which moments to measure: the part of a plan that each basis and rule decides in its own way.

import { InputError } from "../support/errors.js";
import { remembered } from "../support/memo.js";
import type { BasisName, Expansion } from "./basis.js";
import { chebyshevSeries, type Walk } from "./chebyshev.js";
import { fewestFourierMoments, fourierExpansion } from "./fourier.js";
import { kernelOf } from "./kernel.js";
import { leftOutError } from "./left-out.js";
import type { Interval, Knowledge } from "./prior.js";
import { findExcess } from "./prior.js";
import { publishedMoments, publishedPeriod } from "./published.js";
import { replicaBound, shortestPeriod } from "./replicas.js";
import { resolventReplicaBound } from "./resolvent.js";
import { tailsOf } from "./tails.js";
import { coveredBy, type Target } from "./target.js";

export const RULES = ["certified", "published"] as const;
export type Rule = (typeof RULES)[number];

export interface Design {
  readonly basis: BasisName;
  /** K: how many energy moments the period bound uses. */
  readonly energyMoments: number;
  /** δt; 0 in the Chebyshev basis. */
  readonly timeStep: number;
  /** P = 2π/δt; 0 in the Chebyshev basis. */
  readonly period: number;
  /** N */
  readonly moments: number;
  readonly walk?: Walk;
}

export interface DesignRequest {
  readonly basis: BasisName;
  readonly rule: Rule;
  readonly energyMoments: number;
  readonly timeStep?: number;
  readonly moments?: number;
  /** For the Chebyshev basis; by default the range. */
  readonly walk?: Walk;
}

export interface Designer {
  /** The design for these shares of the error. Its `moments` is Infinity past the limit. */
  design(periodError: number, truncationError: number): Design;
  expand(design: Design): Expansion;
}

type Basis = (target: Target, knowledge: Knowledge, request: DesignRequest) => Designer;

const MOST_LENGTHENING = 4;

/** An image too faint for the curve can still pass for a line, so the period grows until none falls in the window. */
function periodForLines({ lines, window, resolution }: Target, { range }: Knowledge, shortest: number): number {
  const clear = Math.max(range[1] - window[0], window[1] - range[0]) + 2 * resolution;
  return lines ? Math.max(shortest, Math.min(clear, MOST_LENGTHENING * shortest)) : shortest;
}

export function requireFourierBasis(basis: BasisName): void {
  if (basis !== "fourier") throw new InputError(`target.lines needs plan.basis: fourier, and this is ${basis}`);
}

const fourier: Basis = (target, knowledge, request) => {
  const kernel = kernelOf(target);
  const energyMoments = Math.min(request.energyMoments, knowledge.recurrence.length);
  const tails = tailsOf(knowledge, energyMoments);
  const published = request.rule === "published";
  const covered = coveredBy(target);
  const bound = (period: number, window: Interval, allowed?: number) =>
    Math.max(
      replicaBound(kernel, period, window, tails, allowed),
      target.resolvent ? resolventReplicaBound(kernel, period, window, tails) : 0,
    );
  // Designs that differ only in their number of moments have the same replicas.
  const replicaError = remembered((timeStep: number, window: Interval) => bound((2 * Math.PI) / timeStep, window));
  const periods = new Map<number, number>();
  const periodFor = (error: number) =>
    published
      ? publishedPeriod(target, knowledge, energyMoments, error)
      : periodForLines(target, knowledge, shortestPeriod(kernel, covered, tails, error / target.scale, bound));
  return {
    design(periodError, truncationError) {
      const period = request.timeStep
        ? (2 * Math.PI) / request.timeStep
        : (periods.get(periodError) ?? periodFor(periodError));
      periods.set(periodError, period);
      const timeStep = request.timeStep ?? (2 * Math.PI) / period;
      const moments =
        request.moments ??
        (published
          ? publishedMoments(target, period, truncationError)
          : fewestFourierMoments(kernel, timeStep, truncationError / target.scale));
      return { basis: "fourier", energyMoments, timeStep, period, moments };
    },
    expand: ({ timeStep, moments }) => ({
      ...fourierExpansion(kernel, tails, timeStep, moments),
      replicaError: (window) => replicaError(timeStep, window),
    }),
  };
};

const chebyshev: Basis = (target, { range: [from, to] }, request) => {
  if (target.lines) requireFourierBasis("chebyshev");
  if (request.rule === "published") throw new InputError("plan.rule: published needs plan.basis: fourier");
  if (request.timeStep)
    throw new InputError("plan.timeStep has no meaning in the chebyshev basis; pin plan.moments alone");
  const kernel = kernelOf(target);
  const given = request.walk ?? { centre: (from + to) / 2, norm: (to - from) / 2 };
  const walk = given.norm > 0 ? given : { ...given, norm: kernel.width };
  const series = chebyshevSeries(kernel, walk);
  return {
    design(_, truncationError) {
      const moments = request.moments ?? series.fewestMoments(coveredBy(target), truncationError / target.scale);
      return { basis: "chebyshev", energyMoments: 0, timeStep: 0, period: 0, moments, walk };
    },
    expand: ({ moments }) => series.expansion(moments),
  };
};

const DESIGNERS: Record<BasisName, Basis> = { fourier, chebyshev };

/** Counts the strength that the moments leave out as truncation. */
function withLeftOut(designer: Designer, target: Target, { leftOut: weight }: Knowledge): Designer {
  if (!weight) return designer;
  const height = leftOutError(weight, target);
  return {
    // A share that is too small for both still gets a design, and the plan sees what that really spends.
    design: (period, truncation) =>
      designer.design(period, Math.max(truncation - target.scale * height, truncation / 2)),
    expand(design) {
      const expansion = designer.expand(design);
      const truncationError = (window: Interval) => expansion.truncationError(window) + height;
      return { ...expansion, truncationError, leftOut: { weight, height } };
    },
  };
}

/** Where a part's weights add up to more than the unit of its error, the replicas and the truncation grow alike. */
function withExcess(design: (knowledge: Knowledge) => Designer, knowledge: Knowledge): Designer {
  const excess = findExcess(knowledge);
  if (excess === 1) return design(knowledge);
  const designer = design({
    ...knowledge,
    parts: knowledge.parts?.map((part) => ({ ...part, size: part.size / excess })),
  });
  return {
    design: (period, truncation) => designer.design(period / excess, truncation / excess),
    expand(chosen) {
      const expansion = designer.expand(chosen);
      return {
        ...expansion,
        replicaError: (window) => excess * expansion.replicaError(window),
        truncationError: (window) => excess * expansion.truncationError(window),
      };
    },
  };
}

/** It remembers its designs and their replica bounds, since every way to evolve asks for the same ones. */
export const designerOf: Basis = (target, knowledge, request) => {
  const plain = withExcess((known) => DESIGNERS[request.basis](target, known, request), knowledge);
  const { design, expand } = withLeftOut(plain, target, knowledge);
  return {
    design: remembered(design),
    expand: remembered((chosen: Design) => {
      const expansion = expand(chosen);
      return {
        ...expansion,
        replicaError: remembered(expansion.replicaError),
        truncationError: remembered(expansion.truncationError),
      };
    }),
  };
};

/** The expansion of a target's kernel in the moments of a design, which may have been made for another target. */
export const expansionOf = (design: Design, target: Target, knowledge: Knowledge): Expansion =>
  designerOf(target, knowledge, { ...design, rule: "certified" }).expand(design);
