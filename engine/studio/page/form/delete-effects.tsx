import { useCallback, type ReactNode } from "react";
import type { Effect } from "../../deletion/effect.ts";
import type { Answer } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { counted } from "../rows/counted.ts";
import { Notice } from "../ui/notice.tsx";
import { useOutcome } from "../ui/use-outcome.ts";

/** Asks the server what a delete would reach. Undefined until it has answered. */
export function useDeleteEffects(
  type: RowType,
  keys: readonly unknown[],
  force: boolean,
): Answer<Effect[]> | undefined {
  const { client } = useSession();
  const request = JSON.stringify({ type: type.name, keys, force });
  const ask = useCallback(
    () => client.send<Effect[]>("studio/deletion", JSON.parse(request) as object),
    [client, request],
  );
  return useOutcome(ask).value;
}

/** What else a delete will do, in words. */
export function DeleteEffects({
  answer,
  soft,
}: {
  answer: Answer<Effect[]> | undefined;
  soft: boolean;
}): ReactNode {
  const { fullAccess } = useSession().status;
  if (!answer) return <p className="faint">Counting the rows that this reaches…</p>;
  if (!answer.data)
    return (
      <Notice tone="warning">
        What else this changes could not be counted. {answer.errors?.[0]?.message}
      </Notice>
    );

  const blocking = answer.data.filter(({ kind }) => kind === "blocking");
  const shown = blocking.length > 0 ? blocking : answer.data;
  const lead =
    blocking.length > 0
      ? "This will be refused until these rows are deleted or reconnected:"
      : "This will also:";
  return (
    <>
      <p>{shown.length > 0 ? lead : `No other row ${fullAccess ? "" : "that you can see "}will change.`}</p>
      {shown.length > 0 && (
        <ul className="effects">
          {shown.map((effect) => (
            <li key={wordsFor(effect, soft)}>{wordsFor(effect, soft)}</li>
          ))}
        </ul>
      )}
      {!fullAccess && <p className="faint">Rows that this caller may not read are not counted.</p>}
    </>
  );
}

function wordsFor({ kind, type, field, count }: Effect, soft: boolean): string {
  const rows = counted(count, `${type} row`);
  const through = field ? `, through ${type}.${field}` : "";
  switch (kind) {
    case "deleted":
      return `delete ${rows} for good`;
    case "binned":
      return `delete ${rows}, which can be restored`;
    case "unlinked":
      return `unlink ${rows}${through}${soft ? ", until a restore" : ""}`;
    case "blocking":
      return rows + through;
  }
}
