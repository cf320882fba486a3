import type { ChangeEvent, ReactNode } from "react";
import type { Storage } from "../../../../schema/model.ts";
import type { LeafField } from "../api/model.ts";

/** What ties a control to its label, and to the message about it. */
export interface ControlProps {
  readonly id?: string;
  readonly "aria-label"?: string;
  readonly "aria-invalid"?: boolean;
  readonly "aria-describedby"?: string;
}

interface LeafInputProps extends ControlProps {
  readonly field: LeafField;
  readonly text: string;
  readonly placeholder?: string;
  /** Whether text may have several lines. */
  readonly tall?: boolean;
  readonly onText: (text: string) => void;
}

// Numbers are typed as text: a number input reports what it cannot read as empty, which would store a null.
const INPUTS: Partial<Record<Storage, object>> = {
  integer: { inputMode: "numeric" },
  bigint: { inputMode: "numeric" },
  real: { inputMode: "decimal" },
  decimal: { inputMode: "decimal" },
  datetime: { type: "datetime-local", step: 1 },
  date: { type: "date" },
  time: { type: "time", step: 1 },
};

const KEYBOARDS = new Map<string, "email" | "url">([
  ["Email", "email"],
  ["URL", "url"],
]);

/** The control that suits a scalar or an enum. It deals in text, which `parseLeaf` makes a value of. */
export function LeafInput({ field, text, placeholder, tall, onText, ...control }: LeafInputProps): ReactNode {
  const shared = {
    ...control,
    value: text,
    onChange: ({ target }: ChangeEvent<{ value: string }>) => onText(target.value),
  };

  const choices = choicesOf(field);
  if (choices || field.kind === "enum") {
    return (
      <select {...shared}>
        <option value="">{placeholder}</option>
        {[...new Set([...choices!, text])].filter(Boolean).map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  if (field.password)
    return <input {...shared} placeholder={placeholder} type="password" autoComplete="new-password" />;
  if (tall && field.storage === "json")
    return <textarea {...shared} placeholder={placeholder} className="code" spellCheck={false} />;
  if (tall && field.type === "String") return <textarea {...shared} placeholder={placeholder} rows={1} />;
  return (
    <input
      {...shared}
      placeholder={placeholder}
      autoComplete="off"
      inputMode={KEYBOARDS.get(field.type)}
      {...INPUTS[field.storage]}
    />
  );
}

function choicesOf(field: LeafField): readonly string[] | undefined {
  if (field.kind === "enum") return field.values;
  return field.storage === "boolean" ? ["true", "false"] : field.constraint?.oneOf?.map(String);
}
