import type { ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { tableHref, type View } from "./view.ts";

export function NoRows({ type, view }: { type: RowType; view: View }): ReactNode {
  const narrowed = view.search || view.conditions.length > 0 || view.page || view.deleted || view.tree;
  return (
    <div className="empty">
      <h2>{narrowed ? "No rows match" : `No ${type.name} rows yet`}</h2>
      {narrowed ? (
        <a href={tableHref(type)}>Show all rows</a>
      ) : (
        type.operations.create && (
          <p>
            <a href={tableHref(type, { row: "new" })}>Add the first</a>, or import a CSV file.
          </p>
        )
      )}
    </div>
  );
}
