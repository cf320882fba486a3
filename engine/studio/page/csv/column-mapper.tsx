import type { ReactNode } from "react";
import { fieldNamed, typeText, type Field, type RowType } from "../api/model.ts";
import type { FileColumn } from "./file-columns.ts";
import type { Mapping } from "./read-import.ts";

/** The fields that were chosen for columns, by the columns' headers and ids. An empty name leaves one out. */
export type Picks = ReadonlyMap<string, string>;

const pickName = ({ id, header }: FileColumn): string => `${id} ${header}`;

/** Each column gets the field that was chosen for it, or else the one that it names, if no other column has that. */
export function mappingOf(type: RowType, columns: readonly FileColumn[], picks: Picks): Mapping {
  const chosen = columns.map((column) => picks.get(pickName(column)));
  const mapping = new Map<string, Field>();
  for (const [index, { id, guess }] of columns.entries()) {
    const field = fieldNamed(type, chosen[index] ?? (chosen.includes(guess) ? undefined : guess));
    if (field?.creatable && ![...mapping.values()].includes(field)) mapping.set(id, field);
  }
  return mapping;
}

interface ColumnMapperProps {
  readonly type: RowType;
  readonly columns: readonly FileColumn[];
  /** What the picks and the headers come to. */
  readonly mapping: Mapping;
  readonly picks: Picks;
  readonly onPicks: (picks: Picks) => void;
}

/** A line for each column of the file, with its first values and the field that it goes to. */
export function ColumnMapper({ type, columns, mapping, picks, onPicks }: ColumnMapperProps): ReactNode {
  const fields = type.fields.filter(({ creatable }) => creatable);

  /** The column that had the field gives it up. */
  function pick(column: FileColumn, name: string): void {
    const others = [...picks].map(([other, field]) => [other, field === name ? "" : field] as const);
    onPicks(new Map([...others, [pickName(column), name]]));
  }

  return (
    <div className="preview mapping">
      <table aria-label="Columns and their fields">
        <thead>
          <tr>
            <th scope="col">Column</th>
            <th scope="col">First values</th>
            <th scope="col">Field</th>
          </tr>
        </thead>
        <tbody>
          {columns.map((column) => (
            <tr key={column.id}>
              <th scope="row" title={column.header}>
                {column.header}
              </th>
              <td className="faint">{column.samples.join(" · ").slice(0, 200)}</td>
              <td>
                <select
                  aria-label={`Field for ${column.header}`}
                  value={mapping.get(column.id)?.name ?? ""}
                  onChange={({ target }) => pick(column, target.value)}
                >
                  <option value="">Leave out</option>
                  {fields.map((field) => (
                    <option key={field.name} value={field.name}>
                      {field.name}: {typeText(field)}
                    </option>
                  ))}
                </select>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
