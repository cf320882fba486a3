import { useEffect, useState, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { fieldNamed } from "../api/model.ts";
import { rowId, summaryOf } from "../rows/summary.ts";
import { orderArgument, PAGE_SIZE } from "../table/arguments.ts";
import { childArguments } from "../table/tree.ts";
import { usePage } from "../table/use-page.ts";
import { IconButton } from "../ui/button.tsx";
import { GridRow } from "./grid-row.tsx";
import type { GridScope } from "./grid-scope.ts";

const INDENT = 20;

interface LevelProps {
  readonly scope: GridScope;
  /** The keys of the rows above, from the top of the tree. */
  readonly path: readonly unknown[];
}

/** The lines for some rows, and in a tree those for the rows under each that is open. */
export function Branches({ scope, rows, path }: LevelProps & { rows: readonly Row[] }): ReactNode {
  const Line = scope.parent ? Branch : GridRow;
  return rows.map((row) => <Line key={rowId(scope.type, row)} {...{ scope, row, path }} />);
}

function Branch({ scope, row, path }: LevelProps & { row: Row }): ReactNode {
  const [open, setOpen] = useState(false);
  const { key, label } = summaryOf(scope.type, row);
  const count = childCount(scope, row);
  return (
    <>
      <GridRow scope={scope} row={row}>
        <td className="twig" tabIndex={count === 0 ? -1 : undefined} style={indent(path)}>
          {count !== 0 && (
            <IconButton
              icon="next"
              label={`Rows under ${label}`}
              aria-expanded={open}
              onClick={() => setOpen(!open)}
            />
          )}
          <span>{label}</span>
        </td>
      </GridRow>
      {open && count !== 0 && <Children scope={scope} path={[...path, key]} />}
    </>
  );
}

/** Each open row has a live query of its own, so a tree of any size costs what is in view. */
function Children({ scope, path }: LevelProps): ReactNode {
  const { type, view, fields, parent, columns, onBranch } = scope;
  const [first, setFirst] = useState(PAGE_SIZE);
  const args = { ...childArguments(type, parent!, path.at(-1)), ...orderArgument(type, view), first };
  const { value: page, errors } = usePage(type, fields, args);

  const id = JSON.stringify(path);
  const rows = page?.nodes;
  useEffect(() => {
    onBranch(id, rows);
    return () => onBranch(id, undefined);
  }, [id, rows, onBranch]);

  const remark = page ? rows!.length === 0 && "No rows under this one" : (errors?.[0]?.message ?? "Loading…");
  return (
    <>
      <Branches scope={scope} rows={rows ?? []} path={path} />
      {(remark || page?.pageInfo.hasNextPage) && (
        <tr className="remark">
          <td colSpan={columns.shown.length + 3} className="twig" style={indent(path)}>
            {remark || (
              <button type="button" onClick={() => setFirst(first + PAGE_SIZE)}>
                Show more
              </button>
            )}
          </td>
        </tr>
      )}
    </>
  );
}

/** Undefined where the type has no field for a row's children, so that only opening it tells. */
function childCount({ type, parent }: GridScope, row: Row): number | undefined {
  const children = fieldNamed(type, parent!.inverse);
  if (!children || !Object.hasOwn(row, children.name)) return undefined;
  const value = row[children.name] as { count: number } | null;
  return children.list ? value?.count : Number(value !== null);
}

function indent(path: readonly unknown[]): object {
  return { "--indent": `${path.length * INDENT}px` };
}
