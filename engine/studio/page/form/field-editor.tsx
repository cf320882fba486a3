import { useId, type ReactNode } from "react";
import { typeText, type EmbeddedField, type Field, type RelationField } from "../api/model.ts";
import { sameRow } from "../rows/summary.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { BytesInput } from "./bytes-input.tsx";
import { blankDrafts, itemOf, summaries, type Draft, type Drafts } from "./draft.ts";
import { hintOf } from "./hint.ts";
import { LeafInput, type ControlProps } from "./leaf-input.tsx";
import { PickedRow, RowPicker } from "./row-picker.tsx";

interface DraftProps<Kind extends Field = Field> {
  readonly field: Kind;
  readonly draft: Draft;
  readonly onDraft: (draft: Draft) => void;
}

interface FieldEditorProps extends DraftProps {
  /** What the control shows while it has no value. */
  readonly placeholder: string;
  readonly problem?: string | undefined;
  readonly children?: ReactNode;
}

/** A field's label, its control and the message about it. Lists and embedded objects nest to any depth. */
export function FieldEditor({ problem, children, ...props }: FieldEditorProps): ReactNode {
  const { field, draft, onDraft } = props;
  const id = useId();
  const hint = hintOf(field);
  return (
    <div className="field">
      <div className="field-head">
        <label htmlFor={id}>{field.name}</label>
        <small>{typeText(field)}</small>
        {!field.required && draft !== null && field.kind !== "relation" && (
          <button
            type="button"
            className="link"
            aria-label={`Clear ${field.name}`}
            onClick={() => onDraft(null)}
          >
            Set to null
          </button>
        )}
      </div>
      <Control {...props} id={id} aria-invalid={problem !== undefined} aria-describedby={`${id}-note`} />
      {children}
      {(problem ?? hint) && (
        <p id={`${id}-note`} className={problem ? "problem" : "hint"}>
          {problem ?? hint}
        </p>
      )}
    </div>
  );
}

function Control({
  field,
  draft,
  onDraft,
  placeholder,
  ...control
}: DraftProps & ControlProps & { placeholder: string }): ReactNode {
  const props = { draft, onDraft };
  if (field.kind === "relation") return <RelationControl {...props} {...control} field={field} />;
  if (field.list) return <ListControl {...props} field={field} />;
  if (field.kind === "embedded") return <EmbeddedControl {...props} field={field} />;
  if (field.kind === "scalar" && (field.file || field.storage === "blob"))
    return <BytesInput {...props} {...control} field={field} />;
  if (field.kind === "scalar" && field.storage === "boolean" && field.required) {
    return (
      <input
        {...control}
        type="checkbox"
        checked={draft === "true"}
        onChange={({ target }) => onDraft(String(target.checked))}
      />
    );
  }

  // Only plain text can be empty and still be a value.
  const keepsEmpty =
    field.kind === "scalar" && field.type === "String" && !field.password && !field.constraint?.oneOf;
  return (
    <LeafInput
      {...control}
      tall
      field={field}
      text={(draft as string | null) ?? ""}
      placeholder={draft === "" ? "empty text" : placeholder}
      onText={(text) => onDraft(text === "" && !keepsEmpty ? null : text)}
    />
  );
}

function RelationControl({
  field,
  draft,
  onDraft,
  ...control
}: DraftProps<RelationField> & ControlProps): ReactNode {
  const rows = summaries(draft);
  return (
    <div className="related">
      {rows.map((row, index) => (
        <PickedRow
          key={index}
          label={row.label}
          onRemove={() => onDraft(field.list ? rows.toSpliced(index, 1) : null)}
        />
      ))}
      <RowPicker
        {...control}
        types={field.targets}
        onPick={(row) => onDraft(field.list ? [...rows.filter((other) => !sameRow(other, row)), row] : row)}
      />
    </div>
  );
}

function ListControl({ field, draft, onDraft }: DraftProps): ReactNode {
  const items = (draft ?? []) as readonly Draft[];
  const item = itemOf(field);
  const blank =
    item.kind === "embedded"
      ? blankDrafts(item.shape.fields)
      : blankDrafts([{ ...item, default: undefined }])[item.name]!;
  return (
    <div className="list">
      {items.map((each, index) => (
        <div key={index} className="item">
          <Control
            aria-label={`${field.name} ${index + 1}`}
            placeholder=""
            field={item}
            draft={each}
            onDraft={(changed) => onDraft(items.with(index, changed))}
          />
          <IconButton
            icon="close"
            label={`Remove ${field.name} ${index + 1}`}
            onClick={() => onDraft(items.toSpliced(index, 1))}
          />
        </div>
      ))}
      <Button icon="plus" tone="quiet" onClick={() => onDraft([...items, blank])}>
        Add to {field.name}
      </Button>
    </div>
  );
}

function EmbeddedControl({ field, draft, onDraft }: DraftProps<EmbeddedField>): ReactNode {
  const drafts = draft as Drafts | null;
  if (!drafts) {
    return (
      <Button icon="plus" tone="quiet" onClick={() => onDraft(blankDrafts(field.shape.fields))}>
        Add {field.name}
      </Button>
    );
  }
  return (
    <fieldset aria-label={field.name}>
      {field.shape.fields
        .filter(({ creatable }) => creatable)
        .map((inner) => (
          <FieldEditor
            key={inner.name}
            field={inner}
            placeholder={inner.required ? "" : "null"}
            draft={drafts[inner.name] ?? null}
            onDraft={(changed) => onDraft({ ...drafts, [inner.name]: changed })}
          />
        ))}
    </fieldset>
  );
}
