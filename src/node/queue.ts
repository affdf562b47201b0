import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { SharedWork } from "../pipeline/environment.js";
import { validate } from "../study/schema/validate.js";
import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import { failure, type Outcome, outcomeSchema, type PointJob } from "../sweep/point.js";
import type { Warn } from "../warnings/warning.js";
import { notify } from "../warnings/warning.js";
import { PointPool, sharingKeys } from "./pool.js";
import { FILE_GONE, FileUploads, fileFetcher, KEPT_SECONDS } from "./queued-files.js";
import { connect, QUEUE_NAME } from "./redis.js";
import { fileDigester, hashJob } from "./store.js";

/** A job is data: a study, and the digests of its files. The pipeline reads no other files. */
const jobSchema = z.object({
  command: z.enum(["run", "plan"]),
  study: z.unknown(),
  digests: z.record(z.string(), z.string()).optional(),
  /** Release 0.1.0 sends the contents instead, in base 64. */
  files: z.record(z.string(), z.string()).optional(),
});

const mapValues = <A, B>(record: Readonly<Record<string, A>>, map: (value: A) => B) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

/** Only so many jobs wait in Redis at a time, and they and their files take only a share of its memory. */
const MOST_QUEUED = 500;
const MEMORY_SHARE = 0.25;
const MOST_QUEUED_BYTES = 2 ** 30;
/** About what a finished job holds until it is collected. */
const OUTCOME_BYTES = 2 ** 15;
const MOST_RESENDS = 5;
const POLL_MILLISECONDS = 200;
/** A job whose worker has been silent this long goes to another. */
const LOCK_MILLISECONDS = 10_000;

/** A job's id is its hash, so a sweep that is started again finds the jobs it left, finished or not. */
export async function runQueued(
  url: string,
  jobs: readonly PointJob[],
  finished: (index: number, outcome: Outcome) => Promise<void>,
  warn: Warn,
): Promise<void> {
  const { bullmq, redis, options, lost, memoryLimit, explain, close } = await connect(url, warn);
  // Nobody reads the events, and each would keep a copy of an outcome.
  const queue = new bullmq.Queue(QUEUE_NAME, { ...options, streams: { events: { maxLen: 1 } } });
  queue.on("error", () => {});
  const digest = fileDigester();
  const uploads = new FileUploads(redis, digest);
  const room = memoryLimit ? MEMORY_SHARE * memoryLimit : MOST_QUEUED_BYTES;
  const waiting = new Map<string, { index: number; bytes: number; resends: number }>();
  const add = (index: number, jobId: string) => {
    const { command, study, files } = jobs[index];
    return queue.add(
      "point",
      { command, study, digests: mapValues(files, digest) },
      { jobId, removeOnComplete: { age: KEPT_SECONDS }, removeOnFail: { age: KEPT_SECONDS } },
    );
  };
  /** Whether there was room for the job. */
  const offer = async (index: number) => {
    const { study, files } = jobs[index];
    const bytes = JSON.stringify(study).length + OUTCOME_BYTES;
    const { held, added } = uploads.bytesWith(files);
    // Files that are there already hold no job back, however large they are.
    const needed = bytes + sum([...waiting.values()].map((job) => job.bytes)) + (added && held + added);
    if (waiting.size >= MOST_QUEUED || (waiting.size > 0 && needed > room)) return false;
    const id = hashJob(jobs[index], digest);
    waiting.set(id, { index, bytes, resends: 0 });
    await uploads.hold(files);
    await add(index, id);
    return true;
  };
  const collect = async () => {
    const entries = [...waiting];
    const states = await Promise.all(entries.map(([id]) => queue.getJobState(id)));
    for (const [k, [id, entry]] of entries.entries()) {
      const { index } = entry;
      const job = states[k] === "completed" || states[k] === "failed" ? await queue.getJob(id) : undefined;
      // Another sweep has collected the same point or removed the same file, or Redis has restarted.
      if (states[k] === "unknown" || (job?.failedReason === FILE_GONE && entry.resends++ < MOST_RESENDS)) {
        if (job) await queue.remove(id);
        await uploads.upload(jobs[index].files);
        await add(index, id);
      } else if (job) {
        await finished(
          index,
          outcomeSchema.safeParse(job.returnvalue).data ??
            failure(job.failedReason ?? "the worker's answer is not an outcome"),
        );
        await queue.remove(id);
        waiting.delete(id);
        uploads.release(jobs[index].files);
      }
    }
  };
  const drain = async () => {
    if ((await queue.getWorkersCount().catch(() => 1)) === 0) warn({ code: "no-worker" });
    for (let next = 0; next < jobs.length || waiting.size > 0; await sleep(POLL_MILLISECONDS)) {
      while (next < jobs.length && (await offer(next))) next++;
      await collect();
      // A server that has filled up takes no outcomes, and the sweep would wait for ever.
      if (waiting.size > 0) await redis.set(`${QUEUE_NAME}:alive`, "", "PX", POLL_MILLISECONDS);
    }
    await uploads.removeUnused();
    await queue.close();
  };
  try {
    await Promise.race([drain(), lost]);
  } catch (error) {
    throw explain(error);
  } finally {
    close();
  }
}

/** Ground states and moments that a worker keeps for later jobs. */
const KEPT_GROUPS = 8;

/** Takes jobs until `stopped` resolves, and then finishes those in hand. */
export async function serveQueue(
  url: string,
  threads: number,
  stopped: Promise<unknown>,
  log: (message: string) => void,
): Promise<void> {
  const warn = notify((sentence) => log(`warning: ${sentence}`));
  const { bullmq, redis, options: connection, lost, explain, close } = await connect(url, warn);
  // Points run on threads, which leaves this one free to renew their locks.
  const pool = new PointPool(threads);
  const kept = new Map<string, SharedWork>();
  const digest = fileDigester();
  const fetchFiles = fileFetcher(redis, digest);
  const answer = async (data: unknown): Promise<Outcome> => {
    const { command, study, digests = {}, files = {} } = validate(jobSchema, data);
    const inline = mapValues(files, (text) => Buffer.from(text, "base64"));
    const job = { command, study, files: { ...inline, ...(await fetchFiles(digests)) } };
    const [ground, moments] = sharingKeys(job, digest);
    const { outcome, shared } = await pool.run(
      job,
      kept.get(moments) ?? kept.get(ground) ?? new Map(),
      !kept.has(moments),
    );
    for (const key of [ground, moments]) {
      const work = kept.get(key) ?? shared;
      kept.delete(key);
      kept.set(key, work);
    }
    for (const key of [...kept.keys()].slice(0, -KEPT_GROUPS)) kept.delete(key);
    return outcome;
  };
  const options = {
    ...connection,
    concurrency: threads,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 2,
    maxStalledCount: 5,
  };
  const worker = new bullmq.Worker(
    QUEUE_NAME,
    async ({ id = "", data }) => {
      const name = id.replace(/\W/g, "").slice(0, 12);
      log(`started ${name}`);
      const outcome = await answer(data).catch((error) => {
        // The sweep then sends the file again.
        if (error instanceof Error && error.message === FILE_GONE) throw error;
        return failure(explain(error));
      });
      log(`${outcome.error ? "failed" : "finished"} ${name}`);
      return outcome;
    },
    options,
  );
  // A refusal may pass, as when a full server is emptied, so the worker tells it and stays.
  let lastTold = "";
  worker.on("error", (error) => {
    const explained = explain(error);
    if (!(explained instanceof InputError) || explained.message === lastTold) return;
    lastTold = explained.message;
    warn({ code: "queue-refuses", reason: lastTold });
  });
  log(`waiting for jobs, ${threads} at a time`);
  try {
    await Promise.race([stopped.then(() => worker.close()), lost]);
  } finally {
    void worker.close(true).catch(() => {});
    close();
    await pool.close();
  }
}
