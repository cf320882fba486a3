import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, joined, literal, nothing, sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { ACCOUNT_TABLES } from "../../store/store.ts";
import { ALL_TABLES, putRow, type AccountTable } from "../accounts/tables.ts";
import type { Subject } from "./import/row-file.ts";

/**
 * In a data file, the rows under this name are what accounts log in by, such as the hashes of their passwords. Each
 * has the `kind` of its table, and that table's `row` as JSON text. GraphQL lets no type have such a name.
 */
export const CREDENTIALS: Subject = {
  name: "__credentials",
  fields: [
    { name: "kind", storage: "text" },
    { name: "row", storage: "text" },
  ],
};

const PAGE = 1000;
const CARRIED = ALL_TABLES.filter(({ lasting }) => lasting);

const kindOf = ({ name }: AccountTable): string => name.slice(ACCOUNT_TABLES.length + 1);

/** Pages of the credentials of the accounts that there are. */
export async function* readCredentials(
  { model, store, accounts }: Runtime,
  session: Session,
): AsyncGenerator<Entries[]> {
  if (!accounts) return;
  const { type, link } = model.accounts!;
  const linked = sql`select ${store.dialect.name(link.column.name)} from ${store.dialect.table(type.table)}`;
  for (const table of CARRIED) {
    const names = Object.keys(table.columns);
    const [key] = names.map(identifier);
    const ofLinked = names.includes("account") ? sql` and account in (${linked})` : nothing;
    for (let after = ""; ;) {
      const rows = await session.rows(
        sql`select ${joined(names.map(identifier))} from ${identifier(table.name)} where ${key!} > ${bound(after)}${ofLinked} order by ${key!} limit ${literal(PAGE)}`,
      );
      if (rows.length === 0) break;
      after = rows.at(-1)![0] as string;
      yield rows.map((values) => {
        const row = names.map((name, at) => [name, values[at] === null ? null : String(values[at])]);
        return { kind: kindOf(table), row: JSON.stringify(Object.fromEntries(row)) };
      });
    }
  }
}

/** Takes in one row of credentials. */
export async function putCredential(
  { execution, transaction }: UnitOfWork,
  { kind, row }: Entries,
): Promise<void> {
  if (!execution.runtime.accounts)
    throw badInput(
      `The rows have ${CREDENTIALS.name}, but the schema has no @accounts. Add that, or remove them.`,
    );
  const table = CARRIED.find((each) => kindOf(each) === kind);
  const values = table && valuesFor(table, row);
  if (!values) throw badInput(`A row of ${CREDENTIALS.name} is not as an export wrote it. Export it again.`);
  await transaction.run(putRow(table, values));
}

function valuesFor({ columns }: AccountTable, text: unknown): Entries | undefined {
  let row: unknown;
  try {
    row = JSON.parse(text as string);
  } catch {
    return undefined;
  }
  if (!isObject(row) || Object.keys(row).length !== Object.keys(columns).length) return undefined;
  const fits = Object.entries(columns).every(([name, definition]) => {
    const value = row[name];
    if (value === null) return !/not null|primary key/.test(definition);
    return typeof value === "string" && (!definition.startsWith("bigint") || /^-?\d{1,18}$/.test(value));
  });
  return fits ? row : undefined;
}
