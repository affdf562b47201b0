// What is going on, and what went wrong.

import type { Failure } from "../worker/jobs.js";
import { button, byId, element } from "./dom.js";

/** After this long, the command is worth knowing about. */
const PATIENCE_MILLISECONDS = 20_000;

/** How to do a job outside the browser. */
export interface Elsewhere {
  readonly command: string;
  saveStudy(): void;
}

const advice = ({ command, saveStudy }: Elsewhere) => [
  element("pre", {}, command),
  button("Download the study", saveStudy),
];

/** For the status line, and to open the message with. */
const WORDS: Readonly<Record<Failure["cause"], readonly [string, string]>> = {
  input: ["Refused.", ""],
  size: ["Too large for a tab.", "This is too large for a tab: "],
  beyond: ["Too large to emulate.", "This is too large for the command too: "],
  fault: ["Failed.", "A fault of the program: "],
};

export class Status {
  private readonly bar = byId<HTMLProgressElement>("progress");
  private timer?: ReturnType<typeof setTimeout>;

  begin(doing: string, elsewhere?: Elsewhere): void {
    this.end(`${doing}…`);
    this.setBusy(true);
    this.bar.removeAttribute("value");
    if (!elsewhere) return;
    const hint = element("p", {}, "This is a long job for a tab, which has one thread. The command uses all cores:");
    this.timer = setTimeout(() => byId("problem").replaceChildren(hint, ...advice(elsewhere)), PATIENCE_MILLISECONDS);
  }

  readonly progress = (task: string, fraction: number): void => {
    this.bar.value = fraction;
    byId("task").textContent = `${task}, ${Math.floor(100 * fraction)}%`;
  };

  end(text: string): void {
    clearTimeout(this.timer);
    this.setBusy(false);
    for (const id of ["task", "problem"]) byId(id).replaceChildren();
    byId("status").textContent = text;
  }

  fail({ cause, message }: Failure, elsewhere?: Elsewhere): void {
    const [status, opening] = WORDS[cause];
    this.end(status);
    byId("problem").replaceChildren(
      element("p", {}, opening, message),
      ...(cause === "size" && elsewhere
        ? [element("p", {}, "The command can use up to 4 GiB. Run it in its place:"), ...advice(elsewhere)]
        : []),
    );
    // A fault of the input is also listed under the editor, where the user may be at work.
    if (cause !== "input") byId("problem").scrollIntoView({ block: "nearest" });
  }

  private setBusy(busy: boolean): void {
    const cancel = byId<HTMLButtonElement>("cancel");
    // A disabled button would take the keyboard's place with it.
    if (!busy && document.activeElement === cancel) byId("run").focus();
    cancel.disabled = !busy;
    this.bar.hidden = !busy;
    byId("result").ariaBusy = String(busy);
  }
}
