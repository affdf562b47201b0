import { defineConfig } from "vitest/config";

export default defineConfig({
  // The limit only catches hangs: speed is the benchmark's business.
  test: { include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 },
});
