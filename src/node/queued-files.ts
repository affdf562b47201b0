// The files of queued jobs. Redis holds each once, under the digest of its contents, while a job waits for it.

import type { Redis } from "ioredis";
import { InputError } from "../support/errors.js";
import type { PointJob } from "../sweep/point.js";
import { QUEUE_NAME } from "./redis.js";
import type { Digest } from "./store.js";

/** Jobs and files that nobody collects are dropped after this long. */
export const KEPT_SECONDS = 7 * 24 * 3600;
/** Why a job fails whose file has expired, or was removed by another sweep that had it too. */
export const FILE_GONE = "a file of the job is no longer in Redis";

const keyOf = (digest: string) => `${QUEUE_NAME}:file:${digest}`;

/** The files that one sweep has put in Redis. */
export class FileUploads {
  private readonly held = new Map<string, { bytes: number; jobs: number }>();

  constructor(
    private readonly redis: Redis,
    private readonly digest: Digest,
  ) {}

  private byDigest(files: PointJob["files"]): Map<string, Uint8Array> {
    return new Map(Object.values(files).map((contents) => [this.digest(contents), contents]));
  }

  /** The bytes that jobs wait for, and those that these files would add. */
  bytesWith(files: PointJob["files"]): { held: number; added: number } {
    let [held, added] = [0, 0];
    for (const { bytes, jobs } of this.held.values()) if (jobs > 0) held += bytes;
    for (const [digest, { length }] of this.byDigest(files)) if (!this.held.get(digest)?.jobs) added += length;
    return { held, added };
  }

  async hold(files: PointJob["files"]): Promise<void> {
    const isNew = [...this.byDigest(files).keys()].some((digest) => !this.held.has(digest));
    for (const [digest, { length }] of this.byDigest(files))
      this.held.set(digest, { bytes: length, jobs: (this.held.get(digest)?.jobs ?? 0) + 1 });
    if (!isNew) return;
    await this.removeUnused();
    await this.upload(files);
  }

  /** Sends those that Redis lacks. */
  async upload(files: PointJob["files"]): Promise<void> {
    for (const [digest, contents] of this.byDigest(files))
      if (!(await this.redis.expire(keyOf(digest), KEPT_SECONDS)))
        await this.redis.set(keyOf(digest), Buffer.from(contents), "EX", KEPT_SECONDS);
  }

  release(files: PointJob["files"]): void {
    for (const digest of this.byDigest(files).keys()) {
      const file = this.held.get(digest);
      if (file) file.jobs--;
    }
  }

  async removeUnused(): Promise<void> {
    for (const [digest, { jobs }] of this.held)
      if (jobs === 0 && this.held.delete(digest)) await this.redis.del(keyOf(digest));
  }
}

/** Fetches a job's files from their digests by path, unless the job before had them too. */
export function fileFetcher(
  redis: Redis,
  digestFile: Digest,
): (digests: Readonly<Record<string, string>>) => Promise<PointJob["files"]> {
  let latest = new Map<string, Uint8Array>();
  return async (digests) => {
    const fetched = new Map<string, Uint8Array>();
    const files: [string, Uint8Array][] = [];
    for (const [path, digest] of Object.entries(digests)) {
      const contents = fetched.get(digest) ?? latest.get(digest) ?? (await redis.getBuffer(keyOf(digest)));
      if (!contents) throw new Error(FILE_GONE);
      if (digestFile(contents) !== digest) throw new InputError(`${path}: the copy in Redis is damaged`);
      fetched.set(digest, contents);
      files.push([path, contents]);
    }
    latest = fetched;
    return Object.fromEntries(files);
  };
}
