export * from "./core.js";
export { loadStudy } from "./study/host/files.js";
export { workerThreads } from "./study/host/threads.js";
