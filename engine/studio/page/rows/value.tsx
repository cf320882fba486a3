import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field } from "../api/model.ts";
import { FileLink, type StoredFile } from "./file-link.tsx";
import { RowLink } from "./row-link.tsx";
import { relatedSummary } from "./summary.ts";

const MAX_CHARACTERS = 300;
const MAX_ITEMS = 20;

/** A field's value, on one line. Whatever a row holds is rendered as text, and never as markup or as a link. */
export function Value({ field, value }: { field: Field; value: unknown }): ReactNode {
  if (value === null || value === undefined) return <span className="absent">null</span>;
  if (!field.list) return <Item field={field} value={value} />;

  const items = value as unknown[];
  if (items.length === 0) return <span className="absent">empty</span>;
  return (
    <span className="items">
      {items.slice(0, MAX_ITEMS).map((item, index) => (
        <span key={index} className="tag">
          <Value field={{ ...field, list: false }} value={item} />
        </span>
      ))}
      {items.length > MAX_ITEMS && "…"}
    </span>
  );
}

function Item({ field, value }: { field: Field; value: unknown }): ReactNode {
  if (field.kind === "relation") return <RowLink row={relatedSummary(field, value as Row)} />;
  if (field.kind === "enum") return <span className="tag">{String(value)}</span>;
  if (field.kind === "scalar" && field.file) return <FileLink file={value as StoredFile} />;
  if (field.kind === "embedded" || field.storage === "json")
    return <code>{shortened(JSON.stringify(value))}</code>;

  const text = String(value);
  if (field.storage === "boolean") return <span className={value ? "tag yes" : "tag"}>{text}</span>;
  if (field.storage === "datetime") return <time title={text}>{text.slice(0, 19).replace("T", " ")}</time>;
  if (field.type === "ID") return <code title={shortened(text)}>{shortened(text)}</code>;
  return <span title={text.length > 40 ? shortened(text) : undefined}>{shortened(text)}</span>;
}

function shortened(text: string): string {
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
}
