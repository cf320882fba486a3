import { useState } from "react";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { keyFilter } from "../rows/key-filter.ts";
import type { Summary } from "../rows/summary.ts";
import { usePage } from "./use-page.ts";
import { tableHref, type View } from "./view.ts";

/** Follows the row that was just made, which the page may not hold, until the view moves on. */
export function useMadeRow(
  type: RowType,
  fields: readonly Field[],
  view: View,
): [row: Row | undefined, setMade: (made: Summary | undefined) => void] {
  const address = tableHref(type, { ...view, row: "", copy: "" });
  const [made, setMade] = useState<{ key: unknown; address: string }>();
  if (made && made.address !== address) setMade(undefined);
  const { value, loading } = usePage(type, fields, made && { input: keyFilter(type, made.key), first: 1 });
  return [loading ? undefined : value?.nodes[0], (row) => setMade(row && { key: row.key, address })];
}
