import { SchemaError, type Fault, type Place } from "../../../../schema/fault.ts";
import type { Model, StoredType } from "../../../../schema/model.ts";
import { Disconnected } from "../driver/errors.ts";
import { expression } from "../dialect/expression.ts";
import { nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { joined, sql, trusted, type Sql } from "../../../sql/sql.ts";
import type { Session } from "../../store.ts";

const OWN_PREFIX = "_sdlite";

/** Throws a `SchemaError` for each `sql:` that PostgreSQL refuses. The session must not be in a transaction. */
export async function checkExpressions(session: Session, model: Model): Promise<void> {
  const faults: Fault[] = [];
  for (const type of model.types.values()) {
    const report = (message: string, place?: Place): number =>
      faults.push({ severity: "error", message, place: place ?? type.place });
    if (type.table.startsWith(OWN_PREFIX))
      report(
        `${type.name}: tables named ${OWN_PREFIX}... are the engine's own. Give it another with @db(name:).`,
      );

    for (const { subject, value, place } of expressionsOf(type)) {
      const row = type.columns.map(
        ({ name, storage }) => sql`null::${trusted(STORAGES[storage].declared)} as ${nameOf(name)}`,
      );
      try {
        await session.run(
          sql`select from (select ${joined(row)} limit 0) as ${nameOf(type.table)} where ${value} is null`,
        );
      } catch (error) {
        if (error instanceof Disconnected) throw error;
        const { message } = ((error as Error).cause ?? error) as Error;
        report(
          `The sql of ${subject}: ${message}. Write one PostgreSQL expression over the fields of ${type.name}.`,
          place,
        );
      }
    }
  }
  if (faults.length > 0) throw new SchemaError(faults);
}

function expressionsOf(type: StoredType): { subject: string; value: Sql; place: Place | undefined }[] {
  const computed = [...type.fields.values()].flatMap((field) => {
    if (field.kind !== "value" || !field.column.computed) return [];
    const {
      computed: { sql: text },
      storage,
    } = field.column;
    const value = sql`(${expression(text, type.columns)}\n)::${trusted(STORAGES[storage].declared)}`;
    return [{ subject: `${type.name}.${field.name}`, value, place: field.place }];
  });
  const checks = type.checks.map(({ name, sql: text, place }) => ({
    subject: `the check "${name}" on ${type.name}`,
    value: sql`(not (${expression(text, type.columns)}\n))`,
    place,
  }));
  return [...computed, ...checks];
}
