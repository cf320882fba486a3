import { csvLine, type CellKind } from "../../../features/data/export/csv-line.ts";
import { requestOf, type Call } from "../api/call.ts";
import type { Client, Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { fieldSelection } from "../rows/selection.ts";
import type { PageInfo } from "../table/use-page.ts";
import { cellOf, storageOf } from "./cells.ts";

const ROWS_A_REQUEST = 2000;

/** All the rows that the arguments choose, as pieces of CSV, each with the number of rows that it holds. */
export async function* exportRows(
  client: Client,
  type: RowType,
  fields: readonly Field[],
  args: Row,
): AsyncGenerator<{ text: string; rows: number }> {
  const columns = fields.filter(isExported);
  const kinds = columns.map(kindOf);
  const selection = [
    ["nodes", columns.map((field) => fieldSelection(field))],
    ["pageInfo", ["hasNextPage", "endCursor"]],
  ] as const;
  yield {
    text: csvLine(
      columns.map(({ name }) => name),
      [],
    ),
    rows: 0,
  };

  let after: string | null = null;
  do {
    const call: Call = {
      root: type.operations.page!,
      args: { ...args, first: ROWS_A_REQUEST, after },
      selection,
    };
    const { result } = await client.demand<{ result: { nodes: Row[]; pageInfo: PageInfo } }>(
      "graphql",
      requestOf("query", call),
    );
    const lines = result.nodes.map((row) =>
      csvLine(
        columns.map((field) => cellOf(field, row[field.name])),
        kinds,
      ),
    );
    yield { text: lines.join(""), rows: lines.length };
    after = result.pageInfo.hasNextPage ? result.pageInfo.endCursor : null;
  } while (after);
}

/** What the row itself holds. The API gives a file's address and not its bytes, so files are left out. */
function isExported(field: Field): boolean {
  if (field.kind === "relation") return field.readable && field.holds;
  return field.readable && !(field.kind === "scalar" && field.file);
}

function kindOf(field: Field): CellKind {
  const storage = storageOf(field);
  if (field.list || storage === "json") return "json";
  return storage === "text" || storage === "blob" ? "text" : "plain";
}
