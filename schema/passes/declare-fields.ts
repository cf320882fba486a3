import { annotationOf, flagOf, isMarked, placeOf, textOf, textsOf } from "../annotation.ts";
import { storedFieldsOf, type Compilation } from "../compilation.ts";
import { databaseNameOf, namedTypeOf, shapeOf, typeNameOf, type FieldDeclaration } from "../declarations.ts";
import { didYouMean } from "../did-you-mean.ts";
import { draft } from "../draft.ts";
import type {
  AbstractType,
  Composite,
  Field,
  Managed,
  Scalar,
  StoredType,
  ValueField,
  Visibility,
} from "../model.ts";
import { builtInScalarNames, builtInScalars } from "../scalars/built-in.ts";
import { isWhole } from "../scalars/storages.ts";
import { accessRulesOf } from "./access-rules.ts";
import { fieldNode } from "./declare-answered.ts";

export const MANAGED: readonly Managed[] = [
  "createdAt",
  "updatedAt",
  "deletedAt",
  "createdBy",
  "updatedBy",
  "deletedBy",
  "version",
];
const A_UUID = "0190a8f0-7c3e-7000-8000-000000000000";

/** Gives each type its fields and its key. Relations are left without ends, and keys without columns. */
export function declareFields(compilation: Compilation): void {
  for (const type of compilation.composites()) {
    for (const declaration of compilation.declarationOf(type).fields) {
      const field = type.fields.has(declaration.name) ? undefined : fieldFrom(type, declaration, compilation);
      if (!field) continue;
      draft(type).fields.set(field.name, field);
      compilation.sources.set(field, declaration);
    }
    if (type.kind === "stored") chooseKey(type, compilation);
  }
  for (const type of compilation.model.abstracts.values()) narrowVisibility(type);
}

function fieldFrom(
  owner: Composite,
  declaration: FieldDeclaration,
  compilation: Compilation,
): Field | undefined {
  const named = compilation.named(declaration);
  const resolver = annotationOf(declaration, "resolver");
  const matches = annotationOf(declaration, "matches")?.arguments.get("where");
  if (resolver || matches || (owner.kind === "interface" && declaration.arguments.length > 0)) {
    return {
      kind: "resolved",
      ...named,
      definition: fieldNode(declaration, compilation),
      needs: resolver?.arguments.has("needs") ? textsOf(resolver, "needs") : undefined,
      matches,
      rules: accessRulesOf(declaration, compilation, "resolved"),
    };
  }

  const isKey = owner.kind !== "embedded" && isMarked(declaration, "id");
  const shape = shapeOf(declaration.type);
  const managed = MANAGED.find((name) => isMarked(declaration, name));
  const base = {
    ...named,
    ...shape,
    owner,
    required: shape.required || isKey,
    visible: visibilityOf(declaration, isKey, managed),
    immutable: isKey || managed === "createdBy" || isMarked(declaration, "immutable", "createOnly"),
    managed,
    rules: accessRulesOf(declaration, compilation),
  };

  const typeName = typeNameOf(declaration);
  const composite = compilation.composite(typeName);
  if (composite && composite.kind !== "embedded")
    return {
      kind: "relation",
      ...base,
      target: composite,
      ends: [],
      acyclic: isMarked(declaration, "acyclic") || undefined,
    };

  const written = composite ?? compilation.model.enums.get(typeName) ?? scalarOf(declaration, compilation);
  if (!written) return undefined;
  const type =
    isKey && written.kind === "scalar" && written.custom ? compilation.use(builtInScalars.ID) : written;
  const storage =
    shape.list || type.kind === "embedded" ? "json" : type.kind === "enum" ? "text" : type.storage;
  const form = storage === "text" && type.kind === "scalar" && type.form ? { form: type.form } : {};
  const { name, required } = base;
  const format = textOf(annotationOf(declaration, "db"), "format");
  return {
    kind: "value",
    ...base,
    type,
    column:
      owner.kind === "stored"
        ? {
            table: owner.table,
            name: databaseNameOf(declaration),
            storage,
            ...form,
            required,
            ...(format !== undefined && { format }),
          }
        : {
            table: "",
            name,
            storage,
            ...form,
            required,
            path: owner.kind === "embedded" ? [name] : undefined,
          },
    password: isMarked(declaration, "password") || undefined,
    mock: textOf(annotationOf(declaration, "mock"), "with"),
  };
}

function scalarOf(declaration: FieldDeclaration, compilation: Compilation): Scalar | undefined {
  const written = compilation.scalar(typeNameOf(declaration));
  const annotation = annotationOf(declaration, "scalar");
  if (!annotation || !written) return written;
  const { report, declarations } = compilation;
  const name = textOf(annotation, "name")!;
  const place = placeOf(annotation, "name");

  if (written !== builtInScalars.String && written !== builtInScalars.ID) {
    report.error(
      namedTypeOf(declaration.type).loc,
      `\`@scalar\` goes on a \`String\`. Write the type as \`${name}\`.`,
    );
    return written;
  }
  const scalar = compilation.scalar(name);
  if (scalar) return scalar;
  if (declarations.types.has(name) || !/^(?!__)[A-Za-z_]\w*$/.test(name)) {
    report.error(
      place,
      `\`${name}\` cannot be the name of a scalar here. Name a built-in one, or a new one.`,
    );
    return written;
  }
  const fix = didYouMean(name, builtInScalarNames()) || " Check it under `scalars` in the hooks.";
  report.warn(place, `\`${name}\` is no built-in scalar, so it takes any text that its hook accepts.${fix}`);
  const description = "Any text, or what its hook accepts.";
  return compilation.use({ ...builtInScalars.String, name, description, custom: true });
}

function visibilityOf(
  declaration: FieldDeclaration,
  isKey: boolean,
  managed: Managed | undefined,
): Visibility {
  const is = (...names: string[]): boolean => isMarked(declaration, ...names);
  const flags = annotationOf(declaration, "field");
  const result = !is("writeOnly", "createOnly", "hidden", "password");
  const written = {
    create: !is("computed") && !managed,
    update: (!managed || managed === "version") && !isKey && !is("computed", "createOnly", "immutable"),
  };
  return {
    result,
    ...(is("readOnly", "hidden") ? { create: false, update: false, withheld: written } : written),
    filter: result && (flagOf(flags, "filter") ?? true),
    order: result && (flagOf(flags, "order") ?? true),
  };
}

function chooseKey(type: StoredType, compilation: Compilation): void {
  const fields = storedFieldsOf(type).filter((field) => isMarked(compilation.sourceOf(field), "id"));
  const [only] = fields;
  const generated = fields.length === 1 && only?.kind === "value" ? generatorOf(only) : undefined;
  draft(type).key = { fields, columns: [], generated };
  draft(type).deletedAt = storedFieldsOf(type).find(
    (field): field is ValueField => field.kind === "value" && field.managed === "deletedAt",
  );
}

function generatorOf({ type, column: { storage } }: ValueField): StoredType["key"]["generated"] {
  if (isWhole(storage)) return "increment";
  if (storage !== "text" || type.kind !== "scalar") return undefined;
  try {
    type.parse(A_UUID);
    return "uuid";
  } catch {
    // A key such as an Email has to come from the caller.
    return undefined;
  }
}

/** What one implementation keeps out of results or filters must not be reachable through the interface. */
function narrowVisibility(type: AbstractType): void {
  for (const field of storedFieldsOf(type)) {
    const all = [field, ...type.members.flatMap(({ fields }) => fields.get(field.name) ?? [])];
    const shows = (where: "result" | "filter" | "order"): boolean =>
      all.every((each) => (each.kind === "resolved" ? where === "result" : each.visible[where]));
    draft(field).visible = {
      ...field.visible,
      result: shows("result"),
      filter: shows("filter"),
      order: shows("order"),
    };
  }
}
