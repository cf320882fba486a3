import { useState, type ReactNode } from "react";
import { typeText } from "../api/model.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import type { Columns } from "./use-columns.ts";

/** Chooses the columns that are shown. */
export function ColumnsButton({ columns }: { columns: Columns }): ReactNode {
  const [open, setOpen] = useState(false);
  const { all, shown } = columns;
  const close = (): void => setOpen(false);
  return (
    <>
      <Button icon="columns" onClick={() => setOpen(true)}>
        Columns{shown.length < all.length && ` (${shown.length} of ${all.length})`}
      </Button>
      {open && (
        <Dialog
          title="Columns"
          onClose={close}
          onSubmit={close}
          actions={
            <>
              <Button onClick={columns.reset}>Reset columns and widths</Button>
              <Button type="submit" tone="primary">
                Done
              </Button>
            </>
          }
        >
          <div className="choices">
            {all.map((field) => (
              <label key={field.name} className="check">
                <input
                  type="checkbox"
                  aria-label={field.name}
                  checked={shown.includes(field)}
                  onChange={({ target }) => columns.show(field, target.checked)}
                />
                {field.name} <small className="faint">{typeText(field)}</small>
              </label>
            ))}
          </div>
        </Dialog>
      )}
    </>
  );
}
