// Gates by name, and their calls.
import { cx, type Gate, moved } from "../../../circuits/gates.js";
import { InputError } from "../../../support/errors.js";
import { checkLimit } from "../../../support/limits.js";
import { quoted } from "../../../support/words.js";
import type { Warn } from "../../../warnings/warning.js";
import { isComplex, parseComplex } from "../../text/numbers.js";
import type { Arithmetic, Scope } from "./arithmetic.js";
import { type Amplitudes, checkPrepared, gatesPreparing, MOST_CHECKED_QUBITS, takesAmplitudes } from "./initialize.js";
import { MULTI_CONTROLLED, QASM_LIBRARY, SYNONYMS } from "./library.js";
import { findLiteralGate, listDiagonalGates, listPauliGates } from "./literal-gates.js";
import { controlledBy, type Emit, inverted, lower, type Operation, raised } from "./modifiers.js";
import { type Call, callOf, checkOperands, leadingName, MOST_NESTING, type Statement, statementsOf } from "./syntax.js";

interface Definition {
  readonly parameters: number;
  readonly qubits: number;
  /** Calls that it expands to without modifiers, and how deeply they nest: known before any is expanded. */
  readonly size: number;
  readonly depth: number;
  /** Tools differ on the global phase of `U`, and so of every gate that is made of it. */
  readonly hasU?: boolean;
  readonly ignoresParameters?: boolean;
  expand(values: readonly number[], qubits: readonly number[], emit: Emit): void;
}

/** A definition with a call's modifiers and parameters. */
interface Bound extends Pick<Definition, "size" | "depth" | "hasU"> {
  apply(scope: Scope, qubits: readonly number[], emit: Emit): void;
}

function primitives(): Map<string, Definition> {
  const of = (
    parameters: number,
    qubits: number,
    make: (values: readonly number[], qubits: readonly number[]) => Operation,
  ): Definition => ({ parameters, qubits, size: 1, depth: 0, expand: (values, on, emit) => emit(make(values, on)) });
  return new Map([
    ...(["h", "x", "y", "z", "s", "sdg", "t", "tdg", "reset"] as const).map(
      (name) => [name, of(0, 1, (_, [qubit]) => ({ name, qubit }))] as const,
    ),
    ...(["rx", "ry", "rz"] as const).map(
      (name) => [name, of(1, 1, ([angle], [qubit]) => ({ name, qubit, angle }))] as const,
    ),
    ["cx", of(0, 2, (_, [control, target]) => cx(control, target))],
    ["gphase", { ...of(1, 0, ([angle]) => ({ name: "gphase", angle })), size: 0 }],
  ]);
}

function collected<T>(work: (emit: Emit<T>) => void): T[] {
  const all: T[] = [];
  work((each) => void all.push(each));
  return all;
}

const isImaginary = (text: string) => /[ijm]\)?$/.test(text) && isComplex(text);

const LIBRARY = statementsOf(QASM_LIBRARY);

export class Definitions {
  private readonly known = primitives();

  /** `spend` counts work that modifiers add. */
  constructor(
    private readonly arithmetic: Arithmetic,
    private readonly constants: Scope,
    private readonly warn: Warn,
    private readonly spend: (work: number) => void,
  ) {
    for (const { head, body = [] } of LIBRARY) this.define(head, body);
    for (const [name, usual] of Object.entries(SYNONYMS)) this.known.set(name, this.known.get(usual) as Definition);
  }

  has(name: string): boolean {
    return this.known.has(name);
  }

  define(head: string, body: readonly Statement[]): void {
    const { name, parameters, operands, modifiers } = callOf(head.slice("gate".length));
    for (const names of [parameters, operands])
      if (
        new Set(names).size < names.length ||
        modifiers[0] ||
        names.some((each) => !each || leadingName(each) !== each)
      )
        throw new InputError(
          `gate ${name} needs distinct names for its parameters and qubits, got ${quoted(names.join(", "))}`,
        );
    const [slots, wires] = [parameters, operands].map((names) => new Map(names.map((each, k) => [each, k])));
    const calls = body.flatMap((statement) => {
      if (statement.body) throw new InputError(`gate ${name} can hold only gates, got ${quoted(statement.head)}`);
      const call = callOf(statement.head);
      if (call.name === "barrier") checkOperands("barrier", call.operands);
      if (call.name === "barrier" && call.modifiers.length === 0) return [];
      if (call.name === "delay" && !this.known.has("delay")) {
        checkOperands("delay", call.operands);
        this.warn({ code: "delays-skipped", text: statement.head });
        return [];
      }
      const places = call.operands.map((operand) => wires.get(operand) ?? -1);
      const bound = this.bind(call, this.constants, true);
      if (places.includes(-1) || new Set(places).size < places.length)
        throw new InputError(`in gate ${name}, ${call.name} needs distinct qubits from ${operands.join(", ")}`);
      return [{ ...bound, places, words: call.parameters.flatMap((text) => text.split(/[^\p{L}\w]+/u)) }];
    });
    const depth = 1 + calls.reduce((most, call) => Math.max(most, call.depth), 0);
    checkLimit("nested gate definitions", depth, MOST_NESTING);
    this.known.set(name, {
      parameters: parameters.length,
      qubits: operands.length,
      size: calls.reduce((sum, { size }) => sum + size, 1),
      depth,
      hasU: name === "U" || calls.some(({ hasU }) => hasU),
      ignoresParameters: !calls.some(({ words }) => words.some((word) => slots.has(word))),
      expand: (values, qubits, emit) => {
        const scope: Scope = (variable) => values[slots.get(variable) ?? -1] ?? this.constants(variable);
        for (const { apply, places } of calls)
          apply(
            scope,
            places.map((place) => qubits[place]),
            emit,
          );
      },
    });
  }

  /** Checks a call against its gate. `scope` gives the number of its controls. */
  bind(call: Call, scope: Scope, nested = false): Bound {
    const { name, parameters, operands, modifiers } = call;
    const counts = modifiers.map((modifier) => this.controlsOf(modifier, scope, operands.length));
    const open = counts.flatMap((count, k) => Array<boolean>(count).fill(modifiers[k].name === "negctrl"));
    const literal = this.literal(call, scope, operands.length - open.length);
    const definition = literal ?? this.known.get(name) ?? this.implied(call, scope, operands.length - open.length);
    if (definition.parameters !== parameters.length || definition.qubits + open.length !== operands.length)
      throw new InputError(
        `${name} takes ${definition.parameters} parameters and ${definition.qubits + open.length} qubits, got ${parameters.length} and ${operands.length}`,
      );
    if (definition.hasU && (open.length > 0 || modifiers.some((each) => each.name === "pow")))
      this.warn({ code: "qiskit-phase-assumed", name });
    const amplitudes = takesAmplitudes(name);
    const valuesIn = (inner: Scope) =>
      parameters.map((text) =>
        // A complex amplitude or a label is refused only if the definition computes with it.
        amplitudes && (isImaginary(text) || Number.isNaN(inner(text) ?? (/^[-+rl]$/.test(text) ? Number.NaN : 0)))
          ? Number.NaN
          : this.arithmetic.real(text, inner),
      );
    const isVector = parameters.length === 2 ** definition.qubits && definition.qubits <= MOST_CHECKED_QUBITS;
    const checked = amplitudes && !nested && definition.ignoresParameters && isVector;
    const powers = modifiers.filter((_, k) => counts[k] === 0).reverse();
    const apply: Bound["apply"] = (inner, qubits, emit) => {
      const values = literal ? [] : valuesIn(inner);
      if (checked) this.checkAmplitudes(name, this.amplitudesOf(parameters, inner), definition, values);
      if (modifiers.length === 0) return definition.expand(values, qubits, emit);
      // Controls commute with the other modifiers.
      const [controls, targets] = [qubits.slice(0, open.length), qubits.slice(open.length)];
      const operations = powers.reduce(
        (all, modifier) =>
          this.power(all, targets, modifier.name === "inv" ? -1 : this.arithmetic.real(modifier.parameters[0], inner)),
        collected<Operation>((add) => definition.expand(values, targets, add)),
      );
      this.spend(operations.length * (1 + controls.length));
      const flips = controls.filter((_, k) => open[k]).map((qubit): Operation => ({ name: "x", qubit }));
      for (const each of [...flips, ...operations.map((own) => controlledBy(controls, own)), ...flips]) emit(each);
    };
    return { size: definition.size, depth: definition.depth, hasU: definition.hasU, apply };
  }

  private controlsOf({ name, parameters, operands }: Call, scope: Scope, most: number): number {
    const controls = name === "ctrl" || name === "negctrl";
    const fits = controls ? parameters.length < 2 : parameters.length === ["inv", "pow"].indexOf(name);
    if (!fits || operands.length > 0)
      throw new InputError(`expected ctrl, negctrl, inv or pow(k) before @, got ${quoted(name)}; is a ; missing?`);
    const count = controls ? this.arithmetic.integer(parameters[0] ?? "1", scope) : 0;
    if (controls && !(count >= 1 && count <= most))
      throw new InputError(`expected from 1 to ${most} controls, got ${count}`);
    return count;
  }

  private power(operations: Operation[], targets: readonly number[], power: number): Operation[] {
    this.spend(Math.max(1, operations.length) * Math.ceil(Math.abs(power)));
    if (Number.isInteger(power))
      return Array<Operation[]>(Math.abs(power))
        .fill(power < 0 ? inverted(operations) : operations)
        .flat();
    if (targets.length > 1)
      throw new InputError(`pow(${power}) is taken only of a gate on one qubit, which may have ctrl @ before it`);
    return raised(operations, targets[0], power);
  }

  /** A gate that its parameters spell out, unless the file gives the name a meaning of its own. */
  private literal({ name, parameters }: Call, scope: Scope, qubits: number): Definition | undefined {
    const [kind, own] = [findLiteralGate(name), this.known.get(name)];
    if (!kind || parameters.length === 0 || (own && !own.ignoresParameters)) return undefined;
    if (own && (kind === "pauli" ? !/^[IXYZ]+$/.test(parameters[0]) : parameters.length !== 2 ** qubits))
      return undefined;
    const operations =
      kind === "pauli"
        ? listPauliGates(parameters, qubits)
        : listDiagonalGates(this.amplitudesOf(parameters, scope), qubits);
    return {
      parameters: parameters.length,
      qubits,
      size: operations.length,
      depth: 0,
      expand(_, on, emit) {
        for (const each of operations)
          emit(each.name === "gphase" || each.name === "reset" ? each : moved(each, (qubit) => on[qubit]));
      },
    };
  }

  /** Gates of Qiskit's that have any number of qubits. */
  private implied({ name, parameters }: Call, scope: Scope, qubits: number): Definition {
    const base = this.known.get(MULTI_CONTROLLED.get(name) ?? "");
    if (base && qubits > 0)
      return {
        ...base,
        qubits,
        expand: (values, on, emit) =>
          base.expand(values, on.slice(-1), (each) => emit(controlledBy(on.slice(0, -1), each))),
      };
    if (!takesAmplitudes(name) || qubits < 1)
      throw new InputError(`the gate ${quoted(name)} is unknown; define it with \`gate\` before its use`);
    const gates = gatesPreparing(name, this.amplitudesOf(parameters, scope), qubits, this.warn);
    return {
      parameters: parameters.length,
      qubits,
      size: gates.length + qubits,
      depth: 0,
      expand(_, on, emit) {
        // The amplitudes say nothing of what becomes of other states.
        for (const qubit of on) emit({ name: "reset", qubit });
        for (const gate of gates) emit(moved(gate, (qubit) => on[qubit]));
      },
    };
  }

  private amplitudesOf(parameters: readonly string[], scope: Scope): Amplitudes {
    return parameters.map((text) =>
      isImaginary(text) ? parseComplex(text) : { re: this.arithmetic.real(text, scope), im: 0 },
    );
  }

  private checkAmplitudes(name: string, given: Amplitudes, { qubits, expand }: Definition, values: number[]): void {
    const gates = collected<Gate>((add) =>
      expand(values, [...Array(qubits).keys()], (each) => {
        if (each.name !== "reset")
          lower(each, (gate) => {
            this.spend(1);
            add(gate);
          });
      }),
    );
    this.spend((gates.length * 2 ** qubits) >> 10);
    checkPrepared(name, given, qubits, gates, this.warn);
  }
}
