// The rows of a tensor operator, and what IMSRG leaves unsaid: its rank, and half of its two-body elements.
import { type Orbit, orbitName } from "../../models/shell/interaction.js";
import { type Coupled, type ReducedElement, tensorOperator } from "../../models/shell/tensor.js";
import type { FermionOperator } from "../../operators/fermion.js";
import { InputError } from "../../support/errors.js";
import { largest, sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import { parseInteger, parseReal } from "../text/numbers.js";

/** What a study may say beside the file. */
export interface TensorOptions {
  readonly rank?: number;
  /** `minus` turns neutrons into protons. */
  readonly direction?: "minus" | "plus";
  /** Only a tensor of rank 0 may be written either way. */
  readonly reduced?: boolean;
}

/** What all elements of one operator have in common. */
export interface Character {
  readonly rank?: number;
  /** By how much it changes the number of protons, either way. */
  readonly charge: number;
  readonly odd: boolean;
}

const keyOf = (bra: Coupled, ket: Coupled) => `${bra.orbits} ${bra.twiceJ} ${ket.orbits} ${ket.twiceJ}`;
/** IMSRG prints six decimals, or seven digits. */
const agree = (a: number, b: number) => Math.abs(a - b) <= 2e-6 * Math.max(1, Math.abs(a));
/** In a Hermitian tensor, ⟨ket‖T‖bra⟩. */
const transposed = ({ bra, ket, value }: ReducedElement) => ((bra.twiceJ - ket.twiceJ) % 4 === 0 ? value : -value);

export class TensorElements {
  private readonly listed = new Map<string, ReducedElement>();
  /** The ranks that every element so far allows. */
  private ranks = [0, Number.POSITIVE_INFINITY];

  /** Without a `character`, the first element that is not zero sets it. */
  constructor(
    private readonly orbits: readonly Orbit[],
    private character?: Character,
  ) {}

  /** `a b value` or `a b c d J J′ value`. `places` takes the file's indices to those of the orbits. */
  read(fields: readonly string[], places: ReadonlyMap<number, number>): void {
    const whole = fields.slice(0, -1).map((field) => parseInteger(field, "an orbit or a J"));
    const [a, b, c, d] = whole.slice(0, 4).map((index) => {
      const place = places.get(index);
      if (place === undefined) throw new InputError(`orbit ${index} is not among those listed`);
      return place;
    });
    const written = parseReal(fields[fields.length - 1]);
    const [bra, ket] =
      fields.length === 3
        ? [a, b].map((orbit) => ({ orbits: [orbit], twiceJ: this.orbits[orbit].twiceJ, sign: 1 }))
        : [this.pair(a, b, whole[4]), this.pair(c, d, whole[5])];
    if (written === 0) return;
    if (bra.sign * ket.sign === 0) throw new InputError(`the pairs cannot couple to J = ${whole[4]} and ${whole[5]}`);
    const element = { bra, ket, value: bra.sign * ket.sign * written };
    this.check(element);
    if (!agree(this.listed.get(keyOf(bra, ket))?.value ?? element.value, element.value))
      throw new InputError("this element was given before with another value");
    this.listed.set(keyOf(bra, ket), element);
  }

  /** With its orbits in order, and the sign of getting there; 0 if there is no such state. */
  private pair(a: number, b: number, j: number) {
    const [p, q] = [this.orbits[a].twiceJ, this.orbits[b].twiceJ];
    const couples = 2 * j >= Math.abs(p - q) && 2 * j <= p + q && !(a === b && j % 2);
    const sign = a > b ? -((-1) ** ((p + q) / 2 - j)) : 1;
    return { orbits: [Math.min(a, b), Math.max(a, b)], twiceJ: 2 * j, sign: couples ? sign : 0 };
  }

  private protonsGained({ bra, ket }: ReducedElement): number {
    const protons = ({ orbits }: Coupled) => orbits.filter((orbit) => this.orbits[orbit].proton).length;
    return protons(bra) - protons(ket);
  }

  private check(element: ReducedElement): void {
    const { bra, ket } = element;
    const odd = sum([...bra.orbits, ...ket.orbits].map((orbit) => this.orbits[orbit].l)) % 2 === 1;
    const charge = Math.abs(this.protonsGained(element));
    this.character ??= { charge, odd };
    const least = Math.max(this.ranks[0], Math.abs(bra.twiceJ - ket.twiceJ) / 2);
    const most = Math.min(this.ranks[1], (bra.twiceJ + ket.twiceJ) / 2);
    const { rank = least } = this.character;
    this.ranks = [least, most];
    if (odd === this.character.odd && charge === this.character.charge && least <= rank && rank <= most) return;
    const [to, from] = [bra, ket].map(({ orbits }) => orbits.map((orbit) => orbitName(this.orbits[orbit])).join(" "));
    throw new InputError(`the operator's ranks and parity cannot connect ${to} and ${from} as this row does`);
  }

  private rankOf(given?: number): number {
    const [least, most] = this.character?.rank === undefined ? this.ranks : [this.character.rank, this.character.rank];
    const allowed = least === most ? `rank ${least}` : `the ranks ${least} to ${most}`;
    if (given === undefined && least < most)
      throw new InputError(`the file states no rank, and its elements allow ${allowed}; give \`rank\` beside \`file\``);
    if (given !== undefined && (given < least || given > most))
      throw new InputError(`\`rank\` is ${given}, and the file allows only ${allowed}`);
    return given ?? least;
  }

  /** IMSRG lists one of ⟨bra‖T‖ket⟩ and ⟨ket‖T‖bra⟩ where two pairs differ in J, parity or charge, and otherwise both. */
  private impliedElements(warn: Warn): ReducedElement[] {
    const all = [...this.listed.values()];
    const partnerOf = ({ bra, ket }: ReducedElement) => this.listed.get(keyOf(ket, bra));
    const lone = all.filter((element) => element.bra.orbits.length === 2 && !partnerOf(element));
    if (lone.length === 0) return [];
    const signs = [1, -1].filter((sign) =>
      all.every((element) =>
        agree(partnerOf(element)?.value ?? sign * transposed(element), sign * transposed(element)),
      ),
    );
    if (signs.length === 0)
      throw new InputError(
        "the operator is neither Hermitian nor anti-Hermitian, so the two-body elements that are listed without their transposes do not settle it",
      );
    if (signs.length === 2) warn({ code: "hermitian-assumed" });
    return lone.map((each) => ({ bra: each.ket, ket: each.bra, value: signs[0] * transposed(each) }));
  }

  /** The sum of the spherical components. */
  operator({ rank: givenRank, direction, reduced }: TensorOptions, warn: Warn): FermionOperator {
    if (!this.character || this.listed.size === 0) throw new InputError("found no matrix elements");
    const { charge, odd } = this.character;
    const rank = this.rankOf(givenRank);
    if (rank > 0 && reduced === false) throw new InputError("`reduced: false` is only for an operator of rank 0");
    if (rank === 0 && reduced === undefined) {
      if (!charge && !odd)
        throw new InputError(
          "a scalar's elements may be reduced or not; give `reduced: true` or `false` beside `file`",
        );
      warn({ code: "reduced-assumed" });
    }
    if (direction && !charge) throw new InputError("`direction` is only for an operator that changes the charge");
    const oneBody = [...this.listed.values()].filter(({ bra }) => bra.orbits.length === 1);
    // IMSRG lists both, so an element alone is what is left of a file that was cut.
    const cut = largest(oneBody.map(({ bra, ket, value }) => (this.listed.has(keyOf(ket, bra)) ? 0 : Math.abs(value))));
    const ways = new Set(oneBody.map((element) => Math.sign(this.protonsGained(element))));
    const onlyWay = charge && ways.size === 1 ? [...ways][0] : undefined;
    if (cut > 0 && !onlyWay) warn({ code: "transpose-missing" });
    const way = direction ? (direction === "minus" ? 1 : -1) : onlyWay;
    if (onlyWay && way !== onlyWay) throw new InputError("the file has no one-body element in this `direction`");
    if (charge && !way) warn({ code: "both-directions-added" });
    const elements = [...this.listed.values(), ...this.impliedElements(warn)]
      .filter((element) => !way || Math.sign(this.protonsGained(element)) === way)
      .map((each) => (reduced === false ? { ...each, value: each.value * Math.sqrt(each.bra.twiceJ + 1) } : each));
    return tensorOperator(this.orbits, rank, elements);
  }
}
