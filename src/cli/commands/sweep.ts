import { availableParallelism } from "node:os";
import { join } from "node:path";
import { readDocument } from "../../formats/text/document.js";
import { decodeText } from "../../formats/text/text.js";
import { figureFiles, isOfSweep } from "../../node/figures.js";
import { inputName, readBeside, readInput } from "../../node/files.js";
import { checkOutput, writeOutput } from "../../node/output.js";
import { runLocally } from "../../node/pool.js";
import { runQueued, serveQueue } from "../../node/queue.js";
import { fileDigester, hashJob, PointStore } from "../../node/store.js";
import { MOST_THREADS } from "../../node/threads.js";
import { Charts } from "../../report/charts.js";
import { filesNamedBy, withOverrides } from "../../study/parse.js";
import { InputError, within } from "../../support/errors.js";
import { OUTDATED } from "../../support/version.js";
import { expandGrid } from "../../sweep/grid.js";
import type { Outcome, PointJob } from "../../sweep/point.js";
import { sweepReport } from "../../sweep/report.js";
import { curvesCsv, gatherTable, sweepCsv, withoutCurves } from "../../sweep/table.js";
import { printNote, printResult, printWarning, progressBar, toJson, warnOnTerminal } from "../terminal.js";
import { type Flags, outFolder } from "./common.js";

interface SweepFlags extends Flags {
  readonly shard?: string;
  readonly merge?: true | string[];
  readonly queue?: string;
}

const threadsOf = ({ threads = availableParallelism() }: Flags) => Math.min(threads, MOST_THREADS);

/** Neighbouring points share the most work, so a shard is one stretch of them. */
function shardOf<T>(items: readonly T[], shard = "1/1"): T[] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InputError(`--shard: expected i/n with i from 1 to n, got ${shard}`);
  return items.slice(Math.floor((items.length * (index - 1)) / count), Math.floor((items.length * index) / count));
}

function loadSweep(path: string, overrides: readonly string[] = []) {
  const contents = readInput(path);
  return within(inputName(path), () => {
    const study = withOverrides(readDocument(decodeText(contents), warnOnTerminal), overrides);
    const grid = expandGrid(study);
    const names = grid.points.map((point) => filesNamedBy(point.study));
    const namedBy = new Map(names.flatMap((each, k) => each.map((name) => [name, grid.points[k].study] as const)));
    const all = new Map([...namedBy].map(([name, point]) => [name, readBeside(path, name, point)]));
    const filesOf = (wanted: readonly string[]) =>
      Object.fromEntries([...all].filter(([name]) => wanted.includes(name)));
    return {
      study,
      grid,
      jobs: grid.points.map(
        (point, k): PointJob => ({ command: grid.command, study: point.study, files: filesOf(names[k]) }),
      ),
    };
  });
}

export async function sweep(path: string, flags: SweepFlags): Promise<void> {
  const { merge, queue, shard, json } = flags;
  const { study, grid, jobs } = loadSweep(path, flags.set);
  const folder = outFolder(flags, path);
  checkOutput(folder, ["sweep.json", "sweep.csv", "report.html", ...(grid.command === "run" ? ["curves.csv"] : [])]);
  const store = new PointStore(folder, warnOnTerminal);
  const digest = fileDigester();
  const hashes = jobs.map((job) => hashJob(job, digest));
  const mine = shardOf([...new Map(hashes.map((hash, k) => [hash, jobs[k]]))], shard);
  const others = Array.isArray(merge) ? merge.map((other) => new PointStore(other, warnOnTerminal)) : [];
  const outcomes = new Map<string, Outcome>();
  for (const [hash] of mine) {
    const own = store.get(hash);
    const found = [own, ...others.map((other) => other.get(hash))].filter((outcome) => outcome !== undefined);
    // A failure may have been the machine's, so only a merge takes it as final.
    const outcome = found.find(({ error }) => !error) ?? (merge ? found[0] : undefined);
    if (outcome && outcome !== own) await store.put(hash, outcome);
    if (outcome) outcomes.set(hash, outcome);
  }
  const pending = mine.filter(([hash]) => !outcomes.has(hash));
  if (merge && pending.length > 0)
    throw new InputError(
      `${pending.length} of ${mine.length} points are not in ${folder} yet; run the missing shards, or sweep without --merge to finish them here`,
    );

  const progress = progressBar();
  const finished = async (index: number, outcome: Outcome) => {
    await store.put(pending[index][0], outcome);
    outcomes.set(pending[index][0], outcome);
    progress("points", outcomes.size / mine.length);
  };
  const work = pending.map(([, job]) => job);
  if (work.length > 0)
    await (queue ? runQueued(queue, work, finished, warnOnTerminal) : runLocally(work, threadsOf(flags), finished));

  const failures = [...outcomes.values()].flatMap(({ error }) => error ?? []);
  if (failures.length > 0) printWarning(`${failures.length} points failed, one with: ${failures[0]}`);
  const outdated = [...outcomes.values()].filter(({ packageVersion }) => !packageVersion).length;
  const warnings =
    outdated > 0 ? [`${outdated} of the points were ${OUTDATED}. Sweep into a new --out to compute them again`] : [];
  warnings.forEach(printWarning);
  const counts = {
    points: mine.length,
    ran: pending.length,
    stored: mine.length - pending.length,
    failed: failures.length,
  };
  const tally = `${counts.points} points: ${counts.ran} run now, ${counts.stored} found stored, ${counts.failed} failed`;
  if (shard)
    return printResult(json, { shard, ...counts }, () => [
      `shard ${shard}, ${tally}`,
      "when all shards are done, make the table with --merge",
    ]);
  const table = gatherTable(
    study,
    grid,
    hashes.map((hash) => outcomes.get(hash) as Outcome),
  );
  const charts = await Charts.load();
  const report = sweepReport(table, charts, warnings);
  await writeOutput(folder, {
    "sweep.json": toJson(withoutCurves(table)),
    "sweep.csv": sweepCsv(table),
    "curves.csv": curvesCsv(table, warnOnTerminal),
    ...figureFiles(folder, charts.figures, { warn: warnOnTerminal, replaces: isOfSweep }),
    "report.html": report,
  });
  printResult(json, { ...withoutCurves(table), ...counts }, () => [
    tally,
    `table     ${join(folder, "sweep.csv")}`,
    `report    ${join(folder, "report.html")}`,
  ]);
}

export async function worker(flags: Flags & { readonly queue: string }): Promise<void> {
  // The first signal lets the jobs in hand finish; a second ends the process at once.
  const stopped = new Promise((resolve) => {
    process.once("SIGINT", resolve).once("SIGTERM", resolve);
  });
  await serveQueue(flags.queue, threadsOf(flags), stopped, printNote);
}
