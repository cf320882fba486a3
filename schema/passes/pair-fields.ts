import { annotationOf, placeOf, textOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { RelationField, StoredType } from "../model.ts";
import { listed } from "../report.ts";
import { draft } from "../draft.ts";

/** A relation field towards one stored type. A field whose target is an interface or a union has several. */
export interface Side {
  readonly field: RelationField;
  readonly owner: StoredType;
  readonly target: StoredType;
}

/** The two sides of one relation, or its only side. */
export type Pair = readonly [Side, Side?];

export function targetsOf({ target }: RelationField): readonly StoredType[] {
  return target.kind === "stored" ? [target] : target.members;
}

/** Finds which fields are the two sides of one relation. Each side is in exactly one pair. */
export function pairFields(compilation: Compilation): Pair[] {
  const between = new Map<string, Side[]>();
  for (const owner of compilation.model.types.values()) {
    for (const field of storedFieldsOf(owner)) {
      if (field.kind !== "relation") continue;
      for (const target of targetsOf(field)) {
        const types = [owner.name, target.name].sort().join(" ");
        const side = { field, owner, target };
        if (!between.get(types)?.push(side)) between.set(types, [side]);
      }
    }
  }
  return [...between.values()].flatMap((sides) => new Pairing(sides, compilation).pairs());
}

/** Pairs the sides between two types, from the most explicit way to the least. */
class Pairing {
  readonly #unpaired: Set<Side>;
  readonly #pairs: Pair[] = [];
  readonly #compilation: Compilation;

  constructor(sides: readonly Side[], compilation: Compilation) {
    this.#unpaired = new Set(sides);
    this.#compilation = compilation;
  }

  pairs(): Pair[] {
    const all = [...this.#unpaired];
    for (const side of all) this.#byInverse(side, all);
    for (const sides of this.#groups("name")) this.#byName(sides);
    for (const sides of this.#groups("through")) {
      this.#byInference(sides, true);
    }
    // Fields that name the types themselves come before those that reach them through an interface.
    this.#byInference([...this.#unpaired].filter(({ field }) => field.target.kind === "stored"));
    this.#byInference([...this.#unpaired]);
    for (const side of this.#unpaired) this.#pair(side);
    return this.#pairs;
  }

  #byInverse(side: Side, all: readonly Side[]): void {
    const inverse = this.#argument(side, "inverse");
    if (inverse === undefined || !this.#unpaired.has(side)) return;
    const other = all.find(({ owner, field }) => owner === side.target && field.name === inverse);
    const problem = this.#inverseProblem(side, other, inverse);
    if (!problem) return this.#pair(side, other);

    const annotation = annotationOf(this.#compilation.sourceOf(side.field), "relation")!;
    this.#compilation.report.error(
      placeOf(annotation, "inverse"),
      `\`${side.target.name}.${inverse}\` cannot be the inverse of \`${labelOf(side.field)}\`: ${problem}`,
    );
    this.#pair(side);
  }

  #inverseProblem(side: Side, other: Side | undefined, inverse: string): string | undefined {
    if (!other) {
      return side.target.fields.has(inverse)
        ? `it is no relation to \`${side.owner.name}\`. Name one that is, or a new field.`
        : "a field cannot have that name. Use letters, digits and `_`.";
    }
    if (other === side) return "a field cannot be its own inverse. Name a second field, and read both.";
    const [itsInverse, name, itsName] = [
      this.#argument(other, "inverse"),
      this.#argument(side, "name"),
      this.#argument(other, "name"),
    ];
    if (!this.#unpaired.has(other) || (itsInverse ?? side.field.name) !== side.field.name)
      return "it belongs to another relation. Give each relation its own two fields.";
    if (name !== undefined && itsName !== undefined && name !== itsName)
      return `their relation names differ. Write \`name: "${name}"\` on both.`;
    return undefined;
  }

  #byName(sides: readonly Side[]): void {
    const [first, second] = sides as [Side, Side?];
    if (sides.length <= 2 && (!second || second.owner === first.target)) return this.#pair(first, second);
    this.#compilation.report.error(
      sides.at(-1)!.field.place,
      `${this.#labels(sides)} share \`@relation(name: "${this.#argument(first, "name")}")\`, but a relation has one field on each side. Give each relation its own name.`,
    );
    for (const side of sides) this.#pair(side);
  }

  /** With `sameLinks`, the sides name one `through` type, so they pair with each other or with a plain list. */
  #byInference(sides: readonly Side[], sameLinks = false): void {
    const [first, second] = sides;
    if (!first) return;
    const reflexive = first.owner === first.target;
    const opposed = reflexive
      ? sides.some(({ field }) => field.list !== first.field.list) || (sameLinks && second !== undefined)
      : sides.some(({ owner }) => owner !== first.owner);

    if (opposed && sides.length === 2) {
      if (!sameLinks) for (const { field } of sides) draft(field).pairedByInference = true;
      return this.#pair(first, second);
    }
    if (opposed) return this.#refuse(sides);
    if (sameLinks) {
      const lists = [...this.#unpaired].filter(
        (side) => side.owner !== first.owner && side.field.list && !this.#argument(side, "through"),
      );
      if (sides.length === 1 && lists.length === 1) this.#pair(first, lists[0]);
      else for (const side of sides) this.#pair(side);
    } else if (reflexive && sides.length === 2 && first.field.list && first.field.target.kind === "stored") {
      this.#compilation.report.warn(
        second!.field.place,
        `${this.#labels(sides)} are two separate relations. If they are the sides of one, write \`@relation(inverse: "${first.field.name}")\` here. If not, give each its own \`@relation(name:)\`.`,
      );
    }
  }

  #refuse(sides: readonly Side[]): void {
    const reflexive = sides[0]!.owner === sides[0]!.target;
    const candidatesOf = (side: Side): Side[] =>
      sides.filter((other) =>
        reflexive ? other.field.list !== side.field.list : other.owner !== side.owner,
      );
    const side = sides.find((each) => candidatesOf(each).length > 1)!;
    const candidates = candidatesOf(side);
    this.#compilation.report.error(
      side.field.place,
      `\`${labelOf(side.field)}\` could pair with ${this.#labels(candidates, "or")}. Say which, as in \`${side.field.name}: … @relation(inverse: "${candidates[0]!.field.name}")\`, or keep it apart with \`@relation(name: "${side.field.name}")\`.`,
    );
    for (const each of sides) this.#pair(each);
  }

  #groups(argument: string): Side[][] {
    const groups = new Map<string, Side[]>();
    for (const side of this.#unpaired) {
      const value = this.#argument(side, argument);
      if (value !== undefined && !groups.get(value)?.push(side)) groups.set(value, [side]);
    }
    return [...groups.values()];
  }

  #pair(side: Side, other?: Side): void {
    this.#pairs.push(other ? [side, other] : [side]);
    this.#unpaired.delete(side);
    if (other) this.#unpaired.delete(other);
  }

  #argument({ field }: Side, name: string): string | undefined {
    return textOf(annotationOf(this.#compilation.sourceOf(field), "relation"), name);
  }

  #labels(sides: readonly Side[], conjunction?: "or"): string {
    return listed(
      sides.map(({ field }) => labelOf(field)),
      conjunction,
    );
  }
}
