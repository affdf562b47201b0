// Values off the curve, by pointer or by keyboard.

import type { RunResult } from "../../results/types.js";
import { formatNumber } from "../../support/numbers.js";
import { byId } from "./dom.js";

/** To the second digit of the band. */
function within(value: number, band: number): string {
  const decimals = 1 - Math.floor(Math.log10(band));
  return decimals >= 0 && decimals <= 12 ? value.toFixed(decimals) : formatNumber(value, 6);
}

export class ReadOut {
  private readonly position = byId<HTMLInputElement>("position");
  private readonly curve = byId<HTMLSelectElement>("curve");
  /** It stays from one result to the next, so that one value can be watched. */
  private energy?: number;

  /** `chart` is the result's curve, whose frame spans its energies. */
  show(result?: RunResult, chart?: SVGSVGElement | null): void {
    const frame = chart?.querySelector<SVGRectElement>("[aria-label=frame]");
    byId("read-out").hidden = !(result && frame);
    if (!result || !chart || !frame) {
      this.energy = undefined;
      return;
    }
    const { position, curve } = this;
    const { spectrum, channels = [] } = result;
    const { energy } = spectrum;
    const last = energy.length - 1;
    const picked = curve.selectedIndex;
    curve.replaceChildren(...["total", ...channels.map(({ name }) => name)].map((name) => new Option(name)));
    Object.assign(curve, {
      hidden: channels.length === 0,
      selectedIndex: picked > 0 && picked < curve.length ? picked : 0,
    });

    const { x, y, width, height } = frame;
    const rule = chart.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
    rule.classList.add("cursor");
    const moveTo = (fraction: number) => {
      const k = Math.max(0, Math.min(last, Math.round(fraction * last)));
      const { value, band, exact } = channels[curve.selectedIndex - 1]?.spectrum ?? spectrum;
      const text = [
        `At ${formatNumber(energy[k], 8)}${result.energyUnit ? ` ${result.energyUnit}` : ""}: ${within(value[k], band)} ± ${within(band, band)}`,
        result.noise && "not counting the noise bias",
        exact && `exact ${within(exact[k], band)}`,
      ]
        .filter(Boolean)
        .join(", ");
      rule.setAttribute(
        "d",
        `M${x.baseVal.value + (k / last) * width.baseVal.value},${y.baseVal.value}v${height.baseVal.value}`,
      );
      Object.assign(position, { max: String(last), value: String(k), ariaValueText: text });
      byId("reading").textContent = text;
      this.energy = energy[k];
    };
    position.oninput = curve.onchange = () => moveTo(position.valueAsNumber / last);
    chart.onpointermove = chart.onpointerdown = ({ clientX }) => {
      const { left, width: length } = frame.getBoundingClientRect();
      moveTo((clientX - left) / length);
    };
    const peak = spectrum.value.reduce((best, value, k, all) => (value > all[best] ? k : best), 0);
    moveTo(((this.energy ?? energy[peak]) - energy[0]) / (energy[last] - energy[0]));
  }
}
