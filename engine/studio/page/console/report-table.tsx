import type { ReactNode } from "react";

interface ReportTableProps<Item> {
  readonly label: string;
  /** Undefined while they load. */
  readonly items: readonly Item[] | undefined;
  readonly keyOf?: (item: Item) => string;
  /** By their headings. */
  readonly columns: Readonly<Record<string, (item: Item) => ReactNode>>;
  /** Buttons, at the end of a row. */
  readonly actions?: (item: Item) => ReactNode;
  readonly empty?: string;
}

/** On a phone each row is a card, whose cells are named by their `data-label`. */
export function ReportTable<Item>({
  label,
  items,
  keyOf,
  columns,
  actions,
  empty,
}: ReportTableProps<Item>): ReactNode {
  if (!items) return null;
  if (items.length === 0) return <p className="nothing">{empty}</p>;
  return (
    <table className="report" aria-label={label}>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
          {actions && <td />}
        </tr>
      </thead>
      <tbody>
        {items.map((item, index) => (
          <tr key={keyOf?.(item) ?? index}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-label={heading}>
                <div>{cell(item)}</div>
              </td>
            ))}
            {actions && <td className="actions">{actions(item)}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
