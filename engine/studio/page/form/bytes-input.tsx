import { useEffect, useRef, type ReactNode } from "react";
import { fromBase64, toBase64 } from "../../../base/base64.ts";
import type { ScalarField } from "../api/model.ts";
import { counted } from "../rows/counted.ts";
import { FileLink, type StoredFile } from "../rows/file-link.tsx";
import { Button } from "../ui/button.tsx";
import { saveFile } from "../ui/save-file.ts";
import type { Draft } from "./draft.ts";
import type { ControlProps } from "./leaf-input.tsx";

interface BytesInputProps extends ControlProps {
  readonly field: ScalarField;
  readonly draft: Draft;
  readonly onDraft: (draft: Draft) => void;
}

/** Takes a `File` or a `Blob` from a file of the person's, and offers the present one for download. */
export function BytesInput({ field, draft, onDraft, ...control }: BytesInputProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (draft === null) input.current!.value = "";
  }, [draft]);

  async function choose(file: File | undefined): Promise<void> {
    if (!file) return;
    const data = toBase64(new Uint8Array(await file.arrayBuffer()));
    onDraft(
      field.file ? { name: file.name, contentType: file.type || "application/octet-stream", data } : data,
    );
  }

  return (
    <div className="related">
      {typeof draft === "string" && (
        <Button icon="download" onClick={() => saveFile(field.name, [fromBase64(draft) as BlobPart])}>
          {counted(Math.floor((draft.replaceAll("=", "").length * 3) / 4), "byte")}
        </Button>
      )}
      {typeof draft === "object" && draft !== null && "url" in draft && (
        <FileLink file={draft as StoredFile} />
      )}
      <input {...control} ref={input} type="file" onChange={({ target }) => choose(target.files?.[0])} />
    </div>
  );
}
