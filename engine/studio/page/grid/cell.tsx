import { useRef, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { isNumber, type Field } from "../api/model.ts";
import { isEditable } from "../form/form-selection.ts";
import { inverseHref } from "../rows/inverse-href.ts";
import type { Summary } from "../rows/summary.ts";
import { Value } from "../rows/value.tsx";
import { CellEditor } from "./cell-editor.tsx";
import type { GridScope } from "./grid-scope.ts";
import { widthStyle } from "./use-columns.ts";

interface CellProps {
  readonly scope: GridScope;
  readonly field: Field;
  readonly row: Row;
  readonly summary: Summary;
  /** Of the row's form. */
  readonly href: string;
}

/** One value. A click or Enter edits it here if it is a single one, and otherwise opens its row. */
export function Cell({ scope, field, row, summary, href }: CellProps): ReactNode {
  const { type, columns, deleted, onOpen } = scope;
  const cell = useRef<HTMLTableCellElement>(null);
  const [editing, setEditing] = useState(false);
  const value = row[field.name];
  const isRead = Object.hasOwn(row, field.name);
  const editable =
    isRead &&
    !deleted &&
    type.operations.update !== undefined &&
    isSingle(field) &&
    isEditable(type, field, value);

  function onClick({ target }: MouseEvent): void {
    const isPlain = cell.current!.contains(target as Node) && !(target as Element).closest("a, .cell-editor");
    if (editable && isPlain && getSelection()?.isCollapsed !== false) setEditing(true);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== cell.current || (event.key !== "Enter" && event.key !== "F2")) return;
    event.preventDefault();
    if (editable) setEditing(true);
    else onOpen(JSON.stringify(summary.key));
  }

  function close(refocus: boolean): void {
    if (refocus) cell.current?.focus();
    setEditing(false);
  }

  const classes = [isNumber(field) && !field.list && "number", editable && "editable", editing && "editing"];
  return (
    <td
      ref={cell}
      tabIndex={-1}
      className={classes.filter(Boolean).join(" ") || undefined}
      style={widthStyle(columns.widthOf(field))}
      {...{ onClick, onKeyDown }}
    >
      <div className="value">
        {!isRead ? (
          <span className="absent">withheld</span>
        ) : field.kind === "relation" && field.list ? (
          <Count field={field} value={value} href={inverseHref(type, field, summary.key) ?? href} />
        ) : (
          <Value field={field} value={value} />
        )}
      </div>
      {editing && <CellEditor {...{ field, row, summary }} onClose={close} />}
    </td>
  );
}

function isSingle(field: Field): boolean {
  return !field.list && field.kind !== "embedded" && !(field.kind === "scalar" && field.file);
}

function Count({ field, value, href }: { field: Field; value: unknown; href: string }): ReactNode {
  const count = (value as { count: number } | null | undefined)?.count;
  if (!count) return <span className="absent">{count}</span>;
  return (
    <a className="chip many" href={href}>
      {count.toLocaleString("en")} {field.type}
    </a>
  );
}
