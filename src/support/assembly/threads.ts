// How a task's caller wakes the helper threads and waits for them. The kernels' own words start at 1216.
const EPOCH = 1024;
const SLEEPERS = 1088;
const FINISHED = 1152;
const CALLER_SLEEPS = 1156;
const SPINS_BEFORE_SLEEP = 1 << 20;
export const QUIT = -1;

/** Returns the new task's epoch, which is never 0 or QUIT. */
export function beginTask(): i32 {
  atomic.store<i32>(FINISHED, 0);
  return (load<i32>(EPOCH) % (i32.MAX_VALUE - 1)) + 1;
}

export function announce(epoch: i32, threads: i32): void {
  atomic.store<i32>(EPOCH, epoch);
  if (atomic.load<i32>(SLEEPERS) > 0) atomic.notify(EPOCH, threads);
}

export function finishChunk(): void {
  atomic.add<i32>(FINISHED, 1);
  if (atomic.load<i32>(CALLER_SLEEPS)) atomic.notify(FINISHED, 1);
}

/** Spins, then sleeps: on a busy machine, the thread that is late may need this core. */
export function awaitChunks(chunks: i32): void {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (atomic.load<i32>(FINISHED) >= chunks) return;
  atomic.store<i32>(CALLER_SLEEPS, 1);
  for (let done = atomic.load<i32>(FINISHED); done < chunks; done = atomic.load<i32>(FINISHED))
    atomic.wait<i32>(FINISHED, done, -1);
  atomic.store<i32>(CALLER_SLEEPS, 0);
}

/** Spins, then sleeps, while the epoch is `seen`. */
export function awaitEpoch(seen: i32): i32 {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP && atomic.load<i32>(EPOCH) === seen; spin++) {}
  atomic.add<i32>(SLEEPERS, 1);
  if (atomic.load<i32>(EPOCH) === seen) atomic.wait<i32>(EPOCH, seen, -1);
  atomic.sub<i32>(SLEEPERS, 1);
  return atomic.load<i32>(EPOCH);
}

export function dismiss(): void {
  atomic.store<i32>(EPOCH, QUIT);
  atomic.notify(EPOCH, i32.MAX_VALUE);
}
