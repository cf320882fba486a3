import { useCallback, useState } from "react";
import { requestOf } from "../api/call.ts";
import type { Client, Row } from "../api/client.ts";
import type { RootField } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { useRead } from "../api/use-read.ts";
import { useOutcome } from "../ui/use-outcome.ts";
import { firstFalse } from "./first-false.ts";
import type { PageInfo } from "./use-page.ts";

/**
 * The number of a cursor's row in the list that `args` choose, counting from 1. A cursor does not tell it, so a live
 * query watches the place where the row is thought to be, and the row is looked for whenever another stands there.
 */
export function usePosition(
  root: RootField,
  args: Row,
  cursor: string | undefined,
  /** As it was counted while paging. */
  from: number | undefined,
): number | undefined {
  const { client } = useSession();
  const [known, setKnown] = useState({ from, position: from });
  if (known.from !== from) setKnown({ from, position: from });
  const guess = known.position ?? 1;

  const { value, loading } = useRead<{ pageInfo: Pick<PageInfo, "endCursor"> }>(
    cursor === undefined
      ? undefined
      : { root, args: { ...args, first: guess, last: 1 }, selection: [["pageInfo", ["endCursor"]]] },
    "live",
  );
  const there = loading ? undefined : value?.pageInfo.endCursor;

  const earlier = JSON.stringify({ ...args, before: cursor });
  const { value: found } = useOutcome(
    useCallback(
      () => (there && there !== cursor ? countRows(client, root, earlier, guess - 1) : undefined),
      [client, root, earlier, guess, cursor, there],
    ),
  );
  if (found !== undefined && found + 1 !== known.position) setKnown({ from, position: found + 1 });
  return known.position;
}

/** A page's `totalCount` takes no notice of cursors, but the page does say whether it has more than some number of rows. */
function countRows(client: Client, root: RootField, args: string, guess: number): Promise<number> {
  return firstFalse(guess, async (first) => {
    const { result } = await client.demand<{ result: { pageInfo: Pick<PageInfo, "hasNextPage"> } }>(
      "graphql",
      requestOf("query", {
        root,
        args: { ...(JSON.parse(args) as Row), first },
        selection: [["pageInfo", ["hasNextPage"]]],
      }),
    );
    return result.pageInfo.hasNextPage;
  });
}
