import type { ReactNode } from "react";
import { cellText } from "./file-columns.ts";
import type { Import } from "./read-import.ts";

const ROWS_PREVIEWED = 5;

/** The first rows of a file, with the values that they will be given. */
export function ImportPreview({ read: { names, rows } }: { read: Import }): ReactNode {
  return (
    <section className="rows-preview">
      <h3 className="import-heading">The first rows, as they will be stored</h3>
      <div className="preview" role="group" aria-label="The first rows" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {names.map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, ROWS_PREVIEWED).map((row, index) => (
              <tr key={index}>
                {names.map((name) => (
                  <td key={name} className={row[name] === null ? "absent" : undefined}>
                    {cellText(row[name])}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
