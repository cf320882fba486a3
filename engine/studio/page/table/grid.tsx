import { useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { isNumber, type Field, type RowType } from "../api/model.ts";
import { inverseHref } from "../rows/inverse-href.ts";
import { summaryOf } from "../rows/summary.ts";
import { Value } from "../rows/value.tsx";
import { Icon } from "../ui/icon.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { ColumnHeader } from "./column-header.tsx";
import type { RowSelection } from "./use-selection.ts";
import { tableHref, type View } from "./view.ts";

interface GridProps {
  readonly type: RowType;
  readonly view: View;
  readonly fields: readonly Field[];
  readonly rows: readonly Row[];
  readonly selection: RowSelection;
  readonly onSort: (sort: readonly string[]) => void;
  readonly onOpen: (row: string) => void;
}

export function Grid({ type, view, fields, rows, selection, onSort, onOpen }: GridProps): ReactNode {
  const body = useRef<HTMLTableSectionElement>(null);
  const selectable = type.operations.delete !== undefined;

  function moveFocus(step: 1 | -1): void {
    const lines = [...body.current!.rows];
    const at = lines.findIndex((line) => line.contains(document.activeElement));
    lines[at < 0 ? 0 : at + step]?.querySelector("a")?.focus();
  }
  useShortcuts({ j: () => moveFocus(1), k: () => moveFocus(-1) });

  function onArrow(event: KeyboardEvent): void {
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    moveFocus(event.key === "ArrowDown" ? 1 : -1);
  }

  return (
    <table aria-label={`${type.name} rows`}>
      <thead>
        <tr>
          <td className="handle">
            {selectable && rows.length > 0 && (
              <input
                type="checkbox"
                aria-label="Select all rows of this page"
                checked={rows.every(selection.has)}
                onChange={(event) => selection.set(rows, event.target.checked)}
              />
            )}
          </td>
          {fields.map((field) => (
            <ColumnHeader key={field.name} type={type} field={field} sort={view.sort} onSort={onSort} />
          ))}
          <td className="filler" />
        </tr>
      </thead>
      <tbody ref={body} onKeyDown={onArrow}>
        {rows.map((row) => {
          const { key, label } = summaryOf(type, row);
          const id = JSON.stringify(key);
          const href = tableHref(type, { ...view, row: id });
          return (
            <tr
              key={id}
              className={selection.has(row) ? "selected" : undefined}
              onClick={(event) => isPlainClick(event) && onOpen(id)}
            >
              <td className="handle">
                {selectable && (
                  <input
                    type="checkbox"
                    aria-label={`Select ${label}`}
                    checked={selection.has(row)}
                    onChange={(event) => selection.set([row], event.target.checked)}
                  />
                )}
                <a href={href} aria-label={`Open ${label}`}>
                  <Icon name="open" />
                </a>
              </td>
              {fields.map((field) => (
                <td key={field.name} className={isNumber(field) && !field.list ? "number" : undefined}>
                  {field.kind === "relation" && field.list ? (
                    <Count
                      field={field}
                      value={row[field.name]}
                      href={inverseHref(type, field, key) ?? href}
                    />
                  ) : (
                    <Value field={field} value={row[field.name]} />
                  )}
                </td>
              ))}
              <td className="filler" />
            </tr>
          );
        })}
      </tbody>
    </table>
  );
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

/** Not on a control, and not the end of selecting some text. */
function isPlainClick({ target }: MouseEvent): boolean {
  return !(target as Element).closest("a, button, .handle") && getSelection()?.isCollapsed !== false;
}
