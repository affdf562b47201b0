// The page that the command writes, opened from disk in Chromium.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { exportStudy, parseStudy, runStudy } from "../../src/index.js";
import { formatNumber } from "../../src/support/numbers.js";
import { optionalProgram, ROOT, workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { runHere } from "../twins/in-process.js";
import { FCIDUMP, FCIDUMP_ENERGY } from "../twins/samples.js";
import { launchChromium } from "./chromium.js";

const executablePath = optionalProgram("the workbench", "chromium", "chromium-browser", "google-chrome");
const SMALL = `hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target: { window: [0, 12], resolution: 4, error: 0.1 } # kept
plan: { split: equal }
evolution: { order: 2, ordering: grouped, control: controlled }
`;

test("the command replaces its own page, and nobody else's", async () => {
  const { cwd, read } = workspace({ "mine.html": "mine" });
  const run = (...flags) => runHere(cwd, ["workbench", ...flags]);
  expect([(await run()).status, (await run()).status]).toEqual([0, 0]);
  expect(read("workbench.html")).toContain("== @codemirror/view (MIT) ==");
  expect([(await run("--out", "mine.html")).status, read("mine.html")]).toEqual([2, "mine"]);
  expect((await run("--out", ".")).stderr).toMatch(/expected the name of a file/);
});

describe.skipIf(!executablePath)("in Chromium", () => {
  let [folder, browser, page] = [];
  const complaints = [];
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "fourier-moments-"));
    await runHere(folder, ["workbench", "--out", "page.html"]);
    browser = await launchChromium(executablePath);
    page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => complaints.push(message.text()));
    page.on(
      "request",
      (request) => /^(?:blob|data):|\/page.html$/.test(request.url()) || complaints.push(request.url()),
    );
    await page.goto(pathToFileURL(join(folder, "page.html")).href);
  });
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  const textOf = (selector) => page.locator(selector).textContent();
  /** The status, once the job has ended. */
  const settled = async () => {
    await page.waitForFunction(() => /\.$/.test(document.querySelector("#status").textContent), null, { polling: 50 });
    return textOf("#status");
  };
  const type = async (text) => {
    await page.focus(".cm-content");
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText(text);
  };
  const compute = async (text) => {
    await type(text);
    await page.press("#run", "Enter");
    return settled();
  };
  const download = async (name) => {
    const link = page.getByRole("button", { name, exact: true });
    const [file] = await Promise.all([page.waitForEvent("download"), link.press("Enter")]);
    return readFileSync(await file.path());
  };
  const result = async () => JSON.parse(await download("result.json"));
  const tile = (name) => page.locator("#tiles div", { hasText: name }).locator("dd").allTextContents();
  const drop = async (name, text) => {
    await page.evaluate(
      ([file, contents]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([contents], file));
        document.querySelector("#status").textContent = "";
        document
          .querySelector(".cm-content")
          .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, text],
    );
    return settled();
  };

  test("it opens computed, and without SharedArrayBuffer its worker finds the same numbers again", async () => {
    expect(await settled()).toMatch(/^Computed/);
    expect([page.workers().length, await page.evaluate(() => typeof SharedArrayBuffer)]).toEqual([0, "undefined"]);
    const first = await result();
    expect(first.study).toEqual(parseStudy(readFileSync(join(ROOT, "examples/triton.yaml"))));
    await page.press("#run", "Enter");
    await settled();
    expect(await page.workers()[0].evaluate(() => typeof SharedArrayBuffer)).toBe("undefined");
    expect(distance((await result()).spectrum.value, first.spectrum.value)).toBeLessThan(1e-10);
  });

  test("the sliders and the form write the study, and the figures follow with the command's numbers", async () => {
    await compute(SMALL);
    const [band] = await tile("Band");
    await page.press("#errorTarget", "ArrowLeft");
    await settled();
    expect((await tile("Band"))[1]).toBe(`was ${band}`);
    for (const id of ["resolution", "energyMoments", "energyMoments", "noise"])
      await page.press(`#${id}`, "ArrowRight");
    await page.getByLabel("Seed").fill("7");
    await page.keyboard.press("Enter");
    await page.getByLabel("Mapping").selectOption("parity");
    await page.getByLabel("Mapping").selectOption("default: jordan-wigner");
    await page.locator("#stale").waitFor({ state: "hidden" });
    await settled();
    const text = String(await download("the study"));
    expect(text).toContain("# kept");
    expect(parseStudy(text)).toMatchObject({
      target: { error: 0.08, resolution: 5 },
      plan: { energyMoments: 4 },
      noise: { twoQubit: { depolarizing: 1e-6 } },
      seed: 7,
    });
    const expected = JSON.parse((await runHere(workspace({ "s.yaml": text }).cwd, ["run", "s.yaml", "--json"])).stdout);
    expect(distance((await result()).spectrum.value, expected.spectrum.value)).toBeLessThan(1e-10);
    expect([(await tile("Circuits"))[0], (await tile("all shots"))[0]]).toEqual(
      [expected.resources.circuits, expected.resources.total.twoQubit].map((value) => formatNumber(value, 3)),
    );
  });

  test("values are read off the curve, and tables, figures and circuits download", async () => {
    await compute(SMALL);
    const { spectrum } = runStudy(parseStudy(SMALL));
    const reading = async () =>
      /([\d.]+): (\S+) ±/
        .exec(await textOf("#reading"))
        .slice(1)
        .map(Number);
    await page.press("#position", "End");
    expect(await reading()).toEqual([12, expect.closeTo(spectrum.value.at(-1), 2)]);
    const frame = page.locator("#chart [aria-label=frame]");
    await frame.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await frame.boundingBox();
    await page.mouse.move(x + width / 4, y + height / 2);
    expect(await reading()).toEqual([3, expect.closeTo(spectrum.value[(spectrum.value.length - 1) / 4], 2)]);

    const all = unzipSync(await download("all, with the study (.zip)"));
    expect(strFromU8(all["triton.yaml"])).toBe(SMALL);
    expect(strFromU8(all["out/triton/spectrum.csv"])).toMatch(/^energy,value,lower,upper/);
    expect(strFromU8(all["out/triton/spectrum.svg"])).toContain('width="86mm"');
    const circuitsIn = async (language) => {
      await page.getByLabel("written in").selectOption(language);
      return unzipSync(await download("the circuits (.zip)"));
    };
    const circuits = await circuitsIn("OpenQASM 3");
    const { manifest, program } = exportStudy(parseStudy(SMALL), { format: "qasm3" });
    expect(Object.keys(circuits)).toEqual([
      "manifest.json",
      ...Object.keys(RUNNERS),
      ...manifest.circuits.map(({ file }) => file),
    ]);
    const gates = (text) => text.replace(/-?\d[\d.]*e-\d+|-?\d+\.\d+/g, (number) => Math.round(1e6 * number));
    expect(gates(strFromU8(circuits["m2-im.qasm"]))).toBe(gates(await program("m2-im")));
    expect(gates(strFromU8((await circuitsIn("Cirq"))["m2-im.py"]))).toBe(gates(await program("m2-im", "cirq")));
  });

  test("a fault is shown in place, and Tab leads out of the editor", async () => {
    await type(SMALL.replace("resolution", "resolutoin"));
    expect(await textOf(".cm-lintRange-error")).toBe("resolutoin");
    expect(await textOf("#faults")).toMatch(/^Line 3: .*did you mean "resolution"/);
    await page.keyboard.press("Tab");
    expect(await page.evaluate(() => document.activeElement.closest("#editor"))).toBe(null);
  });

  test("a long job shows progress and can be cancelled, and one too large names the command", async () => {
    await type(SMALL.replace("order: 2", "order: 2, steps: 3000000"));
    await page.press("#run", "Enter");
    await page.locator("#task", { hasText: "%" }).waitFor();
    await Promise.all([page.workers()[0].waitForEvent("close"), page.press("#cancel", "Enter")]);
    expect(await settled()).toBe("Cancelled.");
    expect(await compute("hamiltonian: {model: ising, sites: 26}")).toBe("Too large for a tab.");
    expect(await textOf("#problem pre")).toBe("fourier-moments run triton.yaml");
    await type(SMALL);
    await page.press("#plan", "Enter");
    expect(await settled()).toMatch(/^Planned/);
  });

  test("dropped files get a study, a stored result is shown, and users' text stays text", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    expect(await drop(`${markup}.fcidump`, FCIDUMP)).toMatch(/^Computed/);
    expect((await result()).groundEnergy).toBeCloseTo(FCIDUMP_ENERGY, 9);
    expect(await textOf("#title")).toBe(`${markup}.fcidump`);
    const hamiltonian = { model: "triton", energyUnit: "<img src=x>" };
    const stored = runStudy({ ...parseStudy(SMALL), hamiltonian, title: "</script>stored" });
    await drop("result.json", JSON.stringify({ ...stored, warnings: [markup] }));
    expect([await textOf("#title"), await textOf("#warnings")]).toEqual(["</script>stored", markup]);
    expect(await textOf("#chart svg")).toContain("<img src=x>");
    expect(await drop("bad.txt", `${markup}\n${markup}`)).toBe("Refused.");
    expect(await page.locator("img:not(.cm-widgetBuffer)").count()).toBe(0);
  });

  test("a scattering study runs, with its own tables and figures", async () => {
    await page.selectOption("#example", "phase-shifts");
    expect(await settled()).toMatch(/^Computed/);
    expect(await page.locator("#resolution").isVisible()).toBe(false);
    expect(String(await download("phase-shifts.svg"))).toContain("δ (degrees)");
    expect(String(await download("scattering.csv"))).toMatch(/energy.*format_version\n/);
  });

  test("at phone width nothing overflows and the chart keeps its type size, and dark mode is dark", async () => {
    await page.selectOption("#example", "triton");
    await page.setViewportSize({ width: 360, height: 740 });
    await page.emulateMedia({ colorScheme: "dark" });
    await page.waitForFunction(() => document.querySelector("#chart svg")?.viewBox.baseVal.width <= 360);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    const lightness = (selector, property) =>
      page.$eval(selector, (node, name) => Number(/\d+/.exec(getComputedStyle(node)[name])[0]), property);
    expect(await lightness("body", "backgroundColor")).toBeLessThan(50);
    expect(await lightness("#chart svg text", "fill")).toBeGreaterThan(200);
  });

  test("it runs from a static host too", async () => {
    const html = readFileSync(join(folder, "page.html"));
    const server = createServer((_, response) => response.setHeader("content-type", "text/html").end(html));
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    onTestFinished(() => void server.close());
    await page.goto(`http://127.0.0.1:${server.address().port}/page.html`);
    expect(await compute(SMALL)).toMatch(/^Computed/);
  });
});
