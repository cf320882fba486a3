import type { Selection } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import { fieldNamed, isText, type Field, type RelationField, type RowType } from "../api/model.ts";

/** Just enough of a row to show it by name and to find it again. */
export interface Summary {
  readonly type: RowType;
  /** As the API takes it: a scalar, or an object of its fields where it is composite. */
  readonly key: unknown;
  readonly label: string;
}

const LIKELY_LABELS = [["name"], ["title"], ["label"], ["firstname", "lastname"], ["username"], ["email"]];

/** The `@display` field, or else the fields that are most likely to name a row. */
export function labelFields(type: RowType): Field[] {
  const display = fieldNamed(type, type.display);
  if (display && display.kind !== "embedded") return [display];

  const texts = type.fields.filter((field) => field.readable && isText(field));
  const spelled = (name: string): Field[] =>
    texts.filter((field) => field.name.toLowerCase().replaceAll("_", "") === name).slice(0, 1);
  const likely = LIKELY_LABELS.find((names) => names.every((name) => spelled(name).length > 0));
  if (likely) return likely.flatMap(spelled);
  return texts
    .filter((field) => field.required && field.type === "String" && !type.key.includes(field))
    .slice(0, 1);
}

export function keySelection(type: RowType, prefix = ""): Selection {
  return type.key.map((field) =>
    field.kind === "relation"
      ? [aliased(prefix, field), keySelection(field.targets[0]!)]
      : aliased(prefix, field),
  );
}

export function summarySelection(type: RowType, prefix = ""): Selection {
  return [...keySelection(type, prefix), ...labelFields(type).map((field) => aliased(prefix, field))];
}

/** The members of a union may give one name different types, so each one's fields get aliases of their own. */
export function relatedSelection({ abstract, targets }: RelationField): Selection {
  if (!abstract) return summarySelection(targets[0]!);
  return [
    "__typename",
    ...targets.map((type) => [`... on ${type.name}`, summarySelection(type, `${type.name}__`)] as const),
  ];
}

export function keyOf(type: RowType, row: Row, prefix = ""): unknown {
  const parts = type.key.map((field) => {
    const value = row[prefix + field.name];
    return [field.name, field.kind === "relation" ? keyOf(field.targets[0]!, value as Row) : value] as const;
  });
  return parts.length === 1 ? parts[0]![1] : Object.fromEntries(parts);
}

/** A row's key as JSON, by which an address names it. */
export function rowId(type: RowType, row: Row): string {
  return JSON.stringify(keyOf(type, row));
}

/** A key as the fields by which `get`, `update` and `delete` name a row. */
export function keyEntries(type: RowType, key: unknown): Row {
  return Object.fromEntries(
    type.key.map(({ name }) => [name, type.key.length === 1 ? key : (key as Row | null)?.[name]]),
  );
}

export function summaryOf(type: RowType, row: Row, prefix = ""): Summary {
  const key = keyOf(type, row, prefix);
  const words = labelFields(type).map((field) => row[prefix + field.name] ?? "");
  const label = words.map((word) => (typeof word === "object" ? JSON.stringify(word) : word)).join(" ");
  return { type, key, label: label.trim() || `${type.name} ${keyText(key)}` };
}

export function relatedSummary({ abstract, targets }: RelationField, row: Row): Summary {
  const type = targets.find(({ name }) => name === row.__typename) ?? targets[0]!;
  return summaryOf(type, row, abstract ? `${type.name}__` : "");
}

export function keyText(key: unknown): string {
  return typeof key === "object" && key !== null ? Object.values(key).map(keyText).join(", ") : String(key);
}

export function sameRow(a: Summary, b: Summary): boolean {
  return a.type === b.type && JSON.stringify(a.key) === JSON.stringify(b.key);
}

function aliased(prefix: string, { name }: Field): string {
  return prefix ? `${prefix}${name}: ${name}` : name;
}
