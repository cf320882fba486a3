import { lazy, Suspense, useState, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { Button } from "../ui/button.tsx";

const ImportDialog = lazy(async () => ({ default: (await import("./import-dialog.tsx")).ImportDialog }));

export function ImportButton({ type }: { type: RowType }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon="upload" onClick={() => setOpen(true)}>
        Import
      </Button>
      <Suspense>{open && <ImportDialog type={type} onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
