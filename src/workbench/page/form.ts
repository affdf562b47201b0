// The main choices. Their values come from the lists that the schema uses.

import { ORDERS } from "../../circuits/formula.js";
import { MITIGATIONS } from "../../noise/families.js";
import { MAPPINGS } from "../../operators/mapping.js";
import { BASES } from "../../spectral/basis.js";
import { KERNELS } from "../../spectral/kernel.js";
import { PRESETS } from "../../study/presets.js";
import { type Apply, type Control, noiseSource, ofResponse, type Shown, valueAt } from "./controls.js";
import { element } from "./dom.js";

const field = (label: string, input: HTMLElement) => {
  input.id = `field-${label.toLowerCase().replace(/\W+/g, "-")}`;
  return element("div", { className: "field" }, element("label", { htmlFor: input.id }, label), input);
};

interface Menu {
  readonly values: readonly (string | number)[];
  /** What it means to leave the key out. */
  readonly unset: string;
  current(study: unknown): unknown;
  chosen(value: string | number | null): void;
}

function menu(label: string, { values, unset, current, chosen }: Menu): Control {
  const select = element("select", { onchange: () => chosen(values[select.selectedIndex - 1] ?? null) });
  select.append(...[unset, ...values].map((value) => new Option(String(value))));
  const other = element("option", { disabled: true });
  return {
    element: field(label, select),
    show({ study }) {
      const value = current(study) ?? undefined;
      const index = value === undefined ? 0 : 1 + values.findIndex((each) => String(each) === String(value));
      const isOther = value !== undefined && index === 0;
      other.remove();
      if (isOther) select.append(Object.assign(other, { text: String(value) }));
      select.selectedIndex = isOther ? values.length + 1 : index;
    },
  };
}

/** Left empty, it removes the key, and shows the value that then applies. What is not a number is the schema's to judge. */
function entry(
  label: string,
  read: (shown: Shown) => readonly [given: unknown, otherwise: unknown],
  write: (value: string | number | null) => void,
): Control {
  const input = element("input", { type: "text", autocomplete: "off", spellcheck: false });
  input.onchange = () => {
    const text = input.value.trim().replace("−", "-");
    write(text === "" ? null : Number.isFinite(Number(text)) ? Number(text) : text);
  };
  let last = "";
  return {
    element: field(label, input),
    show(shown) {
      const [given, otherwise] = read(shown).map((value) => String(value ?? ""));
      // A result that arrives must not wipe what is being typed.
      if (given !== last || document.activeElement !== input) input.value = given;
      [last, input.placeholder] = [given, otherwise];
    },
  };
}

function windowEnds(apply: Apply): Control[] {
  let ends: readonly unknown[] = [];
  return ["Window from", "Window to"].map((label, end) =>
    entry(
      label,
      ({ study, result }) => {
        const given = valueAt(study, "target.window");
        const found = result?.target.window.map((value) => Number(value.toPrecision(6)));
        ends = Array.isArray(given) ? given : (found ?? []);
        return [Array.isArray(given) ? given[end] : undefined, found?.[end]];
      },
      (value) => apply({ "target.window": value === null ? null : [ends[0] ?? 0, ends[1] ?? 0].with(end, value) }),
    ),
  );
}

function mitigation(apply: Apply): Control {
  const onchange = () => {
    const chosen = MITIGATIONS.filter((_, k) => boxes[k].checked);
    apply({ mitigation: chosen.length > 0 ? chosen : null });
  };
  const boxes = MITIGATIONS.map(() => element("input", { type: "checkbox", onchange }));
  const labels = MITIGATIONS.map((name, k) => element("label", {}, boxes[k], ` ${name}`));
  return {
    element: element("fieldset", { className: "checks" }, element("legend", {}, "Mitigation"), ...labels),
    show({ study }) {
      const given = [valueAt(study, "mitigation")].flat();
      for (const [k, box] of boxes.entries()) box.checked = given.includes(MITIGATIONS[k]);
    },
  };
}

export function form(apply: Apply): Control[] {
  const choice = (label: string, key: string, values: Menu["values"], otherwise: string) =>
    menu(label, {
      values,
      unset: `default: ${otherwise}`,
      current: (study) => valueAt(study, key),
      chosen: (value) => apply({ [key]: value }),
    });
  const text = (label: string, key: string, otherwise: string) =>
    entry(
      label,
      ({ study }) => [valueAt(study, key), otherwise],
      (value) => apply({ [key]: value }),
    );
  return [
    ...[
      ...windowEnds(apply),
      choice("Kernel", "target.kernel", KERNELS, "gaussian"),
      choice("Basis", "plan.basis", BASES, "fourier"),
    ].map(ofResponse),
    choice("Evolution", "evolution.method", ["trotter", "exact", "qdrift"], "trotter"),
    choice("Trotter order", "evolution.order", ["auto", ...ORDERS], "auto"),
    ofResponse(choice("Mapping", "hamiltonian.mapping", MAPPINGS, "jordan-wigner")),
    menu("Noise model", {
      values: Object.keys(PRESETS),
      unset: "none",
      current: (study) => noiseSource(study) ?? (valueAt(study, "noise") ? "the study's own" : undefined),
      chosen: (noise) => apply(noise === null ? { noise, mitigation: null } : { noise }),
    }),
    text("Shots", "shots", "auto, exact or a total"),
    text("Seed", "seed", "1"),
    mitigation(apply),
  ];
}
