import type {
  Composite,
  Field,
  MatchedField,
  Model,
  RelationField,
  StoredField,
  StoredType,
  Unique,
  ValueField,
} from "../../schema/model.ts";
import { isNumeric, isOrdered } from "../../schema/scalars/storages.ts";
import { memoize } from "../base/memoize.ts";
import { claimName } from "./claim-name.ts";
import { visibilityOf } from "./visibility.ts";

// What each name means in the types generated for a model's type. The API is built from these, and
// operations are read by them, so nothing else needs to take a name apart.

/** `deep` marks the members of `f_deep`, the to-many of the rows reached by following `f` once or more. */
interface OfField<Kind extends string, Of extends Field> {
  readonly kind: Kind;
  readonly field: Of;
  readonly deep?: boolean;
}

export type OutputMember =
  | OfField<"field", Field>
  | OfField<"page" | "aggregate" | "group", RelationField>
  | { readonly kind: "nodeId" };

export type FilterMember =
  | OfField<"field", StoredField>
  | OfField<"isNull" | "every" | "none" | "count", RelationField>
  | OfField<"matches", MatchedField>
  | { readonly kind: "member"; readonly type: StoredType }
  | { readonly kind: "and" }
  | { readonly kind: "or" }
  | { readonly kind: "not" };

export type OrderMember =
  OfField<"field", StoredField> | OfField<"matches", MatchedField> | OfField<"aggregate", RelationField>;

export type UpdateMember =
  | { readonly kind: "field"; readonly field: StoredField }
  | { readonly kind: "add"; readonly field: ValueField };

export type Measured = Exclude<Aggregation, "count">;
export const MEASURED: readonly Measured[] = ["sum", "avg", "min", "max"];

export const storedFields = memoize((type: Composite): StoredField[] =>
  [...type.fields.values()].filter((field) => field.kind !== "resolved"),
);

export function matchedFields(type: Composite): MatchedField[] {
  return [...type.fields.values()].filter(
    (field): field is MatchedField => field.kind === "resolved" && field.matches !== undefined,
  );
}

/** Whether a result can depend on the caller's claims even where no rule applies. */
export const hasMatchedFields = memoize((model: Model): boolean =>
  [...model.types.values()].some((type) => matchedFields(type).length > 0),
);

export const searchedTypes = memoize((model: Model): StoredType[] =>
  [...model.types.values()].filter(({ searched }) => searched.length > 0),
);

/** The relations from a stored type to itself. */
function selfRelations(type: Composite): RelationField[] {
  if (type.kind !== "stored") return [];
  return storedFields(type).filter(
    (field): field is RelationField => field.kind === "relation" && field.target === type,
  );
}

/** Computes once for each type, and once more for the API of `system` operations. */
function perApi<Members>(compute: (type: Composite, system: boolean) => Members) {
  const [open, whole] = [false, true].map((system) => memoize((type: Composite) => compute(type, system)));
  return (type: Composite, system = false): Members => (system ? whole : open)!(type);
}

export const outputMembers = perApi((type, system) => {
  const { members, add } = memberList<OutputMember>(type);
  const fields = [...type.fields.values()].filter(
    (field) => field.kind === "resolved" || visibilityOf(field, system).result,
  );
  for (const field of fields) members.set(field.name, { kind: "field", field });
  if (type.kind === "stored" && !type.historyOf) add("nodeId", { kind: "nodeId" });

  for (const field of fields) {
    if (field.kind !== "relation" || !field.list || type.kind === "embedded") continue;
    add(`${field.name}_page`, { kind: "page", field });
    add(`${field.name}_aggregate`, { kind: "aggregate", field });
    if (field.target.kind !== "stored" || groupedFields(field.target).length > 0)
      add(`${field.name}_group`, { kind: "group", field });
  }
  for (const field of selfRelations(type).filter((each) => visibilityOf(each, system).result)) {
    add(`${field.name}_deep`, { kind: "field", field, deep: true });
    for (const kind of ["page", "aggregate", "group"] as const)
      add(`${field.name}_deep_${kind}`, { kind, field, deep: true });
  }
  return members;
});

/** Every stored field is here, since rules and hooks may filter by one that the API leaves out. */
export const filterMembers = memoize((type: Composite) => {
  const { members, add } = memberList<FilterMember>(type);
  for (const field of storedFields(type)) {
    members.set(field.name, { kind: "field", field });
    if (field.kind !== "relation") continue;
    const kinds = field.list ? (["every", "none", "count"] as const) : (["isNull"] as const);
    for (const kind of kinds) add(`${field.name}_${kind}`, { kind, field });
  }
  for (const field of matchedFields(type)) members.set(field.name, { kind: "matches", field });
  if (type.kind === "interface" || type.kind === "union") {
    for (const member of type.members) add(member.name, { kind: "member", type: member });
  }
  for (const kind of ["and", "or", "not"] as const) add(kind, { kind });
  for (const field of selfRelations(type)) {
    add(`${field.name}_deep`, { kind: "field", field, deep: true });
    for (const kind of ["every", "none", "count"] as const)
      add(`${field.name}_deep_${kind}`, { kind, field, deep: true });
  }
  return members;
});

export const orderMembers = perApi((type, system) => {
  const { members, add } = memberList<OrderMember>(type);
  for (const field of storedFields(type)) {
    if (!system && (!field.visible.result || !field.visible.order)) continue;
    if (field.kind === "relation" && field.list) {
      if (type.kind !== "embedded") add(`${field.name}_aggregate`, { kind: "aggregate", field });
      continue;
    }
    const inner = field.kind === "relation" ? field.target : field.type;
    const nested = inner.kind === "stored" || inner.kind === "embedded";
    if (
      nested
        ? !field.list && storedFields(inner).some((each) => isOrderable(each, system))
        : isOrderable(field, system)
    ) {
      members.set(field.name, { kind: "field", field });
    }
  }
  for (const field of matchedFields(type)) members.set(field.name, { kind: "matches", field });
  for (const field of selfRelations(type).filter(({ visible }) => visible.result && visible.order))
    add(`${field.name}_deep_aggregate`, { kind: "aggregate", field, deep: true });
  return members;
});

/** Every stored field is here, since hooks may set one that the API leaves out. */
export const updateMembers = memoize((type: StoredType) => {
  const { members, add } = memberList<UpdateMember>(type);
  for (const field of storedFields(type)) {
    members.set(field.name, { kind: "field", field });
    if (field.kind === "value" && !field.managed && isNumeric(field.column.storage)) {
      add(`${field.name}_add`, { kind: "add", field });
    }
  }
  return members;
});

export function measuredFields(type: Composite, aggregation: Measured, system?: boolean): ValueField[] {
  const suited = aggregation === "sum" || aggregation === "avg" ? isNumeric : isOrdered;
  return storedFields(type).filter(
    (field): field is ValueField =>
      field.kind === "value" &&
      visibilityOf(field, system).result &&
      field.type.kind === "scalar" &&
      suited(field.column.storage),
  );
}

export const groupedFields = memoize((type: Composite): StoredField[] =>
  storedFields(type).filter(
    (field) =>
      field.visible.result &&
      (field.kind === "value" ? isPlain(field) : !field.list && field.target.kind === "stored"),
  ),
);

/** The name under which the rows of an interface or a union are grouped by their type. */
export function typeKeyOf(type: Composite): string | undefined {
  return type.kind === "stored" ? undefined : claimName("_type", new Set(type.fields.keys()));
}

/** The key, and the unique groups by which a caller can name a row, under their names in `on`. */
export const uniqueKeys = memoize((type: StoredType) => {
  const nameable = (field: StoredField): boolean =>
    field.visible.result && (field.kind === "value" ? isPlain(field) : field.target.kind === "stored");
  const groups = [
    { ...type.key, ignoreCase: false },
    ...type.uniques.filter(({ fields }) => fields.every(nameable)),
    ...oneToOnes(type).filter(({ fields }) => fields.every(nameable)),
  ];
  const taken = new Set(["true", "false", "null"]);
  return new Map(
    groups.map((group) => [claimName(group.fields.map(({ name }) => name).join("_"), taken), group]),
  );
});

/** The one-to-ones that a type holds, and that are not its key or a `@unique` already. */
function oneToOnes({ references, key, uniques }: StoredType): Unique[] {
  return references.flatMap(({ oneToOne, field, columns }) => {
    const isNamed = [key, ...uniques].some(({ fields }) => fields.length === 1 && fields[0] === field);
    // `get…` has an argument of its own called `deleted`.
    return oneToOne && field && !isNamed && field.name !== "deleted"
      ? [{ fields: [field], columns, ignoreCase: false }]
      : [];
  });
}

function isPlain({ column }: ValueField): boolean {
  return column.storage !== "json";
}

function isOrderable(field: StoredField, system: boolean): boolean {
  const { result, order } = visibilityOf(field, system);
  return field.kind === "value" && result && order && isPlain(field) && field.column.storage !== "blob";
}

function memberList<Member>(type: Composite): {
  members: Map<string, Member>;
  add(name: string, member: Member): void;
} {
  const members = new Map<string, Member>();
  const taken = new Set(type.fields.keys());
  return { members, add: (name, member) => void members.set(claimName(name, taken), member) };
}

export type Aggregation = "count" | "sum" | "avg" | "min" | "max";
