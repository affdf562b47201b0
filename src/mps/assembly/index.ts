// Runs jobs, each a run of commands. Jobs write disjoint memory, so the result does not depend on who takes which.
import { announce, awaitChunks, awaitEpoch, beginTask, finishChunk, QUIT } from "../../support/assembly/threads";
import { ADD, CLEAR, COMMAND_BYTES, DIAGONALISE, MULTIPLY } from "../protocol";
import { diagonalise, findEigenvectors } from "./eigen";
import { addMatrix, addScaled, bytes, clearBytes, inner, multiply, scaleBytes, word } from "./multiply";

export { dismiss } from "../../support/assembly/threads";

const JOBS_LEFT = 1216;
const TABLE = 1280;

/** A job is the addresses of its first command and of the one after its last. */
function runJob(job: u32): void {
  for (let command = load<u32>(job); command < load<u32>(job, 4); command += COMMAND_BYTES) {
    const kind = <i32>word(command, 0);
    if (kind === MULTIPLY) multiply(command);
    else if (kind === ADD) addMatrix(command);
    else if (kind === CLEAR)
      for (let row: u32 = 0; row < word(command, 2); row++)
        clearBytes(bytes(command, 5) + row * bytes(command, 6), bytes(command, 3));
    else if (kind === DIAGONALISE) diagonalise(command);
    else findEigenvectors(command);
  }
}

/** From the end of the table, where the longest are. */
function takeJobs(): void {
  for (let left = atomic.load<i32>(JOBS_LEFT); left > 0; left = atomic.load<i32>(JOBS_LEFT))
    if (atomic.cmpxchg<i32>(JOBS_LEFT, left, left - 1) === left) {
      runJob(load<u32>(TABLE) + 8 * (left - 1));
      finishChunk();
    }
}

export function run(table: u32, jobs: i32, threads: i32): void {
  if (threads > 1) {
    store<u32>(TABLE, table);
    const epoch = beginTask();
    atomic.store<i32>(JOBS_LEFT, jobs);
    announce(epoch, threads);
    takeJobs();
    awaitChunks(jobs);
  } else for (let job = 0; job < jobs; job++) runJob(table + 8 * job);
}

/** A helper thread's whole life. */
export function serve(_thread: i32, _threads: i32): void {
  for (let seen = awaitEpoch(0); seen !== QUIT; seen = awaitEpoch(seen)) takeJobs();
}

// On vectors, whose addresses and lengths count doubles.

export function dot(x: u32, y: u32, length: u32): f64 {
  return f64x2.extract_lane(inner(x << 3, y << 3, length << 3, false), 0);
}

/** Im Σ x·conj(y) */
export function cross(x: u32, y: u32, length: u32): f64 {
  return f64x2.extract_lane(inner(x << 3, y << 3, length << 3, true), 1);
}

export function axpy(y: u32, x: u32, length: u32, re: f64, im: f64): void {
  addScaled(y << 3, x << 3, length << 3, re, im);
}

export function rescale(x: u32, length: u32, factor: f64): void {
  scaleBytes(x << 3, length << 3, factor);
}

export function zero(x: u32, length: u32): void {
  clearBytes(x << 3, length << 3);
}
