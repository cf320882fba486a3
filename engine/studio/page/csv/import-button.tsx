import { lazy, Suspense, useState, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { tableId } from "../edits/place.ts";
import { Button } from "../ui/button.tsx";
import { pendingImports } from "./pending-imports.ts";

const ImportDialog = lazy(async () => ({ default: (await import("./import-dialog.tsx")).ImportDialog }));

export function ImportButton({ type }: { type: RowType }): ReactNode {
  const id = tableId(useSession(), type);
  const [open, setOpen] = useState(pendingImports.has(id));

  function close(): void {
    pendingImports.delete(id);
    setOpen(false);
  }

  return (
    <>
      <Button icon="upload" onClick={() => setOpen(true)}>
        Import
      </Button>
      <Suspense>{open && <ImportDialog id={id} type={type} onClose={close} />}</Suspense>
    </>
  );
}
