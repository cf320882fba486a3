import type { ReactNode } from "react";
import { printCall, type Call } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { ExportButton } from "../csv/export-button.tsx";
import { ImportButton } from "../csv/import-button.tsx";
import { FilterBuilder, newCondition } from "../filter/filter-builder.tsx";
import { RowDrawer } from "../form/row-drawer.tsx";
import { counted } from "../rows/counted.ts";
import { rowSelection } from "../rows/selection.ts";
import { useCount } from "../rows/use-count.ts";
import { usePermittedRead } from "../rows/use-permitted-read.ts";
import { SeedOffer } from "../schema/seed-offer.tsx";
import { navigate } from "../shell/address.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { useTitle } from "../ui/use-title.ts";
import { choiceArguments, orderArgument, pageArguments, showsDeleted } from "./arguments.ts";
import { CopyButton } from "./copy-button.tsx";
import { Grid } from "./grid.tsx";
import { NoRows } from "./no-rows.tsx";
import { Pager, type PageInfo } from "./pager.tsx";
import { SearchBox } from "./search-box.tsx";
import { SelectionActions } from "./selection-actions.tsx";
import { useSelection } from "./use-selection.ts";
import { tableHref, type View } from "./view.ts";

const PAGE_INFO = ["hasPreviousPage", "hasNextPage", "startCursor", "endCursor"];

export function TablePage({ type, view }: { type: RowType; view: View }): ReactNode {
  const { page: pageRoot, create } = type.operations;
  const choice = choiceArguments(type, view);
  const order = orderArgument(type, view);
  const deleted = showsDeleted(type, view);

  const callOf = (fields: readonly Field[]): Call | undefined =>
    pageRoot && {
      root: pageRoot,
      args: { ...choice, ...order, ...pageArguments(view) },
      selection: [
        ["nodes", rowSelection(type, fields)],
        ["pageInfo", PAGE_INFO],
      ],
    };
  const {
    value: page,
    fields,
    withheld,
    errors,
    loading,
  } = usePermittedRead<{ nodes: Row[]; pageInfo: PageInfo }>(columnsOf(type), callOf, {
    mode: "live",
    depth: 3,
  });
  // The count may take a scan, so it waits for the rows, which take none.
  const total = useCount(type, page ? choice : undefined);
  const selection = useSelection(type, page?.nodes ?? []);

  /** Other rows, or another order, start again from the first page. */
  const show = (change: Partial<View>, how?: "replace"): void =>
    navigate(tableHref(type, { ...view, page: "", ...change }), how);
  const open = (row: string): void => show({ page: view.page, row });
  const addCondition = (): void => show({ conditions: [...view.conditions, newCondition(type)] });

  useTitle(type.name);
  useShortcuts({ n: create && (() => open("new")), f: pageRoot && addCondition });

  return (
    <>
      <header className="page-header">
        <h1>{type.name}</h1>
        <p title={type.description}>{type.description}</p>
        {pageRoot && <CopyButton query={() => printCall(callOf(fields)!)} />}
        {create && <ImportButton type={type} />}
        {pageRoot && (
          <ExportButton
            type={type}
            fields={type.fields.filter(({ name }) => !withheld.includes(name))}
            args={{ ...choice, ...order }}
          />
        )}
        {create && (
          <Button icon="plus" tone="primary" onClick={() => open("new")}>
            New row
          </Button>
        )}
      </header>
      {pageRoot ? (
        <>
          <div className="toolbar">
            <SearchBox type={type} text={view.search} onSearch={(search) => show({ search }, "replace")} />
            <Button icon="filter" onClick={addCondition}>
              Add filter
            </Button>
            {pageRoot.args.deleted && (
              <label className="check">
                <input type="checkbox" checked={deleted} onChange={() => show({ deleted: !deleted })} />{" "}
                Deleted rows
              </label>
            )}
            <SelectionActions type={type} selection={selection} deleted={deleted} />
          </div>
          <FilterBuilder type={type} view={view} onChange={(change) => show(change, "replace")} />
          <SeedOffer />
          <Notice tone="error">{errors?.[0]?.message}</Notice>
          <Notice tone="warning">
            {withheld.length > 0 &&
              `Not shown, since this caller may not read it on every row: ${withheld.join(", ")}.`}
          </Notice>
          <div className="grid" key={view.page} aria-busy={loading}>
            <Grid
              type={type}
              view={view}
              fields={fields}
              rows={page?.nodes ?? []}
              selection={selection}
              onSort={(sort) => show({ sort })}
              onOpen={open}
            />
            {(page ? page.nodes.length === 0 : errors) && <NoRows type={type} view={view} />}
          </div>
          <Pager info={loading ? undefined : page?.pageInfo} onPage={(to) => show({ page: to })}>
            {page &&
              total !== undefined &&
              (total > page.nodes.length ? `${page.nodes.length} of ` : "") + counted(total, "row")}
          </Pager>
        </>
      ) : (
        <div className="empty">
          <h2>These rows cannot be listed</h2>
          <p>The schema, or its access rules, give this caller no way to read them.</p>
        </div>
      )}
      {view.row && (
        <RowDrawer key={view.row} type={type} row={view.row} deleted={deleted} onClose={() => open("")} />
      )}
    </>
  );
}

/** Bytes are left to the row's own form, since fifty of them could be any size. Counts of to-many fields go last. */
function columnsOf(type: RowType): Field[] {
  const toMany = (field: Field): number => Number(field.kind === "relation" && field.list);
  return type.fields
    .filter((field) => field.readable && !(field.kind === "scalar" && field.storage === "blob"))
    .sort((a, b) => toMany(a) - toMany(b));
}
