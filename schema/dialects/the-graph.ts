import { valueFromASTUntyped } from "graphql";
import {
  annotationOf,
  flagOf,
  isMarked,
  itemsOf,
  mark,
  take,
  textOf,
  type Annotation,
} from "../annotation.ts";
import {
  fieldOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  typeNode,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";
import { didYouMean } from "../did-you-mean.ts";
import type { Report } from "../report.ts";
import type { SchemaDialect } from "./dialect.ts";
import { keepApart } from "./one-sided.ts";
import { warnOfOtherArguments } from "./other-arguments.ts";
import { aliasScalars, storeNestedListsAsJson, usesUndeclared } from "./own-scalars.ts";

const SCALARS = { Bytes: "HexBytes", BigDecimal: "Decimal", Int8: "BigInt", Timestamp: "BigInt" };

export const theGraph: SchemaDialect = {
  directives: {},
  rewrite(declarations, report) {
    const { types, chosen } = declarations;
    const entities = objectsOf(declarations).filter((type) => isMarked(type, "entity"));
    // Other tools have an `@entity` too, which their schemas declare.
    const isOwn = entities.length > 0 && !declarations.directives.has("entity");
    if (!isOwn && chosen !== "the-graph") return;

    // Without these the schema also loads as a plain one, and must keep the API and the tables that it has as that.
    const isWhole =
      chosen === "the-graph" || usesUndeclared(declarations, Object.keys(SCALARS)) || types.has("_Schema_");
    aliasScalars(declarations, SCALARS);
    if (isWhole) widenIntegers(declarations);
    else warnOfPlainReading(entities, report);
    rewriteFullText(declarations, report);
    storeNestedListsAsJson(declarations, report);

    for (const type of objectsOf(declarations)) {
      rewriteEntity(type, isWhole, report);
      for (const field of type.fields) inheritDerivation(type, field, declarations);
    }
    for (const type of types.values()) take(type, "entity");
    const taken = new Set<string>();
    for (const type of [
      ...objectsOf(declarations),
      ...[...types.values()].filter(({ kind }) => kind === "interface"),
    ])
      for (const field of type.fields) rewriteField(type, field, { declarations, isWhole, taken, report });
  },
};

interface Rewriting {
  readonly declarations: Declarations;
  readonly isWhole: boolean;
  /** The stored fields that a derived one has been paired with, for each type that derives from them. */
  readonly taken: Set<string>;
  readonly report: Report;
}

/** The Graph's `BigInt` has any length, as a token's amounts need. Ours has 64 bits. */
function widenIntegers(declarations: Declarations): void {
  declarations.aliases.set("BigInt", "Decimal");
  for (const field of objectsOf(declarations).flatMap(({ fields }) => fields))
    if (typeNameOf(field) === "BigInt") mark(field, "constraint", field.place, { scale: 0 });
}

function warnOfPlainReading(entities: readonly TypeDeclaration[], report: Report): void {
  const wide = entities.flatMap(({ fields }) => fields).find((field) => typeNameOf(field) === "BigInt");
  const immutable = entities
    .map((type) => annotationOf(type, "entity"))
    .find((entity) => flagOf(entity, "immutable"));
  if (wide) report.warn(wide.place, "`BigInt` has 64 bits here. For any length, pass `--dialect the-graph`.");
  if (immutable)
    report.warn(immutable.place, "`immutable` has no effect here, unless you pass `--dialect the-graph`.");
}

function rewriteEntity(type: TypeDeclaration, isWhole: boolean, report: Report): void {
  for (const entity of take(type, "entity")) {
    warnOfOtherArguments(entity, ["immutable", "timeseries"], report);
    if (isWhole && (flagOf(entity, "immutable") || flagOf(entity, "timeseries")))
      mark(type, "model", entity.place, { update: false, delete: false });
  }
  for (const { place } of take(type, "aggregation")) {
    for (const field of type.fields) take(field, "aggregate");
    report.warn(
      place,
      `\`${type.name}\` is a plain stored type here, which nothing fills. Totals come from \`group…\` queries.`,
    );
  }
}

/** `type _Schema_ @fulltext(include: [{ entity: "Band", fields: [{ name: "bio" }] }])` */
function rewriteFullText({ types }: Declarations, report: Report): void {
  const settings = types.get("_Schema_");
  if (!settings) return;
  types.delete("_Schema_");
  for (const annotation of settings.annotations) {
    const { name, place } = annotation;
    const text =
      name === "fulltext"
        ? "becomes `search:` on `read…`, whatever its `name`, `language` and `algorithm`"
        : "has no effect here";
    report.warn(place, `\`@${name}\` ${text}.`);
    for (const node of itemsOf(annotation, "include")) {
      const { entity = "", fields = [] } = Object(valueFromASTUntyped(node)) as {
        entity?: string;
        fields?: { name?: string }[];
      };
      for (const each of [fields].flat()) {
        const field = types.has(entity) ? fieldOf(types.get(entity)!, each?.name ?? "") : undefined;
        if (field) mark(field, "search", place);
        else report.error(place, `There is no field \`${entity}.${each?.name}\` to search.`);
      }
    }
  }
}

function inheritDerivation(type: TypeDeclaration, field: FieldDeclaration, { types }: Declarations): void {
  for (const { name } of type.interfaces) {
    const declared = types.has(name.value) ? fieldOf(types.get(name.value)!, field.name) : undefined;
    const derived = declared && annotationOf(declared, "derivedFrom");
    if (derived && !isMarked(field, "derivedFrom")) field.annotations.push(derived);
  }
}

/** A field is stored and one-sided, unless it is derived from one that points back. */
function rewriteField(owner: TypeDeclaration, field: FieldDeclaration, rewriting: Rewriting): void {
  const target = rewriting.declarations.types.get(typeNameOf(field));
  const [derived] = take(field, "derivedFrom");
  const { list } = shapeOf(field.type);
  if (target?.kind !== "object" && target?.kind !== "interface") {
    if (derived)
      rewriting.report.error(derived.place, "`@derivedFrom` goes on a field whose type is an entity.");
    return;
  }
  // Nothing makes the other row exist, and it is often written later.
  if (derived && !list && rewriting.isWhole) field.type = typeNode(target.name);
  if (owner.kind === "interface") return;

  if (derived) return rewriteDerived(owner, field, target, derived, rewriting);
  if (isMarked(field, "relation")) return;
  keepApart(owner, field);
  if (!list) field.layout.holder = "owner";
}

function rewriteDerived(
  owner: TypeDeclaration,
  field: FieldDeclaration,
  target: TypeDeclaration,
  derived: Annotation,
  { declarations: { types }, taken, report }: Rewriting,
): void {
  const { place } = derived;
  const name = textOf(derived, "field") ?? "";
  const source = fieldOf(target, name);
  warnOfOtherArguments(derived, ["field"], report);
  if (!source) {
    const fix = didYouMean(
      name,
      target.fields.map((each) => each.name),
    );
    return report.error(place, `\`${target.name}\` has no field \`${name}\` to derive from.${fix}`);
  }

  const members = [...types.values()].filter(
    (type) =>
      type.kind === "object" &&
      (type === target || type.interfaces.some((node) => node.name.value === target.name)),
  );
  const pairs = members.map((member) => `${owner.name} ${member.name}.${name}`);
  const isRelation = ["object", "interface"].includes(types.get(typeNameOf(source))?.kind ?? "");
  if (isRelation && !pairs.some((pair) => taken.has(pair))) {
    for (const pair of pairs) taken.add(pair);
    mark(field, "relation", place, { inverse: name });
    if (!shapeOf(field.type).list) field.layout.holder = "target";
    return;
  }
  // A relation has two sides, so a second field that is derived from the same one only reads it.
  keepApart(owner, field);
  mark(field, "relation", place, { fields: ["id"], references: [name], constraint: false });
}
