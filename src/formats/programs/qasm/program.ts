// Runs through the statements of an OpenQASM program, and collects its gates.
import { type Gate, qubitsOf } from "../../../circuits/gates.js";
import { InputError, within } from "../../../support/errors.js";
import { checkLimit, LIMITS } from "../../../support/limits.js";
import { quoted } from "../../../support/words.js";
import type { Warn } from "../../../warnings/warning.js";
import { Arithmetic, type Scope } from "./arithmetic.js";
import { Definitions } from "./definitions.js";
import { lower, type Operation } from "./modifiers.js";
import { bracketed, callOf, checkOperands, leadingName, listOf, NAME, type Statement } from "./syntax.js";

const pattern = (source: string) => new RegExp(`^${source}$`, "su");
const SIZE = String.raw`(?:\[([^[\]]*)\]\s*)?`;
const OPERAND = pattern(String.raw`(${NAME})\s*${SIZE}`);
const DECLARATION = pattern(String.raw`(\w+)\b\s*${SIZE}(${NAME})\s*(?:=(.*))?`);
const LOOP = pattern(String.raw`for\s+(?:(?:u?int|float)\b\s*${SIZE})?(${NAME})\s+in\s*([[{].*)`);
const MEASUREMENT = /^([^=]*)=\s*measure\b(.*)$/s;

const NOT_UNITARY = "a gate conditioned on a measurement prepares no fixed state; the circuit must be unitary";
const REFUSED = new Map(
  Object.entries({
    ...{ if: NOT_UNITARY, else: NOT_UNITARY, while: NOT_UNITARY, switch: NOT_UNITARY },
    input: "the circuit has a free parameter; give it a value first, as Qiskit's assign_parameters does",
    def: "subroutines are not read; write it as a `gate`, or decompose the circuit before its export",
    ...Object.fromEntries(
      ["cal", "defcal", "defcalgrammar"].map((word) => [word, "pulses are not read; export the circuit as gates"]),
    ),
    ...Object.fromEntries(
      ["extern", "array", "bool", "complex", "duration", "stretch", "break", "continue"].map((word) => [
        word,
        `\`${word}\` is not read; of classical code, only numbers that never change and \`for\` loops are`,
      ]),
    ),
  }),
);

/** What one block has declared. */
interface Block {
  readonly numbers: Map<string, number>;
  readonly registers: Map<string, readonly number[]>;
}

export class Program {
  readonly gates: Gate[] = [];
  qubits = 0;
  /** Whether the qubits are a device's, as `$3` is. */
  physical = false;
  /** The qubit that was measured into each bit, such as `c[0]`. */
  readonly readInto = new Map<string, number>();
  private readonly blocks: Block[] = [{ numbers: new Map(), registers: new Map() }];
  private readonly touched = new Set<number>();
  private readonly measured = new Set<number>();
  private readonly arithmetic: Arithmetic;
  private readonly definitions: Definitions;
  private work = 0;

  constructor(private readonly warn: Warn) {
    this.arithmetic = new Arithmetic(warn, this.spend);
    this.definitions = new Definitions(this.arithmetic, (name) => this.blocks[0].numbers.get(name), warn, this.spend);
  }

  private readonly spend = (work: number): void => {
    this.work += work;
    checkLimit("gates after expansion", this.work, LIMITS.qasmGates);
  };

  private readonly scope: Scope = (name) => this.blocks.findLast(({ numbers }) => numbers.has(name))?.numbers.get(name);

  private get block(): Block {
    return this.blocks[this.blocks.length - 1];
  }

  run(statements: readonly Statement[]): void {
    for (const statement of statements) within(`line ${statement.line}`, () => this.step(statement));
  }

  private step(statement: Statement): void {
    const { head, body } = statement;
    // OpenQASM 2 may name a gate by a word that version 3 reserves.
    const keyword = this.definitions.has(leadingName(head)) ? "" : leadingName(head);
    const rest = head.slice(keyword.length).trim();
    const refusal = REFUSED.get(keyword);
    if (refusal) throw new InputError(refusal);
    if (this.blocks.length > 1) this.spend(1 + (head.length >> 5));
    if (keyword === "for") this.loop(statement);
    else if (body && keyword === "gate") this.definitions.define(head, body);
    else if (body && (head === "box" || head === "")) this.enter(body, new Map());
    else if (body) throw new InputError(`only gate, for and box can have a body, got ${quoted(head)}`);
    else if (/^#?pragma\b/.test(head)) this.pragma(head);
    else if (keyword === "OPENQASM") this.setVersion(rest);
    else if (keyword === "include") this.include(rest);
    else if (keyword === "creg") checkOperands(keyword, [rest]);
    else if (keyword === "barrier") checkOperands(keyword, listOf(rest));
    else if (keyword === "opaque") checkOperands(keyword, listOf(rest.replace(/^\w+\s*(?:\([^()]*\))?/, "")));
    else if (keyword === "delay" && /^[[(]/.test(rest)) {
      checkOperands(keyword, listOf(bracketed(rest)[1]));
      this.warn({ code: "delays-skipped", text: head });
    } else if (keyword === "qreg") {
      const [, name, size] = OPERAND.exec(rest) ?? [];
      this.addRegister(size === undefined ? undefined : name, size, rest);
    } else if (keyword === "const" || keyword === "output") this.declare(rest);
    else if (/^(?:qubit|bit|u?int|float|angle|let)$/.test(keyword)) this.declare(head);
    else if (keyword === "measure") {
      const [source, ...targets] = rest.split("->");
      this.measure(source, targets.length > 0 ? targets.join("->") : undefined);
    } else if (head.includes("=")) {
      const [, target, source] = MEASUREMENT.exec(head) ?? [];
      if (!source) throw new InputError(`only a measurement can be assigned, got ${quoted(head)}`);
      this.measure(source, target);
    } else this.apply(head);
  }

  private setVersion(text: string): void {
    if (!/^(?:2(?:\.0)?|3(?:\.[01])?)$/.test(text))
      throw new InputError(`expected OPENQASM 3.0 or OPENQASM 2.0 and a ;, got ${quoted(text)}`);
    this.arithmetic.version = Number(text[0]);
  }

  private include(file: string): void {
    const [, , library] = /^(["'])(qelib1|stdgates)\.inc\1$/.exec(file) ?? [];
    if (!library) throw new InputError(`only qelib1.inc and stdgates.inc can be included, got ${quoted(file)}`);
    if (library === "qelib1" && this.arithmetic.version === 3) this.warn({ code: "qasm-2-library" });
  }

  /** Others add noise or unitaries. */
  private pragma(text: string): void {
    if (!/^#?pragma\s+braket\s+(?:result|verbatim)\b/.test(text))
      throw new InputError(`${quoted(text)} may change the state, and is not read`);
    this.warn({ code: "statement-skipped", text });
  }

  private enter(body: readonly Statement[], numbers: Block["numbers"]): void {
    checkLimit("nested blocks", this.blocks.push({ numbers, registers: new Map() }), 32);
    for (const statement of body) this.step(statement);
    this.blocks.pop();
  }

  private loop({ line, head, body }: Statement): void {
    const [, , name, tail] = LOOP.exec(head) ?? [];
    if (!name) throw new InputError(`expected a loop such as for int i in [0:3], got ${quoted(head)}`);
    const [inside, inline] = bracketed(tail);
    const values =
      tail[0] === "{"
        ? listOf(inside).map((item) => this.arithmetic.real(item, this.scope))
        : this.arithmetic.sequence(inside, this.scope);
    if (values.length === 0) this.warn({ code: "empty-loop", line, text: inside });
    for (const value of values)
      this.enter(inline ? [{ line, head: inline, body }] : (body ?? []), new Map([[name, value]]));
  }

  private addRegister(name: string | undefined, size = "1", text: string): void {
    const count = name ? this.arithmetic.integer(size, this.scope) : 0;
    if (!name || this.block.registers.has(name) || count < 1 || this.physical)
      throw new InputError(`expected a new register such as q[3], got ${quoted(text)}`);
    checkLimit("qubits", this.qubits + count, LIMITS.qubits);
    this.block.registers.set(
      name,
      Array.from({ length: count }, () => this.qubits++),
    );
  }

  private declare(text: string): void {
    const [, type, size, name, given] = DECLARATION.exec(text) ?? [];
    const value = given?.trim();
    if (size !== undefined) this.arithmetic.integer(size, this.scope);
    if (type === "qubit" && value === undefined) this.addRegister(name, size, text);
    else if (type === "bit" && /^(?:"[01_]+")?$/.test(value ?? "")) return;
    else if (type === "bit" && /^measure\b/.test(value)) this.measure(value.slice("measure".length), name);
    else if (type === "let" && value)
      this.block.registers.set(
        name,
        listOf(value, "++").flatMap((part) => this.resolve(part)),
      );
    else if (!/^(?:u?int|float|angle)$/.test(type) || !value || this.block.numbers.has(name))
      throw new InputError(`expected a declaration such as qubit[3] q or const float a = 0.5, got ${quoted(text)}`);
    else {
      const number = this.arithmetic[type.endsWith("int") ? "integer" : "real"](value, this.scope);
      const turns = type === "angle" ? Math.floor(number / (2 * Math.PI)) : 0;
      if (type === "angle" && Number(size) < 32) this.warn({ code: "angle-not-rounded", name, size });
      this.block.numbers.set(name, number - 2 * Math.PI * turns);
    }
  }

  private resolve(operand: string): readonly number[] {
    if (/^\$\d+$/.test(operand) && (this.physical || this.qubits === 0)) {
      const qubit = Number(operand.slice(1));
      [this.physical, this.qubits] = [true, Math.max(this.qubits, qubit + 1)];
      checkLimit("qubits", this.qubits, LIMITS.qubits);
      return [qubit];
    }
    const [, name = "", index] = OPERAND.exec(operand) ?? [];
    const register = this.blocks.findLast(({ registers }) => registers.has(name))?.registers.get(name) ?? [];
    const qubits =
      index === undefined || register.length === 0
        ? register
        : this.arithmetic.sequence(index.trim(), this.scope, register.length).map((k) => register[k] ?? -1);
    if (qubits.length === 0 || qubits.includes(-1)) throw new InputError(`${quoted(operand)} is no declared qubit`);
    this.spend(qubits.length >> 3);
    return qubits;
  }

  private measure(source: string, target?: string): void {
    checkOperands("measure", target === undefined ? [] : [target.trim()]);
    const [, name, index] = OPERAND.exec(target?.trim() ?? "") ?? [];
    const qubits = this.resolve(source.trim());
    const bits = index === undefined ? [...qubits.keys()] : this.arithmetic.sequence(index.trim(), this.scope, 0);
    qubits.forEach((qubit, k) => {
      this.measured.add(qubit);
      if (name) this.readInto.set(`${name}[${bits[k]}]`, qubit);
    });
  }

  private apply(statement: string): void {
    const call = callOf(statement);
    const bound = this.definitions.bind(call, this.scope);
    const operands = call.operands.map((operand) => this.resolve(operand));
    const count = operands.reduce((most, { length }) => Math.max(most, length), 1);
    if (operands.some(({ length }) => length !== 1 && length !== count))
      throw new InputError(`${call.name} is applied to registers of different sizes`);
    this.spend(count * bound.size);
    for (let k = 0; k < count; k++) {
      const qubits = operands.map((list) => list[k] ?? list[0]);
      if (new Set(qubits).size < qubits.length) throw new InputError(`${call.name} needs distinct qubits`);
      if (call.name !== "reset" && qubits.some((qubit) => this.measured.has(qubit)))
        throw new InputError(`${call.name} follows a measurement of its qubit; the circuit must be unitary`);
      bound.apply(this.scope, qubits, this.emit);
    }
  }

  private readonly emit = (operation: Operation): void => {
    if (operation.name !== "reset")
      lower(operation, (gate) => {
        checkLimit("gates after expansion", this.gates.push(gate), LIMITS.qasmGates);
        for (const qubit of qubitsOf(gate)) this.touched.add(qubit);
      });
    else if (this.touched.has(operation.qubit))
      throw new InputError("a reset or an initialize after a gate on its qubit is not unitary");
  };
}
