import type { ReactNode } from "react";
import { relatedHref } from "../table/view.ts";
import { keyText, type Summary } from "./summary.ts";

/** A row by its label, which leads to that row in its own table. */
export function RowLink({ row: { type, key, label } }: { row: Summary }): ReactNode {
  if (!type.operations.page) return <span className="chip">{label}</span>;
  return (
    <a className="chip" href={relatedHref(type, [], key)} title={`${type.name} ${keyText(key)}`}>
      {label}
    </a>
  );
}
