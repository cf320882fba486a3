import type { StoredType } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { csvLine } from "./export/csv-line.ts";
import { exportedMembers, type Exported } from "./export/exported-members.ts";
import { readPages } from "./export/read-pages.ts";
import { parentsFirst } from "./parents-first.ts";
import { COUNTERS, readCounters } from "./key-counters.ts";

export interface ExportOptions {
  readonly format: "json" | "jsonl" | "csv";
  /** CSV needs one. Left out, all types are written. */
  readonly type?: StoredType | undefined;
}

/** The text around a type's rows, and that of each row. */
interface Layout {
  readonly open: string;
  readonly row: (values: readonly unknown[], first: boolean) => string;
  readonly close: (empty: boolean) => string;
}

/** Writes one type's rows, or the whole database, from one snapshot. It waits for each `write` to finish. */
export function exportData(
  { model, store }: Runtime,
  { format, type: only }: ExportOptions,
  write: (text: string) => Awaitable<void>,
): Promise<void> {
  const isDataFile = format === "json" && !only;
  return store.read(async (session) => {
    if (isDataFile) await write("{");
    for (const [index, type] of (only ? [only] : parentsFirst(model.types.values())).entries()) {
      const members = exportedMembers(type, only !== undefined);
      const layout = LAYOUTS[format](members, only ? undefined : type.name);
      if (isDataFile) await write(`${index > 0 ? "," : ""}\n${JSON.stringify(type.name)}: `);
      await write(layout.open);

      let count = 0;
      const outputs = members.map(({ output }) => output);
      for await (const rows of readPages(session, store.dialect, type, outputs)) {
        const values = rows.map((row) =>
          members.map(({ finish }, at) => (finish ? finish(row[at] as never) : row[at])),
        );
        await write(values.map((row) => layout.row(row, count++ === 0)).join(""));
      }
      await write(layout.close(count === 0));
    }
    const counters = only ? [] : await readCounters(session, store.dialect, model);
    if (counters.length > 0) await write(countersText(counters, isDataFile));
    if (format === "json") await write(isDataFile ? "\n}\n" : "\n");
  });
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
      const kinds = members.map(({ kind }) => kind);
      const names = members.map(({ name }) => name);
      return { open: csvLine(names, []), row: (values) => csvLine(values, kinds), close: () => "" };
    },
  };

function countersText(counters: readonly string[][], isDataFile: boolean): string {
  const rows = counters.map(([type, last]) =>
    JSON.stringify({ __typename: isDataFile ? undefined : COUNTERS.name, type, last }),
  );
  return isDataFile ? `,\n"${COUNTERS.name}": [\n${rows.join(",\n")}\n]` : `${rows.join("\n")}\n`;
}

function jsonEntries(members: readonly Exported[], values: readonly unknown[]): string {
  return members.map(({ name }, at) => `${JSON.stringify(name)}:${JSON.stringify(values[at])}`).join(",");
}
