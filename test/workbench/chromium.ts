import { chromium } from "playwright-core";

/** No test looks at pixels, and drawing them through an emulated GPU takes much of the browser's time. */
export const launchChromium = (executablePath) =>
  chromium.launch({
    executablePath,
    args: ["--disable-quic", "--disable-background-networking", "--disable-gpu", "--disable-software-rasterizer"],
  });
