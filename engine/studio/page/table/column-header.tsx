import type { MouseEvent, ReactNode } from "react";
import { isNumber, typeText, type Field, type RowType } from "../api/model.ts";
import { Icon } from "../ui/icon.tsx";
import { orderBy } from "./arguments.ts";

interface ColumnHeaderProps {
  readonly type: RowType;
  readonly field: Field;
  readonly sort: readonly string[];
  readonly onSort: (sort: readonly string[]) => void;
}

/** A click sorts up, then down, then not at all. With Shift, it adds to the present order. */
export function ColumnHeader({ type, field, sort, onSort }: ColumnHeaderProps): ReactNode {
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
      title={field.description}
      className={isNumber(field) && !field.list ? "number" : undefined}
    >
      <button type="button" aria-label={name} disabled={!orderBy(type, field, "ASC")} onClick={cycle}>
        <span>
          {name} {direction && <Icon name={direction === "ascending" ? "up" : "down"} />}
        </span>
        <small>{typeText(field)}</small>
      </button>
    </th>
  );
}
