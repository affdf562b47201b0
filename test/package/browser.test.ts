import { createServer } from "node:http";
import { buildSync } from "esbuild";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { renderReport, runStudy } from "../../src/index.js";
import { optionalProgram, ROOT } from "../twins/cli.js";
import { distance } from "../twins/dense.js";

const executablePath = optionalProgram("the browser", "chromium", "chromium-browser", "google-chrome");
const study = {
  hamiltonian: { model: "triton" },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 12], resolution: 4 },
  plan: { timeStep: 0.3, moments: 8 },
  shots: "exact",
  noise: "trapped-ion",
};

let browser: Browser | undefined;
afterAll(() => browser?.close());

/** Opens the page from a server of our own, and records what it asks for. */
async function open(html) {
  const requests = [];
  const server = createServer((_, response) => response.setHeader("content-type", "text/html").end(html));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  browser ??= await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return { page, requests };
}

test.skipIf(!executablePath)("the built core runs in Chromium, kernels, noise and report included", async () => {
  const contents = 'import * as api from "fourier-moments"; globalThis.api = api;';
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    write: false,
    platform: "browser",
    external: ["quantum-circuit"],
    logLevel: "error",
  });
  const { page } = await open("<!doctype html><meta charset=utf-8><title>core</title>");
  await page.addScriptTag({ content: outputFiles[0].text });
  const result = await page.evaluate((given) => globalThis.api.runStudy(given), study);
  expect(distance(result.spectrum.value, runStudy(study).spectrum.value)).toBeLessThan(1e-10);
  expect(await page.evaluate((given) => globalThis.api.renderReport(given), result)).toContain("<svg");
});

test.skipIf(!executablePath)("the report needs no other file, and users' text in it stays text", async () => {
  const attack = '</title></pre><img src=x onerror="window.hit=1"><b>';
  const target = { ...study.target, integrals: [{ name: attack, weight: "E" }] };
  const hamiltonian = { model: "triton", energyUnit: '"><img src=x>' };
  const { page, requests } = await open(await renderReport(runStudy({ ...study, title: attack, hamiltonian, target })));
  expect(await page.locator("h1").textContent()).toBe(attack);
  expect([await page.locator("img, script").count(), requests.length]).toEqual([0, 1]);
  expect(await page.locator("svg").first().textContent()).toContain(hamiltonian.energyUnit);
  expect(await page.locator("h2").allTextContents()).toEqual(
    expect.arrayContaining(["Error budget", "Hardware noise", "Moments", "Plan", "Study"]),
  );
});
