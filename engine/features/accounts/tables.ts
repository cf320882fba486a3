import type { Runtime } from "../../execute/context/runtime.ts";
import { bound, identifier, joined, sql, trusted, type Sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { ACCOUNT_TABLES } from "../../store/store.ts";

export { time } from "../jobs/job-table.ts";

export interface AccountTable {
  /** It starts with `ACCOUNT_TABLES`, so that migrations leave it as it is. */
  readonly name: string;
  /**
   * Each column's definition, as text or bigint. The first is the key. A row goes with the account in its `account`,
   * and is swept away after the time in its `expires`.
   */
  readonly columns: Readonly<Record<string, string>>;
  /** These are there for their indexes, which thus come with the table. */
  readonly unique?: readonly (readonly string[])[];
  /** Whether its rows are exported, and outlast a soft delete. */
  readonly lasting?: boolean;
}

export const TABLES = {
  /** `verified` is the address that its owner has proved, which may no longer be the account's. */
  credentials: {
    name: `${ACCOUNT_TABLES}_credentials`,
    columns: { account: "text primary key", password: "text", verified: "text" },
    lasting: true,
  },
  /** Who an account is at each provider. `id` is the issuer and its subject. */
  identities: {
    name: `${ACCOUNT_TABLES}_identities`,
    columns: {
      id: "text primary key",
      account: "text not null",
      provider: "text not null",
      email: "text",
      created: "bigint not null",
    },
    unique: [["account", "id"]],
    lasting: true,
  },
  passkeys: {
    name: `${ACCOUNT_TABLES}_passkeys`,
    columns: {
      id: "text primary key",
      account: "text not null",
      handle: "text not null",
      name: "text",
      public_key: "text not null",
      transports: "text not null",
      counter: "bigint not null",
      created: "bigint not null",
      used: "bigint",
    },
    unique: [["account", "id"]],
    lasting: true,
  },
  logins: {
    name: `${ACCOUNT_TABLES}_logins`,
    columns: {
      id: "text primary key",
      account: "text not null",
      secret: "text not null",
      kind: "text not null",
      method: "text not null",
      created: "bigint not null",
      refreshed: "bigint not null",
      expires: "bigint not null",
    },
    unique: [
      ["account", "id"],
      ["expires", "id"],
    ],
  },
  codes: {
    name: `${ACCOUNT_TABLES}_codes`,
    columns: {
      id: "text primary key",
      account: "text",
      purpose: "text not null",
      data: "text not null",
      expires: "bigint not null",
    },
    unique: [
      ["account", "purpose"],
      ["expires", "id"],
    ],
  },
  guesses: {
    name: `${ACCOUNT_TABLES}_guesses`,
    columns: { id: "text primary key", expires: "bigint not null" },
    unique: [["expires", "id"]],
  },
  /** The hashes of the keys that deleted accounts had chosen. */
  retired: { name: `${ACCOUNT_TABLES}_retired`, columns: { id: "text primary key" }, lasting: true },
  /** The signing key, and the accounts whose logins changed last. */
  state: { name: `${ACCOUNT_TABLES}_state`, columns: { name: "text primary key", value: "text not null" } },
} satisfies Record<string, AccountTable>;

export const ALL_TABLES: readonly AccountTable[] = Object.values(TABLES);

export function tablesWith(column: string): AccountTable[] {
  return ALL_TABLES.filter(({ columns }) => column in columns);
}

export async function missingTables(
  session: Pick<Session, "value">,
  { store }: Runtime,
): Promise<AccountTable[]> {
  const missing: AccountTable[] = [];
  for (const table of ALL_TABLES)
    if (!(await session.value(store.dialect.tableExists(table.name)))) missing.push(table);
  return missing;
}

export function createTable({ name, columns, unique = [] }: AccountTable): Sql {
  const parts = [
    ...Object.entries(columns).map(([column, type]) => sql`${identifier(column)} ${trusted(type)}`),
    ...unique.map((group) => sql`unique (${joined(group.map(identifier))})`),
  ];
  return sql`create table if not exists ${identifier(name)} (${joined(parts)})`;
}

/** Adds a row, or sets these columns in the row that has its key. */
export function putRow({ name, columns }: AccountTable, row: Readonly<Record<string, unknown>>): Sql {
  const [key] = Object.keys(columns) as [string];
  const names = Object.keys(row);
  const values = names.map((column) =>
    columns[column]!.startsWith("bigint") ? sql`cast(${bound(row[column])} as bigint)` : bound(row[column]),
  );
  const changes = names.map(identifier).map((column) => sql`${column} = excluded.${column}`);
  return sql`insert into ${identifier(name)} (${joined(names.map(identifier))}) values (${joined(values)}) on conflict (${identifier(key)}) do update set ${joined(changes)}`;
}
