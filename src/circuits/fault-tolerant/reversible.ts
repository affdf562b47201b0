// Circuits of classical gates and signs, built gate by gate so that their costs are counted and not derived.

/**
 * `flip` flips the target where all of at most two controls are 1. `and` does so on a fresh qubit, and `erase` undoes
 * that by a measurement, with no Toffoli gate. `sign` is a Z on the target, under at most one control.
 */
export interface ReversibleGate {
  readonly kind: "flip" | "and" | "erase" | "sign";
  readonly controls: readonly number[];
  readonly target: number;
}

/** Qubits with the lowest bit first. */
export type Register = readonly number[];

const INVERSE_KINDS = { flip: "flip", sign: "sign", and: "erase", erase: "and" } as const;

export class ReversibleCircuit {
  readonly gates: ReversibleGate[] = [];
  /** The most that were ever in use. */
  qubits = 0;
  private inUse = 0;

  /** In |0⟩. Within `around`, they are given back at its end. */
  allocate(count: number): number[] {
    const register = Array.from({ length: count }, () => this.inUse++);
    this.qubits = Math.max(this.qubits, this.inUse);
    return register;
  }

  flip(target: number, ...controls: number[]): void {
    this.gates.push({ kind: "flip", controls, target });
  }

  sign(target: number, ...controls: number[]): void {
    this.gates.push({ kind: "sign", controls, target });
  }

  and(a: number, b: number): number {
    const [target] = this.allocate(1);
    this.gates.push({ kind: "and", controls: [a, b], target });
    return target;
  }

  /** Runs `compute`, then `use`, and then `compute` backwards. */
  around<Found>(compute: () => Found, use: (found: Found) => void): void {
    const [first, before] = [this.gates.length, this.inUse];
    const found = compute();
    const computed = this.gates.slice(first);
    use(found);
    this.append(computed.reverse());
    this.inUse = before;
  }

  /** The inverse of what `build` does. */
  backwards(build: () => void): void {
    const first = this.gates.length;
    build();
    this.append(this.gates.splice(first).reverse());
  }

  get toffolis(): number {
    return this.gates.filter(({ kind, controls }) => kind === "and" || (kind === "flip" && controls.length === 2))
      .length;
  }

  private append(undone: readonly ReversibleGate[]): void {
    for (const gate of undone) this.gates.push({ ...gate, kind: INVERSE_KINDS[gate.kind] });
  }
}
