import type { ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { DeleteButton, RestoreButton } from "../form/row-actions.tsx";
import { counted } from "../rows/counted.ts";
import type { RowSelection } from "./use-selection.ts";

interface SelectionActionsProps {
  readonly type: RowType;
  readonly selection: RowSelection;
  readonly deleted: boolean;
}

export function SelectionActions({ type, selection, deleted }: SelectionActionsProps): ReactNode {
  if (selection.keys.length === 0) return null;
  const rows = {
    type,
    keys: selection.keys,
    name: counted(selection.keys.length, "row"),
    onDone: selection.clear,
  };
  return (
    <div className="selection">
      <span>{rows.name} selected</span>
      {deleted && <RestoreButton {...rows} />}
      <DeleteButton {...rows} deleted={deleted} />
    </div>
  );
}
