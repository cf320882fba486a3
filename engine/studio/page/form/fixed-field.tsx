import type { ReactNode } from "react";
import { isText, typeText, type Field } from "../api/model.ts";
import { FileLink, type StoredFile } from "../rows/file-link.tsx";
import { StoredImage } from "../rows/image-preview.tsx";
import { Value } from "../rows/value.tsx";
import { isHistory, Revisions } from "./revisions.tsx";

/** A field that the caller can read here but not change. Unlike a cell, it shows the whole value. */
export function FixedField({
  field,
  value,
  children,
}: {
  field: Field;
  value: unknown;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="field" role="group" aria-label={field.name}>
      <div className="field-head">
        <strong>{field.name}</strong>
        <small>{typeText(field)}</small>
      </div>
      <div className="fixed">
        <WholeValue field={field} value={value} />
      </div>
      {children}
    </div>
  );
}

export function WholeValue({ field, value }: { field: Field; value: unknown }): ReactNode {
  if (value === undefined) return <span className="absent">withheld</span>;
  if (isHistory(field)) return <Revisions value={value} />;
  if (value === null) return <Value field={field} value={value} />;
  if (field.kind === "embedded" || (field.kind === "scalar" && field.storage === "json" && !field.file))
    return <pre>{JSON.stringify(value, null, 2)}</pre>;
  if (field.kind === "scalar" && field.file) {
    return (
      <>
        <StoredImage file={value as StoredFile} size="preview" />
        <FileLink file={value as StoredFile} />
      </>
    );
  }
  return isText(field) ? String(value) : <Value field={field} value={value} />;
}
