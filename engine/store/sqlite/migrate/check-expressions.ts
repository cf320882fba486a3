import { SchemaError, type Fault, type Place } from "../../../../schema/fault.ts";
import type { Column, Model, StoredType } from "../../../../schema/model.ts";
import { identifier, joined, sql, type Sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { expression, OWN_PREFIX, readsClock, textOf } from "./definitions.ts";

/** Throws a `SchemaError` for each `sql:` that SQLite would refuse. Statements are prepared, and none is run. */
export function checkExpressions(connection: Connection, model: Model): void {
  const faults = [...model.types.values()].flatMap((type) => faultsOf(connection, type));
  if (faults.length > 0) throw new SchemaError(faults);
}

function faultsOf(connection: Connection, type: StoredType): Fault[] {
  const faults: Fault[] = [];
  function report(subject: string, cause: string | undefined, place: Place | undefined): void {
    if (cause)
      faults.push({ severity: "error", message: `${subject}: ${cause}.`, place: place ?? type.place });
  }
  function complaint(text: string, columns: readonly Sql[]): string | undefined {
    if (/\bsdlite_\w+\s*\(/i.test(text)) return "it calls a function that other programs do not have";
    try {
      connection.driver.prepare(
        textOf(sql`create temp table ${identifier(type.table)} (${joined(columns)})`),
      );
      return undefined;
    } catch (error) {
      const cause = (error as Error).message.replace(/^SQLITE_\w+: (sqlite3 result code \d+: )?/, "");
      return `${cause}. Write one SQLite expression over the fields of ${type.name}`;
    }
  }
  const plain = ({ name }: Column): Sql => identifier(name);

  if (type.table.toLowerCase().startsWith(OWN_PREFIX))
    report(
      type.name,
      `tables named ${OWN_PREFIX}... are the engine's own. Give it another with @db(name:)`,
      undefined,
    );

  const computed = new Map<Column, Sql>();
  for (const field of type.fields.values()) {
    const text = field.kind === "value" && field.column.computed?.sql;
    if (typeof text !== "string" || field.kind !== "value") continue;
    // Those found sound stay in the trial table, so that a circle of computed fields shows.
    computed.set(field.column, sql`${plain(field.column)} as ${expression(text)}`);
    const cause = readsClock(text)
      ? "its value would change with the time. Use a @resolver field"
      : complaint(
          text,
          type.columns.map((column) => computed.get(column) ?? plain(column)),
        );
    if (cause) computed.delete(field.column);
    report(`The sql of ${type.name}.${field.name}`, cause, field.place);
  }
  for (const { name, sql: text, place } of type.checks) {
    const cause = complaint(text, [...type.columns.map(plain), sql`check ${expression(text)}`]);
    report(`The sql of the check "${name}" on ${type.name}`, cause, place);
  }
  return faults;
}
