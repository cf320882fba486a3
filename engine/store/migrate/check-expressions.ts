import { SchemaError, type Fault, type Place } from "../../../schema/fault.ts";
import type { Column, Model, StoredType } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import { OWN_PREFIX } from "./stored-record.ts";

/** The `sql:` of a `@computed` field, which has a column, or of a `@check`, which has none. */
export interface Expression {
  readonly sql: string;
  readonly column?: Column;
}

/** Says why a database would refuse an expression, or nothing. It is asked about a type's expressions in order. */
export type Judge = (expression: Expression) => Awaitable<string | undefined>;

/** Throws a `SchemaError` for each `sql:` that a database would refuse, and each table name that is the engine's. */
export async function checkExpressions(
  model: Model,
  fold: (name: string) => string,
  judgeOf: (type: StoredType) => Judge,
): Promise<void> {
  const faults: Fault[] = [];
  for (const type of model.types.values()) {
    const report = (message: string, place?: Place): void =>
      void faults.push({ severity: "error", message, place: place ?? type.place });
    if (fold(type.table).startsWith(OWN_PREFIX))
      report(
        `${type.name}: tables named ${OWN_PREFIX}... are the engine's own. Give it another with @db(name:).`,
      );

    const judge = judgeOf(type);
    for (const { subject, place, ...expression } of expressionsOf(type)) {
      const cause = await judge(expression);
      if (cause) report(`The sql of ${subject}: ${cause}.`, place);
    }
  }
  if (faults.length > 0) throw new SchemaError(faults);
}

function expressionsOf(type: StoredType): (Expression & { subject: string; place: Place | undefined })[] {
  const computed = [...type.fields.values()].flatMap((field) => {
    if (field.kind !== "value" || !field.column.computed) return [];
    const { name, column, place } = field;
    return [{ subject: `${type.name}.${name}`, sql: field.column.computed.sql, column, place }];
  });
  const checks = type.checks.map(({ name, sql, place }) => ({
    subject: `the check "${name}" on ${type.name}`,
    sql,
    place,
  }));
  return [...computed, ...checks];
}
