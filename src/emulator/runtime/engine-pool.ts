import type { TermGroup } from "../../circuits/formula.js";
import { sum } from "../../support/numbers.js";
import type { Host } from "../../support/workspace.js";
import { haveOneLayout, type Space } from "../basis/space.js";
import { Engine } from "./engine.js";

/** Engines are kept while all of them together have no more amplitudes in a vector than this. */
const KEPT_AMPLITUDES = 2 ** 22;
const KEPT_ENGINES = 16;

/** The compiled Hamiltonians of a run, with their memory and threads. */
export class EnginePool {
  private readonly kept: { groups: readonly TermGroup[]; engine: Engine }[] = [];

  constructor(private readonly host: Host) {}

  /** The groups compiled for the space. Spaces of one layout get the same engine, whose own space may name other charges. */
  engine(groups: readonly TermGroup[], space: Space): Engine {
    const { kept } = this;
    const found = kept.find((each) => each.groups === groups && haveOneLayout(each.engine.space, space));
    if (found) return found.engine;
    const crowded = () => sum(kept.map(({ engine }) => engine.space.length)) + space.length > KEPT_AMPLITUDES;
    while (kept.length >= KEPT_ENGINES || (kept.length > 0 && crowded())) kept.shift()?.engine.machine.close();
    return kept[kept.push({ groups, engine: new Engine(groups, space, this.host) }) - 1].engine;
  }

  close(): void {
    for (const { engine } of this.kept.splice(0)) engine.machine.close();
  }
}
