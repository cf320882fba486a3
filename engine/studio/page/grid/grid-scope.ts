import type { Row } from "../api/client.ts";
import type { Field, RelationField, RowType } from "../api/model.ts";
import type { RowSelection } from "../table/use-selection.ts";
import type { View } from "../table/view.ts";
import type { Columns } from "./use-columns.ts";

/** What all the rows of a grid share. */
export interface GridScope {
  readonly type: RowType;
  readonly view: View;
  /** The fields that are read, whether or not their columns are shown. */
  readonly fields: readonly Field[];
  readonly columns: Columns;
  readonly selection: RowSelection;
  readonly deleted: boolean;
  /** In a tree, the field that leads to a row's parent. */
  readonly parent: RelationField | undefined;
  /** The key, as JSON, of the row that was just made. */
  readonly made: string | undefined;
  readonly onOpen: (row: string) => void;
  /** Is told of the rows under an open row of a tree, by that row's path. */
  readonly onBranch: (path: string, rows: readonly Row[] | undefined) => void;
}
