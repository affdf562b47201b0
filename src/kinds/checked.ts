// The stored files and the pages that a program asks for, behind checks of its arguments.

import { z } from "zod";
import { check, numbers, refuse } from "../api/arguments.js";
import { checking } from "../api/files.js";
import { isRecord } from "../formats/text/document.js";
import * as stored from "./read.js";
import * as pages from "./render.js";

const axis = z.looseObject({ label: z.string() });
const curve = z.looseObject({ label: z.string(), x: numbers, y: numbers });
const figuresSchema = z.array(z.looseObject({ title: z.string(), x: axis, y: axis, curves: z.array(curve) }));

/** One HTML page that opens offline. */
export const renderReport: typeof pages.renderReport = async (result) => {
  if (!(isRecord(result) && ("stability" in result || ("plan" in result && "study" in result))))
    refuse("result", "a result, a plan or an inversion", result);
  return pages.renderReport(result);
};

/** A page in the same style with curves of one's own, to compare several results. */
export const renderFigures: typeof pages.renderFigures = async (title, figures) => {
  check("title", z.string(), title);
  check("figures", figuresSchema, figures);
  return pages.renderFigures(title, figures);
};

/** A stored result.json. With `scattering` it must be a scattering study's, and has that type. */
export const readResult = checking(stored.readResult);
/** A stored manifest.json, likewise. */
export const readManifest = checking(stored.readManifest);
