import { useRef, type KeyboardEvent, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { Branches } from "./branches.tsx";
import { ColumnHeader } from "./column-header.tsx";
import type { GridScope } from "./grid-scope.ts";
import { moveFocus } from "./move-focus.ts";

interface GridProps {
  readonly scope: GridScope;
  readonly rows: readonly Row[];
  readonly onSort: (sort: readonly string[]) => void;
}

export function Grid({ scope, rows, onSort }: GridProps): ReactNode {
  const { type, view, columns, selection, parent } = scope;
  const body = useRef<HTMLTableSectionElement>(null);
  useShortcuts({
    j: () => moveFocus(body.current!, "ArrowDown"),
    k: () => moveFocus(body.current!, "ArrowUp"),
  });

  function onKeyDown(event: KeyboardEvent): void {
    const isTyping = (event.target as Element).closest(".cell-editor, dialog");
    // With Alt, an arrow is the browser's Back or Forward.
    if (!isTyping && !event.altKey && !event.metaKey && moveFocus(body.current!, event.key))
      event.preventDefault();
  }

  return (
    <table aria-label={`${type.name} rows`}>
      <thead>
        <tr>
          <td className="handle">
            {type.operations.delete && rows.length > 0 && (
              <input
                type="checkbox"
                aria-label="Select all rows of this page"
                checked={selection.shown.every(selection.has)}
                onChange={(event) => selection.set(selection.shown, event.target.checked)}
              />
            )}
          </td>
          {parent && (
            <th scope="col" className="twig">
              Tree
            </th>
          )}
          {columns.shown.map((field) => (
            <ColumnHeader key={field.name} {...{ type, field, columns, onSort }} sort={view.sort} />
          ))}
          <td className="filler" />
        </tr>
      </thead>
      <tbody ref={body} onKeyDown={onKeyDown}>
        <Branches scope={scope} rows={rows} path={[]} />
      </tbody>
    </table>
  );
}
