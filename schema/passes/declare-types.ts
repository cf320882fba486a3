import { annotationOf, flagOf, placeOf, textOf, valueOf } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import type { TypeDeclaration } from "../declarations.ts";
import { draft } from "../draft.ts";
import type { AbstractType, Named, OperationFlag, StoredType } from "../model.ts";
import { customScalar } from "../scalars/built-in.ts";
import { accessRulesOf } from "./access-rules.ts";

const OPERATIONS: readonly OperationFlag[] = [
  "get",
  "read",
  "create",
  "update",
  "delete",
  "upsert",
  "bulk",
  "subscribe",
  "subCreate",
  "subUpdate",
  "subDelete",
];
const DEFAULT_SEED_COUNT = 100;

/** Makes every named type of the model, as yet without fields. */
export function declareTypes(compilation: Compilation): void {
  const { declarations, roles, model } = compilation;
  for (const declaration of declarations.types.values()) {
    const { name, kind } = declaration;
    const named = compilation.named(declaration);
    const role = roles.get(declaration);

    if (kind === "enum") {
      model.enums.set(name, {
        kind,
        ...named,
        values: declaration.values.map((value) => ({
          ...compilation.named(value),
          stored: textOf(annotationOf(value, "db"), "name"),
        })),
      });
    } else if (kind === "scalar") {
      if (!compilation.scalar(name)) model.scalars.set(name, customScalar(name, named.description));
    } else if (role === "stored") {
      model.types.set(name, storedType(declaration, compilation));
    } else if (role === "embedded") {
      model.embedded.set(name, { kind: role, ...named, fields: new Map(), interfaces: [] });
    } else if (role === "abstract" && (kind === "interface" || kind === "union")) {
      model.abstracts.set(name, { kind, ...named, members: [], fields: new Map(), interfaces: [] });
    }
  }

  for (const type of compilation.composites()) {
    const { interfaces, members } = compilation.declarationOf(type);
    draft(type).interfaces = interfaces
      .map(({ name }) => model.abstracts.get(name.value))
      .filter((each): each is AbstractType => each?.kind === "interface" && each !== type);
    if (type.kind === "stored") for (const each of type.interfaces) draft(each).members.push(type);
    if (type.kind === "union")
      draft(type).members = [...new Set(members.flatMap(({ name }) => model.types.get(name.value) ?? []))];
  }
}

/** A stored type with nothing in it, and the operations that `allowed` accepts. */
export function emptyType(
  named: Named,
  table: string,
  allowed: (operation: OperationFlag) => boolean,
): StoredType {
  return {
    kind: "stored",
    ...named,
    table,
    fields: new Map(),
    columns: [],
    key: { fields: [], columns: [] },
    uniques: [],
    indexes: [],
    references: [],
    referrers: [],
    links: [],
    interfaces: [],
    operations: Object.fromEntries(
      OPERATIONS.map((name) => [name, allowed(name)]),
    ) as StoredType["operations"],
    rules: [],
    checks: [],
    overlaps: [],
    searched: [],
    order: [],
  };
}

function storedType(declaration: TypeDeclaration, compilation: Compilation): StoredType {
  const flags = annotationOf(declaration, "model");
  const seed = annotationOf(declaration, "seed");
  const seedCount = seed && ((valueOf(seed, "count") as number | undefined) ?? DEFAULT_SEED_COUNT);
  if (seed && seedCount! < 0) compilation.report.error(placeOf(seed, "count"), "`count` cannot be negative.");

  // SQLite keeps the names that start with sqlite_ for itself.
  const table =
    textOf(annotationOf(declaration, "db"), "name") ?? declaration.name.replace(/^sqlite_/i, "_$&");
  return {
    ...emptyType(compilation.named(declaration), table, (operation) => flagOf(flags, operation) ?? true),
    rules: accessRulesOf(declaration, compilation),
    seedCount,
  };
}
