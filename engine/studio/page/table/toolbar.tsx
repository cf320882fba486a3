import type { ReactNode } from "react";
import { FilterBuilder, newCondition } from "../filter/filter-builder.tsx";
import { ColumnsButton } from "../grid/columns-button.tsx";
import type { GridScope } from "../grid/grid-scope.ts";
import { Button } from "../ui/button.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { SearchBox } from "./search-box.tsx";
import { SelectionActions } from "./selection-actions.tsx";
import { parentFields } from "./tree.ts";
import type { View } from "./view.ts";

interface ToolbarProps {
  readonly scope: GridScope;
  readonly show: (change: Partial<View>, how?: "replace") => void;
}

/** What chooses a table's rows and columns. */
export function Toolbar({ scope, show }: ToolbarProps): ReactNode {
  const { type, view, columns, selection, deleted, parent } = scope;
  const parents = deleted ? [] : parentFields(type);
  const addCondition = (): void => show({ conditions: [...view.conditions, newCondition(type)] });
  useShortcuts({ f: addCondition });

  return (
    <>
      <div className="toolbar">
        <SearchBox type={type} text={view.search} onSearch={(search) => show({ search }, "replace")} />
        <Button icon="filter" onClick={addCondition}>
          Add filter
        </Button>
        <ColumnsButton columns={columns} />
        {parents.map((field) => (
          <label key={field.name} className="check">
            <input
              type="checkbox"
              checked={field === parent}
              onChange={() => show({ tree: field === parent ? "" : field.name })}
            />
            Tree by {field.name}
          </label>
        ))}
        {type.operations.page!.args.deleted && (
          <label className="check">
            <input type="checkbox" checked={deleted} onChange={() => show({ deleted: !deleted })} /> Deleted
            rows
          </label>
        )}
        <SelectionActions type={type} selection={selection} deleted={deleted} />
      </div>
      <FilterBuilder type={type} view={view} onChange={(change) => show(change, "replace")} />
    </>
  );
}
