import type { Column, StoredType } from "../../../../schema/model.ts";
import { joined, sql, trusted, type Sql } from "../../../sql/sql.ts";
import type { Judge } from "../../migrate/check-expressions.ts";
import type { Session } from "../../session.ts";
import { expression } from "../dialect/expression.ts";
import { nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { Disconnected } from "../driver/errors.ts";

/** Tries each expression in a query of no rows. The session must not be in a transaction, which a failure would end. */
export function judgeExpressions(session: Session, type: StoredType): Judge {
  const typeOf = ({ storage }: Column): Sql => trusted(STORAGES[storage].declared);
  return async ({ sql: text, column }) => {
    const row = type.columns.map((each) => sql`null::${typeOf(each)} as ${nameOf(each.name)}`);
    const written = sql`(${expression(text, type.columns)}\n)`;
    const value = column ? sql`${written}::${typeOf(column)}` : sql`(not ${written})`;
    try {
      await session.run(
        sql`select from (select ${joined(row)} limit 0) as ${nameOf(type.table)} where ${value} is null`,
      );
      return undefined;
    } catch (error) {
      if (error instanceof Disconnected || !(error instanceof Error)) throw error;
      const { message } = error.cause instanceof Error ? error.cause : error;
      return `${message}. Write one PostgreSQL expression over the fields of ${type.name}`;
    }
  };
}
