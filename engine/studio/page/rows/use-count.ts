import type { Row } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { useRead } from "../api/use-read.ts";

/** The live number of a type's rows that these arguments choose. */
export function useCount(type: RowType, args: Row | undefined): number | undefined {
  const root = type.operations.aggregate;
  const { value, loading } = useRead<{ count: number }>(
    root && args && { root, args, selection: ["count"] },
    "live",
  );
  return loading ? undefined : value?.count;
}
