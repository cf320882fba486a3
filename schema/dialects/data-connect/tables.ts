import {
  annotationOf,
  annotationsOf,
  isMarked,
  mark,
  take,
  textOf,
  textsOf,
  type Annotation,
} from "../../annotation.ts";
import {
  fieldOf,
  impliedField,
  shapeOf,
  typeNameOf,
  typeNode,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../../declarations.ts";
import { capitalized, uncapitalized } from "../../first-letter.ts";
import type { Report } from "../../report.ts";
import { keepApart } from "../one-sided.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";
import { snakeCase } from "./columns.ts";

const LIST = { list: true, required: true, itemsRequired: true };

/** Gives `@table` types their keys, and each to-one the fields that Data Connect adds: `userId`, `posts_on_user`. */
export class Tables {
  readonly #tables: ReadonlyMap<TypeDeclaration, Annotation>;
  readonly #isWhole: boolean;
  readonly #report: Report;
  readonly #keys = new Map<TypeDeclaration, FieldDeclaration[]>();
  readonly #columns = new Map<FieldDeclaration, FieldDeclaration[]>();

  constructor(types: readonly TypeDeclaration[], isWhole: boolean, report: Report) {
    this.#tables = new Map(types.map((type) => [type, take(type, "table")[0]!]));
    this.#isWhole = isWhole;
    this.#report = report;
  }

  rewrite(): void {
    for (const [type, table] of this.#tables) {
      const name = textOf(table, "name") ?? (this.#isWhole ? snakeCase(type.name) : undefined);
      warnOfOtherArguments(table, ["name", "key", "singular", "plural"], this.#report);
      if (name !== undefined) mark(type, "db", table.place, { name });
      for (const field of this.#keyOf(type)) mark(field, "id", field.place);
    }
    const toOnes = [...this.#tables.keys()].flatMap((type) =>
      type.fields.filter((field) => this.#targetOf(field)).map((field) => ({ type, field })),
    );
    for (const { type, field } of toOnes) this.#columnsOf(type, field);
    if (!this.#isWhole) return;
    for (const { type, field } of toOnes) this.#addInverse(type, field);
    for (const type of this.#tables.keys()) this.#addManyToMany(type);
  }

  #targetOf(field: FieldDeclaration): TypeDeclaration | undefined {
    return shapeOf(field.type).list
      ? undefined
      : [...this.#tables.keys()].find(({ name }) => name === typeNameOf(field));
  }

  /** The fields of a table's key, with each to-one in it replaced by the fields that hold it. */
  #keyOf(type: TypeDeclaration): FieldDeclaration[] {
    if (this.#keys.has(type)) return this.#keys.get(type)!;
    const table = this.#tables.get(type)!;
    const names = table.arguments.has("key") ? textsOf(table, "key") : ["id"];
    if (names.join() === "id" && !fieldOf(type, "id")) {
      if (!this.#isWhole) return [];
      type.fields.unshift(impliedField("id", typeNode("UUID", { required: true }), type.place, "The key."));
    }

    this.#keys.set(type, []);
    const key = names.flatMap((name) => {
      const adder = type.fields.find((each) => this.#targetOf(each) && name.startsWith(each.name));
      if (!fieldOf(type, name) && adder) this.#columnsOf(type, adder);
      const field = fieldOf(type, name);
      if (!field)
        this.#report.error(
          table.place,
          `The key of \`${type.name}\` names \`${name}\`, which is none of its fields.`,
        );
      return !field ? [] : this.#targetOf(field) ? this.#columnsOf(type, field) : [field];
    });
    this.#keys.set(type, key);
    return key;
  }

  /** The value fields that hold a to-one, or the to-one itself where it has none. */
  #columnsOf(type: TypeDeclaration, field: FieldDeclaration): FieldDeclaration[] {
    if (this.#columns.has(field)) return this.#columns.get(field)!;
    const [ref] = take(field, "ref");
    const [stated, references] = [textsOf(ref, "fields"), textsOf(ref, "references")];
    if (ref) warnOfOtherArguments(ref, ["fields", "references", "constraintName"], this.#report);
    this.#columns.set(field, [field]);
    if (!this.#isWhole && stated.length === 0) return [field];

    const target = this.#targetOf(field)!;
    const { required } = shapeOf(field.type);
    const parts =
      references.length > 0 ? references.flatMap((name) => fieldOf(target, name) ?? []) : this.#keyOf(target);
    const columns = parts.map((part, index) => {
      const name = stated[index] ?? field.name + capitalized(part.name);
      if (fieldOf(type, name)) return fieldOf(type, name)!;
      const added = impliedField(name, typeNode(typeNameOf(part), { required }), field.place);
      mark(added, "db", field.place, { name: snakeCase(name) });
      added.annotations.push(...take(field, "default"));
      type.fields.splice(type.fields.indexOf(field) + 1, 0, added);
      return added;
    });
    const fields = columns.length > 0 ? columns.map(({ name }) => name) : stated;
    const theirs = references.length > 0 ? references : parts.map(({ name }) => name);
    mark(field, "relation", field.place, { fields, references: theirs.length > 0 ? theirs : undefined });
    if (required && this.#isWhole) mark(field, "onDelete", field.place, { action: "CASCADE" });
    this.#columns.set(field, columns);
    return columns;
  }

  /** A list that the schema declares for the only to-one back is its other side already. */
  #addInverse(type: TypeDeclaration, field: FieldDeclaration): void {
    const target = this.#targetOf(field)!;
    const columns = this.#columns.get(field)!;
    const names = (fields: readonly FieldDeclaration[]): string => fields.map(({ name }) => name).join();
    const isUnique =
      [field, ...(columns.length === 1 ? columns : [])].some((each) => isMarked(each, "unique")) ||
      names(this.#keyOf(type)) === names(columns) ||
      annotationsOf(type, "unique").some((each) =>
        [field.name, names(columns)].includes(textsOf(each, "fields").join()),
      );
    const added = `${isUnique ? this.#singular(type) : this.#plural(type)}_on_${field.name}`;
    const lists = target.fields.filter(
      (each) => typeNameOf(each) === type.name && shapeOf(each.type).list && !isMarked(each, "relation"),
    );
    const isOnly =
      lists.length === 1 && type.fields.filter((each) => this.#targetOf(each) === target).length === 1;

    let inverse = fieldOf(target, added) ?? (isOnly ? lists[0] : undefined);
    if (!inverse)
      target.fields.push(
        (inverse = impliedField(added, typeNode(type.name, isUnique ? {} : LIST), field.place)),
      );
    keepApart(type, field);
    mark(inverse, "relation", field.place, { name: textOf(annotationOf(field, "relation"), "name") });
  }

  /** A table whose key is two to-ones links their types: `Actor.movies_via_Role`. */
  #addManyToMany(link: TypeDeclaration): void {
    const ends = textsOf(this.#tables.get(link), "key").flatMap((name) => fieldOf(link, name) ?? []);
    const [a, b] = ends.map((field) => this.#targetOf(field));
    const required = link.fields.filter(
      (field) =>
        shapeOf(field.type).required && [a, b].includes(this.#targetOf(field)) && this.#targetOf(field),
    );
    if (ends.length !== 2 || !a || !b || a === b || required.length !== 2) return;
    for (const [owner, target] of [
      [a, b],
      [b, a],
    ] as const) {
      const name = `${this.#plural(target)}_via_${link.name}`;
      if (fieldOf(owner, name)) continue;
      const field = impliedField(name, typeNode(target.name, LIST), link.place);
      mark(field, "relation", link.place, { name: `via ${link.name}`, through: link.name });
      owner.fields.push(field);
    }
  }

  #singular(type: TypeDeclaration): string {
    return textOf(this.#tables.get(type), "singular") ?? uncapitalized(type.name);
  }

  #plural(type: TypeDeclaration): string {
    const one = this.#singular(type);
    const regular = /[^aeiou]y$/.test(one)
      ? `${one.slice(0, -1)}ies`
      : /(ss|us|x|z|ch|sh)$/.test(one)
        ? `${one}es`
        : one.replace(/s?$/, "s");
    return textOf(this.#tables.get(type), "plural") ?? regular;
  }
}
