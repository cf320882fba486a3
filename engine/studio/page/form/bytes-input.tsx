import { useEffect, useRef, type ReactNode } from "react";
import { fromBase64, toBase64 } from "../../../base/base64.ts";
import type { ScalarField } from "../api/model.ts";
import { counted } from "../rows/counted.ts";
import { FileLink, type StoredFile } from "../rows/file-link.tsx";
import { HeldImage, StoredImage } from "../rows/image-preview.tsx";
import { Button } from "../ui/button.tsx";
import { saveFile } from "../ui/save-file.ts";
import type { Draft, Upload } from "./draft.ts";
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

  const file = field.file ? (draft as StoredFile | Upload | null) : null;
  const [stored, upload] = file && "url" in file ? [file, null] : [null, file];
  return (
    <div className="related">
      {typeof draft === "string" && <HeldImage data={draft} name={field.name} />}
      {upload && <HeldImage {...upload} />}
      {stored && <StoredImage file={stored} size="preview" />}
      {typeof draft === "string" && (
        <Button icon="download" onClick={() => saveFile(field.name, [fromBase64(draft) as BlobPart])}>
          {counted(Math.floor((draft.replaceAll("=", "").length * 3) / 4), "byte")}
        </Button>
      )}
      {stored && <FileLink file={stored} />}
      {upload && <span className="tag">{upload.name}</span>}
      <input {...control} ref={input} type="file" onChange={({ target }) => choose(target.files?.[0])} />
    </div>
  );
}
