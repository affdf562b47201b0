import { Piscina } from "piscina";
import { isRecord } from "../formats/text/document.js";
import type { SharedWork } from "../pipeline/environment.js";
import { failure, type Outcome, type PointJob } from "../sweep/point.js";
import { type Digest, fileDigester, hashJob } from "./store.js";
import type work from "./sweep-thread.js";
import type { Task } from "./sweep-thread.js";
import { usableMemory } from "./threads.js";

/**
 * Points that agree in the first keys likely share a ground state, and in the second their noiseless moments.
 * This only orders the work: what is really shared is found by its contents.
 */
const LEVELS = [
  ["hamiltonian"],
  ["hamiltonian", "state", "excitation", "prior", "target", "plan", "evolution", "preparation", "reference"],
];

/** For each level, a key that is equal for the jobs that share its work. */
export function sharingKeys({ command, study, files }: PointJob, digest: Digest): string[] {
  return LEVELS.map((keys) =>
    hashJob({ command, files, study: keys.map((key) => (isRecord(study) ? study[key] : undefined)) }, digest),
  );
}

/** Runs points on threads, one thread each. */
export class PointPool {
  private readonly piscina: Piscina<Task, ReturnType<typeof work>>;

  constructor(readonly threads: number) {
    this.piscina = new Piscina({
      filename: new URL("./sweep-thread.js", import.meta.url).href,
      minThreads: threads,
      maxThreads: threads,
    });
  }

  async run(job: PointJob, shared: SharedWork, leads: boolean): Promise<{ outcome: Outcome; shared: SharedWork }> {
    // A thread that dies, out of memory say, fails its point and is replaced.
    const result = await this.piscina
      .run({ job, shared, leads, memoryBytes: usableMemory() })
      .catch((error) => ({ outcome: failure(error), shared }));
    return { outcome: result.outcome, shared: result.shared ?? shared };
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}

/** The first job of each group runs alone and hands its work to the others, so that it is done once. */
export async function runLocally(
  jobs: readonly PointJob[],
  threads: number,
  finished: (index: number, outcome: Outcome) => Promise<void>,
): Promise<void> {
  const pool = new PointPool(Math.min(threads, jobs.length));
  const digest = fileDigester();
  const keys = jobs.map((job) => sharingKeys(job, digest));
  const runOne = async (index: number, shared: SharedWork, leads: boolean) => {
    const result = await pool.run(jobs[index], shared, leads);
    await finished(index, result.outcome);
    return result.shared;
  };
  /** Keeps as many tasks going as there are threads, so that no more ground states are held than can be used. */
  const inTurn = async <T>(items: readonly T[], each: (item: T) => Promise<unknown>) => {
    const queue = items.values();
    await Promise.all(
      Array.from({ length: Math.min(threads, items.length) }, async () => {
        for (const item of queue) await each(item);
      }),
    );
  };
  const runGroup = async (
    indices: readonly number[],
    level: number,
    shared: SharedWork,
    leaderDone?: number,
  ): Promise<void> => {
    if (level === LEVELS.length)
      return inTurn(
        indices.filter((index) => index !== leaderDone),
        (index) => runOne(index, shared, false),
      );
    const groups = new Map<string, number[]>();
    for (const index of indices) {
      const group = groups.get(keys[index][level]) ?? [];
      groups.set(keys[index][level], group);
      group.push(index);
    }
    await inTurn([...groups.values()], async (group) => {
      const handed = group[0] === leaderDone ? shared : await runOne(group[0], shared, group.length > 1);
      await runGroup(group, level + 1, handed, group[0]);
    });
  };
  try {
    await runGroup([...jobs.keys()], 0, new Map());
  } finally {
    await pool.close();
  }
}
