import type { ReactNode } from "react";
import type { Field } from "../api/model.ts";
import { inverseHref } from "../rows/inverse-href.ts";
import type { Summary } from "../rows/summary.ts";

export const LINKS_SHOWN = 20;

/** Says so where a to-many may have more rows than its form shows. */
export function MoreLinks({ row, field, value }: { row: Summary; field: Field; value: unknown }): ReactNode {
  if (field.kind !== "relation" || !field.list || (value as unknown[] | null)?.length !== LINKS_SHOWN)
    return null;
  const href = inverseHref(row.type, field, row.key);
  return (
    <p className="hint">
      These are the first {LINKS_SHOWN}. {href && <a href={href}>See all</a>}
    </p>
  );
}
