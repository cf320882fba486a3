import type { StoredType } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Session } from "../../store/session.ts";
import { csvLine, kindOf } from "./export/csv-line.ts";
import { exportedMembers, type Exported } from "./export/exported-members.ts";
import { readPages } from "./export/read-pages.ts";
import { unreadableValues } from "./export/unreadable-values.ts";
import { Workbook } from "./export/workbook.ts";
import { parentsFirst } from "./parents-first.ts";
import { OWN_ROWS } from "./own-rows.ts";

export interface ExportOptions {
  readonly format: "json" | "jsonl" | "csv";
  /** CSV needs one. Left out, all types are written. */
  readonly type?: StoredType | undefined;
  /** Told of stored values that are exported as null. */
  readonly warn?: ((message: string) => void) | undefined;
}

/** The text around a type's rows, and that of each row. */
interface Layout {
  readonly open: string;
  readonly row: (values: readonly unknown[], first: boolean) => string;
  readonly close: (empty: boolean) => string;
}

/** Writes one type's rows, or the whole database, from one snapshot. It waits for each `write` to finish. */
export function exportData(
  runtime: Runtime,
  { format, type: only, warn }: ExportOptions,
  write: (text: string) => Awaitable<void>,
): Promise<void> {
  const { model, store } = runtime;
  const isDataFile = format === "json" && !only;
  return store.read(async (session) => {
    if (isDataFile) await write("{");
    for (const [index, type] of (only ? [only] : parentsFirst(model.types.values())).entries()) {
      const members = only ? withoutLink(runtime, type, true) : exportedMembers(type, false);
      const layout = LAYOUTS[format](members, only ? undefined : type.name);
      if (isDataFile) await write(`${index > 0 ? "," : ""}\n${JSON.stringify(type.name)}: `);
      await write(layout.open);

      let count = 0;
      for await (const values of exportedRows(runtime, session, type, members, warn))
        await write(values.map((row) => layout.row(row, count++ === 0)).join(""));
      await write(layout.close(count === 0));
    }
    if (!only) for await (const text of ownRowsText(runtime, session, isDataFile)) await write(text);
    if (format === "json") await write(isDataFile ? "\n}\n" : "\n");
  });
}

/** The same rows as an .xlsx file, with a sheet for each type. */
export async function exportWorkbook(
  runtime: Runtime,
  { type: only, warn }: Omit<ExportOptions, "format">,
): Promise<Uint8Array> {
  const workbook = new Workbook();
  await runtime.store.read(async (session) => {
    for (const type of only ? [only] : parentsFirst(runtime.model.types.values())) {
      const members = withoutLink(runtime, type, only !== undefined);
      const add = workbook.sheet(type, members);
      for await (const rows of exportedRows(runtime, session, type, members, warn)) rows.forEach(add);
    }
  });
  return workbook.bytes();
}

async function* exportedRows(
  { store: { dialect }, log }: Runtime,
  session: Session,
  type: StoredType,
  members: readonly Exported[],
  warn: ExportOptions["warn"] = log,
): AsyncGenerator<unknown[][]> {
  for (const message of await unreadableValues(session, dialect, type)) warn(message);
  const outputs = members.map(({ output }) => output);
  for await (const rows of readPages(session, dialect, type, outputs))
    yield rows.map((row) => members.map(({ finish }, at) => (finish ? finish(row[at] as never) : row[at])));
}

const LAYOUTS: Record<ExportOptions["format"], (members: readonly Exported[], typename?: string) => Layout> =
  {
    json: (members) => ({
      open: "[",
      row: (values, first) => `${first ? "" : ","}\n{${jsonEntries(members, values)}}`,
      close: (empty) => (empty ? "]" : "\n]"),
    }),
    jsonl: (members, typename) => ({
      open: "",
      row: (values) => `{${typename ? `"__typename":"${typename}",` : ""}${jsonEntries(members, values)}}\n`,
      close: () => "",
    }),
    csv(members) {
      const kinds = members.map(({ storage }) => kindOf(storage));
      const names = members.map(({ name }) => name);
      return { open: csvLine(names, []), row: (values) => csvLine(values, kinds), close: () => "" };
    },
  };

async function* ownRowsText(runtime: Runtime, session: Session, isDataFile: boolean): AsyncGenerator<string> {
  for (const { subject, read } of OWN_ROWS) {
    let count = 0;
    function textOf(row: Entries): string {
      if (!isDataFile) return `${JSON.stringify({ __typename: subject.name, ...row })}\n`;
      // A data file names the list only if it has rows.
      const before = count++ === 0 ? `,\n"${subject.name}": [` : ",";
      return `${before}\n${JSON.stringify(row)}`;
    }
    for await (const rows of read(runtime, session)) if (rows.length > 0) yield rows.map(textOf).join("");
    if (isDataFile && count > 0) yield "\n]";
  }
}

/** An account's link to its credentials is of no use in a file that does not hold them. */
function withoutLink({ model: { accounts } }: Runtime, type: StoredType, alone: boolean): Exported[] {
  return exportedMembers(type, alone).filter(
    ({ name }) => type !== accounts?.type || name !== accounts.link.name,
  );
}

function jsonEntries(members: readonly Exported[], values: readonly unknown[]): string {
  return members.map(({ name }, at) => `${JSON.stringify(name)}:${JSON.stringify(values[at])}`).join(",");
}
