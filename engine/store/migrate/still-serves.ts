import type { EngineError } from "../../base/engine-error.ts";
import { outage } from "../../base/outage.ts";
import { same, type ModelRecord, type TableRecord } from "./record.ts";

/**
 * Throws where an engine can no longer serve a database, because another has migrated it. Both texts are recorded
 * models. A migration that only adds optional things leaves the engine able to.
 */
export function checkStillServes(opened: string | undefined, current: string | undefined): void {
  if (opened === current) return;
  if (!opened || !current) throw migrated();
  const [own, found] = [opened, current].map((text) => JSON.parse(text) as ModelRecord) as [
    ModelRecord,
    ModelRecord,
  ];
  const fits =
    own.tables.every((table) => found.tables.some((other) => onlyAddsTo(table, other))) &&
    within(own.relations, found.relations) &&
    own.embedded.every(({ name, fields }) =>
      found.embedded.some(
        (other) => other.name === name && onlyOptionalAdded(fields, other.fields, (field) => field.required),
      ),
    ) &&
    own.enums.every(({ name, values }) =>
      found.enums.some((other) => other.name === name && within(values, other.values)),
    );
  if (!fits) throw migrated();
}

function onlyAddsTo(own: TableRecord, found: TableRecord): boolean {
  return (
    same([own.name, own.key, own.deletedAt], [found.name, found.key, found.deletedAt]) &&
    (own.searched.length === 0 || same(own.searched, found.searched)) &&
    onlyOptionalAdded(own.columns, found.columns, ({ required, computed }) => required && !computed)
  );
}

function onlyOptionalAdded<Part>(
  own: readonly Part[],
  found: readonly Part[],
  isRequired: (part: Part) => boolean,
): boolean {
  return within(own, found) && within(found.filter(isRequired), own);
}

function within(parts: readonly unknown[], others: readonly unknown[]): boolean {
  const texts = new Set(others.map(textOf));
  return parts.every((part) => texts.has(textOf(part)));
}

/** Taking a `@rename` out of the schema, once it has been applied, changes nothing that is stored. */
function textOf(part: unknown): string {
  return JSON.stringify(part, (key, value: unknown) => (key === "oldName" ? undefined : value));
}

function migrated(): EngineError {
  return outage(
    "Another engine has migrated the database. Restart this one with the new schema.",
    "the table _sdlite records another schema",
  );
}
