import type { MouseEvent, ReactNode } from "react";
import { isNumber, typeText, type Field, type RowType } from "../api/model.ts";
import { orderBy } from "../table/arguments.ts";
import { Icon } from "../ui/icon.tsx";
import { ResizeHandle } from "./resize-handle.tsx";
import { widthStyle, type Columns } from "./use-columns.ts";

interface ColumnHeaderProps {
  readonly type: RowType;
  readonly field: Field;
  readonly columns: Columns;
  readonly sort: readonly string[];
  readonly onSort: (sort: readonly string[]) => void;
}

/** A click sorts up, then down, then not at all. With Shift, it adds to the present order. */
export function ColumnHeader({ type, field, columns, sort, onSort }: ColumnHeaderProps): ReactNode {
  const { name } = field;
  const direction = sort.includes(name) ? "ascending" : sort.includes(`-${name}`) ? "descending" : undefined;

  function cycle({ shiftKey }: MouseEvent): void {
    const others = shiftKey ? sort.filter((step) => step !== name && step !== `-${name}`) : [];
    onSort(direction === "descending" ? others : [...others, direction ? `-${name}` : name]);
  }

  return (
    <th
      scope="col"
      aria-sort={direction}
      style={widthStyle(columns.widthOf(field))}
      title={field.description}
      className={isNumber(field) && !field.list ? "number" : undefined}
    >
      <button type="button" aria-label={name} disabled={!orderBy(type, field, "ASC")} onClick={cycle}>
        <span>
          {name} {direction && <Icon name={direction === "ascending" ? "up" : "down"} />}
        </span>
      </button>
      <small>{typeText(field)}</small>
      <ResizeHandle
        name={name}
        width={columns.widthOf(field)}
        onResize={(width) => columns.resize(field, width)}
      />
    </th>
  );
}
