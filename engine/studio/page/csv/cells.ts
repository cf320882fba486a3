import type { Storage } from "../../../../schema/model.ts";
import type { Row } from "../api/client.ts";
import { fieldNamed, type Field, type RelationField, type Shape } from "../api/model.ts";
import { forApi, fromApi } from "../rows/bytes.ts";
import { relatedSummary } from "../rows/summary.ts";

// A file spells values as `engine export` does: a relation is a key, or `{ Type: key }` for a union's member.

/** How one cell of a field, or one item of a list, is spelled. */
export function storageOf(field: Field): Storage {
  if (field.kind === "scalar") return field.file ? "json" : field.storage;
  if (field.kind === "enum") return "text";
  const key = field.kind === "relation" && !field.abstract ? field.targets[0]!.key : [];
  return key.length === 1 ? storageOf(key[0]!) : "json";
}

/** From a query's result to a file. */
export function cellOf(field: Field, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (field.list) return (value as unknown[]).map((item) => cellOf({ ...field, list: false }, item));
  if (field.kind === "embedded") return mapEntries(field.shape, value as Row, cellOf);
  if (field.kind !== "relation") return fromApi(field, value);
  const { type, key } = relatedSummary(field, value as Row);
  return field.abstract ? { [type.name]: key } : key;
}

/** From a file to a mutation's input. What has the wrong shape is passed on, for the API to refuse by name. */
export function inputOfCell(field: Field, cell: unknown): unknown {
  if (field.kind === "relation")
    return cell === null || cell === undefined ? undefined : connecting(field, cell);
  if (field.kind !== "embedded" || typeof cell !== "object" || cell === null) return forApi(field, cell);
  if (Array.isArray(cell)) return cell.map((item) => inputOfCell(field, item));
  return mapEntries(field.shape, cell as Row, inputOfCell);
}

function connecting({ abstract, list }: RelationField, cell: unknown): Row {
  if (!abstract) return { connect: cell };
  const byType = Map.groupBy(
    [cell].flat().flatMap((item) => Object.entries(item as Row)),
    ([type]) => type,
  );
  return Object.fromEntries(
    [...byType].map(([type, entries]) => [
      type,
      { connect: list ? entries.map(([, key]) => key) : entries[0]![1] },
    ]),
  );
}

function mapEntries(shape: Shape, object: Row, convert: (field: Field, value: unknown) => unknown): Row {
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => {
      const field = fieldNamed(shape, name);
      return [name, field ? convert(field, value) : value];
    }),
  );
}
