import { useEffect, useRef, useState, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { counted } from "../rows/counted.ts";
import { Button } from "../ui/button.tsx";
import { saveFile } from "../ui/save-file.ts";
import { useNotify } from "../ui/toasts.tsx";
import { exportRows } from "./export-rows.ts";

/** Without it, Excel reads a file in the system's old encoding. */
const BYTE_ORDER_MARK = "\ufeff";

/** Saves the view's rows, from all its pages. A second click stops a long export, as leaving the table does. */
export function ExportButton({
  type,
  fields,
  args,
}: {
  type: RowType;
  fields: readonly Field[];
  args: Row;
}): ReactNode {
  const { client } = useSession();
  const notify = useNotify();
  const [progress, setProgress] = useState<number>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function save(): Promise<void> {
    const { signal } = (running.current = new AbortController());
    const parts = [new Blob([BYTE_ORDER_MARK])];
    let count = 0;
    try {
      for await (const { text, rows } of exportRows(client, type, fields, args)) {
        if (signal.aborted) return;
        parts.push(new Blob([text]));
        setProgress((count += rows));
      }
      saveFile(`${type.name}.csv`, parts);
      notify(`Exported ${counted(count, "row")}.`);
    } catch (error) {
      notify(`Nothing was exported. ${(error as Error).message}`);
    } finally {
      setProgress(undefined);
    }
  }

  return (
    <Button icon="download" onClick={progress === undefined ? save : () => running.current!.abort()}>
      {progress === undefined ? "Export" : `Stop at ${counted(progress, "row")}`}
    </Button>
  );
}
