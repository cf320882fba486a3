import { useCallback, useState, type ReactNode } from "react";
import { printCall } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { UnsavedNotice } from "../edits/unsaved-notice.tsx";
import { NewRowContext } from "../form/form-context.ts";
import { NewRow } from "../form/new-row.tsx";
import { RowDrawer } from "../form/row-drawer.tsx";
import type { GridScope } from "../grid/grid-scope.ts";
import { Grid } from "../grid/grid.tsx";
import { useColumns } from "../grid/use-columns.ts";
import { rowId } from "../rows/summary.ts";
import { useCount } from "../rows/use-count.ts";
import { SeedOffer } from "../schema/seed-offer.tsx";
import { navigate } from "../shell/address.ts";
import { Notice } from "../ui/notice.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { useTitle } from "../ui/use-title.ts";
import { choiceArguments, orderArgument, pageArguments, showsDeleted } from "./arguments.ts";
import { NoRows } from "./no-rows.tsx";
import { Pager } from "./pager.tsx";
import { TableHeader } from "./table-header.tsx";
import { Toolbar } from "./toolbar.tsx";
import { parentField, topArguments } from "./tree.ts";
import { useMadeRow } from "./use-made-row.ts";
import { pageCall, usePage } from "./use-page.ts";
import { useSelection } from "./use-selection.ts";
import { tableHref, type View } from "./view.ts";

export function TablePage({ type, view }: { type: RowType; view: View }): ReactNode {
  const choice = choiceArguments(type, view);
  const order = orderArgument(type, view);
  const deleted = showsDeleted(type, view);
  const parent = parentField(type, view);
  const top = topArguments(type, parent, choice);
  const args = { ...top, ...order, ...pageArguments(view) };

  const { value: page, fields, withheld, errors, loading } = usePage(type, columnsOf(type), args);
  // The count may take a scan, so it waits for the rows, which take none.
  const total = useCount(type, page ? top : undefined);
  const columns = useColumns(type, fields);
  const [branchRows, onBranch] = useBranchRows();
  const [madeRow, setMade] = useMadeRow(type, fields, view);

  // A new row that the order, the filters or a closed branch would hide stands first.
  const made = madeRow && rowId(type, madeRow);
  const nodes = page?.nodes ?? [];
  const pinned = madeRow && ![...nodes, ...branchRows].some((row) => rowId(type, row) === made);
  const rows = pinned ? [madeRow, ...nodes] : nodes;
  const selection = useSelection(type, [...rows, ...branchRows]);

  /** Other rows, or another order, start again from the first page. */
  const show = (change: Partial<View>, how?: "replace"): void =>
    navigate(tableHref(type, { ...view, page: "", from: undefined, ...change }), how);
  const open = (row: string, copy = ""): void => navigate(tableHref(type, { ...view, row, copy }));
  // A new row is not among the deleted ones, so it is made where it can then be shown.
  const openNew = (): void => (deleted ? show({ deleted: false, row: "new" }) : open("new"));
  const scope: GridScope = {
    type,
    view,
    fields,
    columns,
    selection,
    deleted,
    parent,
    made,
    onOpen: open,
    onBranch,
  };

  useTitle(type.name);
  useShortcuts({ n: type.operations.create && openNew });

  return (
    <NewRowContext value={NewRow}>
      <TableHeader
        type={type}
        fields={type.fields.filter(({ name }) => !withheld.includes(name))}
        args={{ ...choice, ...order }}
        query={() => printCall(pageCall(type, columns.shown, args)!)}
        onNew={openNew}
      />
      {type.operations.page ? (
        <>
          <Toolbar scope={scope} show={show} />
          <SeedOffer />
          <Notice tone="error">{errors?.[0]?.message}</Notice>
          <Notice tone="warning">
            {withheld.length > 0 &&
              `Not shown, since this caller may not read it on every row: ${withheld.join(", ")}.`}
          </Notice>
          <div className="grid" key={view.page + view.tree} aria-busy={loading}>
            <Grid scope={scope} rows={rows} onSort={(sort) => show({ sort })} />
            {(page ? rows.length === 0 : errors) && <NoRows type={type} view={view} />}
          </div>
          {!view.row && <UnsavedNotice type={type} />}
          <Pager
            root={type.operations.page}
            args={{ ...top, ...order }}
            page={loading ? undefined : (page ?? undefined)}
            from={view.from}
            total={total}
            remark={(parent ? " at the top" : "") + (pinned ? ", under the new row" : "")}
            onPage={show}
          />
        </>
      ) : (
        <div className="empty">
          <h2>These rows cannot be listed</h2>
          <p>The schema, or its access rules, give this caller no way to read them.</p>
        </div>
      )}
      {view.row && (
        <RowDrawer
          key={view.row + view.copy}
          {...{ type, deleted }}
          row={view.row}
          copy={view.copy}
          onCopy={(row) => open("new", row)}
          onMade={(row) => {
            setMade(row);
            open("");
          }}
          onClose={() => open("")}
        />
      )}
    </NewRowContext>
  );
}

/** The rows under the open rows of a tree, which each of those reads for itself. */
function useBranchRows(): [Row[], GridScope["onBranch"]] {
  const [byPath, setByPath] = useState<ReadonlyMap<string, readonly Row[] | undefined>>(new Map());
  const onBranch: GridScope["onBranch"] = useCallback(
    (path, rows) => setByPath((others) => new Map(others).set(path, rows)),
    [],
  );
  return [[...byPath.values()].flatMap((rows) => rows ?? []), onBranch];
}

/** Bytes are left to the row's own form, since fifty of them could be any size. Counts of to-many fields go last. */
function columnsOf(type: RowType): Field[] {
  const toMany = (field: Field): number => Number(field.kind === "relation" && field.list);
  return type.fields
    .filter((field) => field.readable && !(field.kind === "scalar" && field.storage === "blob"))
    .sort((a, b) => toMany(a) - toMany(b));
}
