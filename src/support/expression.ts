import { InputError } from "./errors.js";
import { math } from "./math.js";

const FUNCTIONS = new Map<string, (x: number) => number>(
  Object.entries({
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    sinh: Math.sinh,
    cosh: Math.cosh,
    tanh: Math.tanh,
    coth: (x: number) => 1 / Math.tanh(x),
    sech: (x: number) => 1 / Math.cosh(x),
    csch: (x: number) => 1 / Math.sinh(x),
    exp: Math.exp,
    ln: Math.log,
    log: Math.log,
    sqrt: Math.sqrt,
    abs: Math.abs,
  }),
);
const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ["add", (a, b) => a + b],
  ["subtract", (a, b) => a - b],
  ["multiply", (a, b) => a * b],
  ["divide", (a, b) => a / b],
  ["pow", (a, b) => a ** b],
  ["unaryMinus", (a) => -a],
  ["unaryPlus", (a) => a],
]);
const LONGEST = 1000;

/** The parts of a mathjs syntax tree that are read here. */
interface Node {
  readonly type: string;
  readonly value?: unknown;
  readonly name?: string;
  readonly fn?: string | Node;
  readonly args?: readonly Node[];
  readonly content?: Node;
}

type Evaluate = (values: number[]) => number;

/**
 * Real arithmetic on numbers, `pi` and the named variables. mathjs only parses the text: the tree is
 * evaluated here from a fixed list of operations, so no input can reach anything else.
 */
export const compileExpression = (text: string, ...variables: string[]): ((...values: number[]) => number) =>
  compile(text, variables, []);

/** With the sums and functions that stand inside a function, a power or a denominator. Those may be infinite. */
export function compileWithParts(text: string, variable: string) {
  const parts: Evaluate[] = [];
  const whole = compile(text, [variable], parts);
  return { whole, parts: parts.map((part) => (value: number) => part([value])) };
}

function compile(text: string, variables: readonly string[], parts: Evaluate[]): (...values: number[]) => number {
  const refuse = (why: string) => new InputError(`cannot evaluate "${text.slice(0, 60)}": ${why}`);
  const build = ({ type, value, name = "", fn, args = [], content }: Node, inner = false): Evaluate => {
    if (type === "ConstantNode" && typeof value === "number") return () => value;
    if (type === "ParenthesisNode" && content) return build(content, inner);
    if (type === "SymbolNode") {
      const index = variables.indexOf(name);
      if (index < 0 && name !== "pi")
        throw refuse(`"${name}" is unknown; expected ${[...variables, "pi"].join(", ")} or a number`);
      return (values) => (index < 0 ? Math.PI : values[index]);
    }
    const operation =
      typeof fn === "string" ? OPERATORS.get(fn) : args.length === 1 ? FUNCTIONS.get(fn?.name ?? "") : undefined;
    if (!operation) throw refuse(`only + - * / ^ and ${[...FUNCTIONS.keys()].join(", ")} are allowed`);
    const [left, right] = args.map((arg, k) =>
      build(arg, inner || typeof fn !== "string" || fn === "pow" || (fn === "divide" && k === 1)),
    );
    const evaluate: Evaluate = (values) => operation(left(values), right?.(values));
    if (inner && (typeof fn !== "string" || fn === "add" || fn === "subtract")) parts.push(evaluate);
    return evaluate;
  };
  if (text.length > LONGEST) throw refuse(`it is longer than ${LONGEST} characters`);
  // mathjs would take the rest for a comment, and read 1.#INF as 1.
  if (text.includes("#")) throw refuse("# is not part of a number");
  let tree: Node;
  try {
    tree = math().parse(text.replaceAll("**", "^"));
  } catch (error) {
    throw refuse(error instanceof Error ? error.message : "bad syntax");
  }
  const evaluate = build(tree);
  return (...values) => {
    const result = evaluate(values);
    if (Number.isFinite(result)) return result;
    const where = variables.map((name, k) => ` at ${name} = ${values[k]}`).join(",");
    throw refuse(`it is ${result}${where}, expected a finite number`);
  };
}
