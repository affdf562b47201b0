import type { Redis } from "ioredis";
import { InputError } from "../support/errors.js";
import type { Warn } from "../warnings/warning.js";

export const QUEUE_NAME = "fourier-moments-1";
const CONNECT_MILLISECONDS = 4000;
/** With the delays below, a server that is gone is given up after about half a minute. */
const RECONNECTIONS = 30;

export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly redis: Redis;
  /** For a queue or a worker. */
  readonly options: { readonly connection: Redis; readonly skipVersionCheck: boolean };
  /** Rejects when the server is given up. */
  readonly lost: Promise<never>;
  /** The server's `maxmemory` in bytes, if it has one and tells it. */
  readonly memoryLimit?: number;
  /** A refusal by the server as an InputError in plain words, and any other error as it is. */
  explain(error: unknown): unknown;
  close(): void;
}

/** By the first word of the server's answer, which may stand inside that of a script. */
const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [/\bOOM\b/, "it is out of memory; raise its maxmemory, or clear what it holds"],
  [/\bREADONLY\b/, "it is a read-only replica; name the primary"],
  [/\bNOPERM\b|can't run this command|ACL failure/, "this user may not run the commands that a queue needs"],
  [/\bMISCONF\b/, "it takes no writes because it cannot save to its disk"],
  [/\bWRONGTYPE\b/, "something else uses the queue's keys; choose another database"],
  [/\b(?:CROSSSLOT|MOVED|CLUSTERDOWN)\b/, "it is a cluster, and a queue needs a single server"],
];

function refusalOf(error: unknown): string | undefined {
  if (!(error instanceof Error) || error instanceof InputError) return undefined;
  const known = REFUSALS.find(([pattern]) => pattern.test(error.message))?.[1];
  // Some answers quote the command, and that may hold a password.
  return (
    known ?? (error.name === "ReplyError" ? `it answered "${error.message.split(/,|\n| with args/)[0]}"` : undefined)
  );
}

/** No message holds more of the URL than its host and port, since the rest may be a password. */
export async function connect(url: string, warn: Warn): Promise<Connection> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (
    !parsed?.hostname ||
    !["redis:", "rediss:"].includes(parsed.protocol) ||
    !/^\/?\d*$/.test(parsed.pathname) ||
    parsed.search ||
    parsed.hash
  )
    throw new InputError(
      "--queue: expected redis://[user:password@]host[:port][/database], or rediss:// for TLS, with any special characters of the password percent-encoded",
    );
  try {
    for (const part of [parsed.username, parsed.password]) decodeURIComponent(part);
  } catch {
    throw new InputError("--queue: a % in the user or password starts no valid escape; write a % itself as %25");
  }
  const [bullmq, { Redis: Client }] = await Promise.all([import("bullmq"), import("ioredis")]).catch(() => {
    throw new InputError(
      "--queue needs the optional packages bullmq and ioredis; install them with npm install bullmq ioredis",
    );
  });
  let connected = false;
  let cause = `no answer in ${CONNECT_MILLISECONDS / 1000} s`;
  // The client's own test for TLS misses capitals and leading blanks.
  const redis = new Client(parsed.href, {
    tls: parsed.protocol === "rediss:" ? {} : undefined,
    lazyConnect: true,
    connectTimeout: CONNECT_MILLISECONDS,
    disconnectTimeout: 0,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (connected && attempt <= RECONNECTIONS ? 1000 : null),
  });
  redis.on("error", (error: Error & { code?: string }) => {
    cause = /WRONGPASS|NOAUTH/.test(error.message)
      ? "it refused the password, or needs one"
      : (error.code ?? "it does not answer as Redis does");
  });
  const fault = (verb: string) => new InputError(`${verb} Redis at ${parsed.host}: ${cause}`);
  const timer = setTimeout(() => redis.disconnect(), CONNECT_MILLISECONDS);
  const database = Number(parsed.pathname.slice(1));
  let info: string;
  try {
    await redis.connect();
    await redis.ping();
    // The client would carry on in database 0.
    if (database > 0)
      await redis.select(database).catch(() => {
        throw new InputError(
          `Redis at ${parsed.host} has no database ${database}, or does not let this user select it`,
        );
      });
    info = await redis.info().catch(() => "");
    if (/^redis_version:[0-4]\./m.test(info))
      throw new InputError(`Redis at ${parsed.host} is too old; use 5 or later`);
  } catch (error) {
    redis.disconnect();
    throw error instanceof InputError ? error : fault("cannot reach");
  } finally {
    clearTimeout(timer);
  }
  connected = true;
  const lost = new Promise<never>((_, reject) => redis.once("end", () => connected && reject(fault("lost"))));
  const close = () => {
    connected = false;
    redis.disconnect();
  };
  const [limit, policy = "noeviction"] = [/^maxmemory:(\d+)/m, /^maxmemory_policy:([\w-]+)/m].map(
    (field) => field.exec(info)?.[1],
  );
  if (policy !== "noeviction") warn({ code: "redis-may-evict", host: parsed.host, policy });
  const explain = (error: unknown) => {
    const refusal = refusalOf(error);
    return refusal ? new InputError(`Redis at ${parsed.host} refused: ${refusal}`) : error;
  };
  // BullMQ's own check would repeat that warning on the console.
  const options = { connection: redis, skipVersionCheck: policy !== "noeviction" };
  return { bullmq, redis, options, lost, memoryLimit: Number(limit) || undefined, explain, close };
}
