import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field, Shape } from "../api/model.ts";
import { FileLink, type StoredFile } from "./file-link.tsx";
import { StoredImage } from "./image-preview.tsx";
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
  if (field.kind === "scalar" && field.file) {
    return (
      <>
        <StoredImage file={value as StoredFile} size="thumbnail" />
        <FileLink file={value as StoredFile} />
      </>
    );
  }
  if (field.kind === "embedded") return <Entries shape={field.shape} object={value as Row} />;
  if (field.storage === "json") return <code>{shortened(JSON.stringify(value))}</code>;

  const text = String(value);
  if (field.storage === "boolean") return <span className={value ? "tag yes" : "tag"}>{text}</span>;
  if (field.storage === "datetime") return <time title={text}>{text.slice(0, 19).replace("T", " ")}</time>;
  if (field.type === "ID") return <code title={shortened(text)}>{shortened(text)}</code>;
  return <span title={text.length > 40 ? shortened(text) : undefined}>{shortened(text)}</span>;
}

/** The fields of an embedded object that have a value. */
function Entries({ shape, object }: { shape: Shape; object: Row }): ReactNode {
  const filled = shape.fields.filter(({ name }) => Object.hasOwn(object, name) && object[name] !== null);
  if (filled.length === 0) return <span className="absent">empty</span>;
  return filled.map((field) => (
    <span key={field.name} className="entry">
      <small>{field.name}</small> <Value field={field} value={object[field.name]} />{" "}
    </span>
  ));
}

function shortened(text: string): string {
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
}
