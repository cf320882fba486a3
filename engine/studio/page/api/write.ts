import { requestOf, type Selection } from "./call.ts";
import type { Row } from "./client.ts";
import type { RootField } from "./model.ts";
import type { Session } from "./session.ts";

/** Runs one mutation and gives those of its rows that the caller may read, or throws a `Refusal`. */
export async function write(
  session: Session,
  root: RootField,
  args: Row,
  selection: Selection = ["__typename"],
): Promise<Row[]> {
  const { result } = await session.client.demand<{ result: Row[] | Row | null }>(
    "graphql",
    requestOf("mutation", { root, args, selection }),
  );
  session.noteWrite();
  return [result ?? []].flat();
}
