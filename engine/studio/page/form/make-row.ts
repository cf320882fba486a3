import { requestOf } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { RootField, RowType } from "../api/model.ts";
import type { Session } from "../api/session.ts";
import { write } from "../api/write.ts";
import { rowCall } from "../rows/key-filter.ts";
import { keyOf, keySelection, summaryOf, summarySelection, type Summary } from "../rows/summary.ts";

/** Runs a create or a clone, and gives the new row unless the caller may not read it. */
export async function makeRow(
  session: Session,
  type: RowType,
  root: RootField,
  args: Row,
  /** The key that the form gave the row, if it gave all of one. */
  givenKey: unknown,
): Promise<Summary | undefined> {
  // A field that a rule withholds would fail the mutation, so it selects only a key that is not known.
  const asks = givenKey === undefined && type.key.length > 0 && type.key.every(({ readable }) => readable);
  const [made] = await write(session, root, args, asks ? keySelection(type) : undefined);
  if (!made || (!asks && givenKey === undefined)) return undefined;

  const key = asks ? keyOf(type, made) : givenKey;
  const call = rowCall(type, key, summarySelection(type));
  const answer =
    call && (await session.client.send<{ result: { nodes: Row[] } }>("graphql", requestOf("query", call)));
  const row = answer?.data?.result.nodes[0];
  return row ? summaryOf(type, row) : { type, key, label: `the new ${type.name}` };
}

/** The key among a create's input, where all its parts are there. */
export function keyAmong(type: RowType, input: Row): unknown {
  const parts = type.key.map(({ name, kind }) => {
    const value = Object.hasOwn(input, name) ? input[name] : undefined;
    return [name, (kind === "relation" ? (value as Row | undefined)?.connect : value) ?? undefined] as const;
  });
  if (parts.length === 0 || parts.some(([, value]) => value === undefined)) return undefined;
  return parts.length === 1 ? parts[0]![1] : Object.fromEntries(parts);
}
