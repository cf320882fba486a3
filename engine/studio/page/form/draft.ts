import type { Row } from "../api/client.ts";
import type { Field, RelationField } from "../api/model.ts";
import { forApi, fromApi } from "../rows/bytes.ts";
import type { StoredFile } from "../rows/file-link.tsx";
import { leafText, parseLeaf } from "../rows/leaf-text.ts";
import { relatedSummary, sameRow, type Summary } from "../rows/summary.ts";

export const REQUIRED = "A value is required.";

export interface Upload {
  readonly name: string;
  readonly contentType: string;
  /** In base64. */
  readonly data: string;
}

/** A value while it is being edited. Its field says which of these it is, and null is no value. */
export type Draft = null | string | Summary | StoredFile | Upload | readonly Draft[] | Drafts;

export interface Drafts {
  readonly [field: string]: Draft;
}

function draftOf(field: Field, value: unknown): Draft {
  if (value === null || value === undefined) return null;
  if (field.list) return (value as unknown[]).map((item) => draftOf(itemOf(field), item));
  if (field.kind === "relation") return relatedSummary(field, value as Row);
  if (field.kind === "embedded") return draftsOf(field.shape.fields, value as Row);
  return field.kind === "scalar" && field.file
    ? (value as StoredFile)
    : leafText(field, fromApi(field, value));
}

export function draftsOf(fields: readonly Field[], row: Row): Drafts {
  return Object.fromEntries(
    fields.map((field) => [
      field.name,
      draftOf(field, Object.hasOwn(row, field.name) ? row[field.name] : null),
    ]),
  );
}

/** What a new row or a new embedded object starts with: the defaults, and false for a flag that must be given. */
export function blankDrafts(fields: readonly Field[]): Drafts {
  const start = (field: Field): unknown => {
    if (field.kind !== "scalar" || field.list) return field.default;
    if (field.storage === "datetime" && field.default === "now") return null;
    return field.default ?? (field.storage === "boolean" && field.required ? false : null);
  };
  return Object.fromEntries(fields.map((field) => [field.name, draftOf(field, start(field))]));
}

export function itemOf<List extends Field>(field: List): List {
  return { ...field, list: false, required: true };
}

/** Is told of each part of a draft that is not fit to send, by its path within the draft. */
export type Complain = (message: string, path: readonly (string | number)[]) => void;

/** A draft as a mutation takes it. Relations are written as the difference from `before`. */
export function inputOf(field: Field, draft: Draft, complain: Complain, before: Draft = null): unknown {
  if (field.kind === "relation") return relationInput(field, summaries(draft), summaries(before));
  if (draft === null) return null;
  const within =
    (step: string | number): Complain =>
    (message, path) =>
      complain(message, [step, ...path]);
  if (field.list) return (draft as Draft[]).map((item, index) => inputOf(itemOf(field), item, within(index)));

  if (field.kind === "embedded") {
    const entries = field.shape.fields
      .filter(({ creatable }) => creatable)
      .flatMap((inner) => {
        const value = (draft as Drafts)[inner.name] ?? null;
        if (value !== null || !inner.required)
          return [[inner.name, inputOf(inner, value, within(inner.name))]];
        if (!inner.list && inner.default === undefined) complain(REQUIRED, [inner.name]);
        return [];
      });
    return Object.fromEntries(entries);
  }
  try {
    return typeof draft === "string" ? forApi(field, parseLeaf(field, draft)) : draft;
  } catch (error) {
    complain((error as Error).message, []);
    return undefined;
  }
}

export function summaries(draft: Draft): Summary[] {
  return draft === null ? [] : ([draft].flat() as Summary[]);
}

function relationInput(field: RelationField, rows: Summary[], before: Summary[]): unknown {
  const without = (these: Summary[], those: Summary[]): Summary[] =>
    these.filter((row) => !those.some((other) => sameRow(row, other)));
  const added = without(rows, before);
  // Connecting a to-one lets go of its old row by itself.
  const removed = !field.list && rows.length > 0 ? [] : without(before, rows);

  const byType = [...new Set([...added, ...removed].map(({ type }) => type))].map((type) => {
    const keys = (these: Summary[]): unknown[] =>
      these.filter((row) => row.type === type).map(({ key }) => key);
    const [connect, disconnect] = [keys(added), keys(removed)];
    const parts = {
      ...(connect.length > 0 && { connect: field.list ? connect : connect[0] }),
      ...(disconnect.length > 0 && { disconnect: field.list ? disconnect : true }),
    };
    return [type.name, parts] as const;
  });
  if (byType.length === 0) return undefined;
  return field.abstract ? Object.fromEntries(byType) : byType[0]![1];
}
