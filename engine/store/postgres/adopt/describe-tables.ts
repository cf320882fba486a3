import type { Default } from "../../../../schema/model.ts";
import type { DescribedColumn, Description } from "../../adopt/catalog.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import type { Session } from "../../session.ts";
import { readTables, type TableColumn } from "./tables.ts";

/** By the name in `pg_type`. Any other type is read and written as its text. */
const SCALARS: Record<string, string> = {
  bool: "Boolean",
  bytea: "Blob",
  date: "LocalDate",
  float4: "Float",
  float8: "Float",
  int2: "Int",
  int4: "Int",
  int8: "BigInt",
  json: "JSON",
  jsonb: "JSON",
  money: "Decimal",
  numeric: "Decimal",
  time: "Time",
  timestamp: "DateTime",
  timestamptz: "DateTime",
  uuid: "ID",
};

/** The items that PostgreSQL's JSON spells as the API does. An array of others is served as `JSON`. */
const LIST_ITEMS = new Set(["Boolean", "Float", "ID", "Int", "JSON", "LocalDate", "String", "Time"]);

/** Every table and view but the engine's own, in a schema's terms. */
export async function describeTables(session: Session): Promise<Description> {
  const tables = (await readTables(session))
    .filter(({ name }) => !name.startsWith(OWN_PREFIX))
    .map((table) => ({
      ...table,
      columns: table.columns.map(describe),
      uniques: table.uniques.filter(({ partial }) => !partial),
    }));
  return { tables, leftOut: [] };
}

function describe(column: TableColumn): DescribedColumn {
  const { name, type, notNull, generated } = column;
  const array = type.startsWith("_");
  const item = Object.hasOwn(SCALARS, type.slice(+array)) ? SCALARS[type.slice(+array)]! : "String";
  const list = array && LIST_ITEMS.has(item);
  const scalar = array && !list ? "JSON" : item;
  const given = array || generated || column.default === null ? undefined : defaultOf(column.default, scalar);
  // A default that only the database can work out applies where create leaves the field out.
  const leftToDatabase = !given && !generated && (column.default !== null || column.identity);
  return { name, scalar, list, required: notNull && !leftToDatabase, default: given, generated };
}

function defaultOf(sql: string, scalar: string): Default | undefined {
  if (scalar === "DateTime" && /^(now\(\)|CURRENT_TIMESTAMP|LOCALTIMESTAMP)$/.test(sql))
    return { kind: "now" };
  const [, quoted, bare] = /^(?:'((?:[^']|'')*)'(?:::[\w ".]+)?|(-?[\d.]+|true|false))$/.exec(sql) ?? [];
  const text = quoted?.replaceAll("''", "'") ?? bare;
  if (text === undefined) return undefined;
  if (["String", "ID", "BigInt", "Decimal"].includes(scalar)) return { kind: "value", value: text };
  if (scalar === "Boolean") return { kind: "value", value: text === "true" };
  const isNumber = (scalar === "Int" || scalar === "Float") && Number.isFinite(Number(text));
  return isNumber ? { kind: "value", value: Number(text) } : undefined;
}
