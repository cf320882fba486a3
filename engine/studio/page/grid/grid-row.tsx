import { useEffect, useRef, type MouseEvent, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { summaryOf } from "../rows/summary.ts";
import { tableHref } from "../table/view.ts";
import { Icon } from "../ui/icon.tsx";
import { Cell } from "./cell.tsx";
import type { GridScope } from "./grid-scope.ts";

interface GridRowProps {
  readonly scope: GridScope;
  readonly row: Row;
  /** In a tree, the cell that shows the row's place. */
  readonly children?: ReactNode;
}

export function GridRow({ scope, row, children }: GridRowProps): ReactNode {
  const { type, view, columns, selection, made, onOpen } = scope;
  const summary = summaryOf(type, row);
  const id = JSON.stringify(summary.key);
  const href = tableHref(type, { ...view, row: id });

  const link = useRef<HTMLAnchorElement>(null);
  const isNew = made === id;
  useEffect(() => {
    if (isNew) link.current!.focus();
  }, [isNew]);

  return (
    <tr
      className={selection.has(row) ? "selected" : isNew ? "made" : undefined}
      onClick={(event) => isPlainClick(event) && onOpen(id)}
    >
      <td className="handle">
        {type.operations.delete && (
          <input
            type="checkbox"
            aria-label={`Select ${summary.label}`}
            checked={selection.has(row)}
            onChange={(event) => selection.set([row], event.target.checked)}
          />
        )}
        <a ref={link} href={href} aria-label={`Open ${summary.label}`} title="Open">
          <Icon name="open" />
        </a>
      </td>
      {children}
      {columns.shown.map((field) => (
        <Cell key={field.name} {...{ scope, field, row, summary, href }} />
      ))}
      <td className="filler" />
    </tr>
  );
}

/** Not on a control or a cell that is edited in place, and not the end of selecting some text. */
function isPlainClick({ target, currentTarget }: MouseEvent): boolean {
  const clicked = target as Element;
  return (
    currentTarget.contains(clicked) &&
    !clicked.closest("a, button, .handle, .editable") &&
    getSelection()?.isCollapsed !== false
  );
}
