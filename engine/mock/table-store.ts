import { Source } from "graphql";
import { badInput, EngineError } from "../base/engine-error.ts";
import type { EngineOptions } from "../base/options.ts";
import { resultOf } from "../base/result.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { execute } from "../execute/execute.ts";
import { openRuntime } from "../open-runtime.ts";
import { databaseOf } from "../store/open-store.ts";
import { Tables, type Row, type Table } from "./rows/tables.ts";

// A mock keeps its rows in an ordinary engine, with a record for each type that has been loaded or written.
// So it opens at once however large its API is, and has files, PostgreSQL and snapshots as any engine does.

const SCHEMA = "type MockTable { id: ID!  json: String! }";

export async function openTableStore(options: EngineOptions): Promise<Runtime> {
  if (typeof options.db === "string" && options.db !== ":memory:") await refuseOthers(options);
  return (await openRuntime([new Source(SCHEMA, "the mock's tables")], { ...options, hooks: undefined }))
    .runtime;
}

/** Opening an application's database would migrate it, or add to it. */
async function refuseOthers(options: EngineOptions): Promise<void> {
  // One that is missing or empty has no schema. Any other failure comes again when it is opened.
  const files = await databaseOf(options)
    .introspect("serve")
    .catch(() => []);
  if (files.some(({ body }) => !body.includes("type MockTable ")))
    throw badInput("That database holds tables that are not a mock's. Give the mock a database of its own.");
}

export async function readTables(store: Runtime): Promise<Tables> {
  const { all } = (await run(store, "{ all: readMockTable { id json } }")) as {
    all: { id: string; json: string }[];
  };
  return new Tables(
    all.map(({ id, json }) => {
      const table = JSON.parse(json) as Omit<Table, "rows"> & { rows: Row[] };
      for (const row of table.rows) store.clock.continueAfter(row.id);
      return [id, { ...table, rows: new Map(table.rows.map((row) => [row.id, row])) }];
    }),
  );
}

/** Stores the tables that are not as they were in `saved`, in one transaction. */
export async function saveTables(store: Runtime, tables: Tables, saved: Tables): Promise<void> {
  const changed = [...tables.all].filter(([name, table]) => saved.all.get(name) !== table);
  if (changed.length === 0) return;
  const declared = changed.map((_, at) => `$json${at}: String!`);
  const writes = changed.map(([name], at) => {
    const input = `input: { id: "${name}", json: $json${at} }`;
    return `table${at}: ${saved.all.has(name) ? "update" : "create"}MockTable(${input}) { id }`;
  });
  const variables = changed.map(([, table], at) => [
    `json${at}`,
    JSON.stringify({ ...table, rows: [...table.rows.values()] }),
  ]);
  await run(store, `mutation (${declared.join(" ")}) { ${writes.join(" ")} }`, Object.fromEntries(variables));
}

async function run(store: Runtime, query: string, variables?: Record<string, unknown>): Promise<unknown> {
  const { data, errors } = resultOf(await execute(store, { query, variables, auth: undefined }));
  if (errors) throw new EngineError(errors[0]!.extensions.code, errors[0]!.message);
  return data;
}
