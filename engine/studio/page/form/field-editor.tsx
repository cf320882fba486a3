import { useId, type ReactNode } from "react";
import { typeText, type EmbeddedField, type Field } from "../api/model.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { BytesInput } from "./bytes-input.tsx";
import { blankDrafts, itemOf, type Draft, type Drafts } from "./draft.ts";
import { hintOf } from "./hint.ts";
import { LeafInput, type ControlProps } from "./leaf-input.tsx";
import type { Problems } from "./problems.ts";
import { RelationControl } from "./relation-control.tsx";

interface DraftProps<Kind extends Field = Field> {
  readonly field: Kind;
  /** From the row to this value, such as `stops.2.town`. */
  readonly path: string;
  readonly draft: Draft;
  readonly problems: Problems;
  readonly onDraft: (draft: Draft) => void;
}

interface FieldEditorProps extends DraftProps {
  /** What the control shows while it has no value. */
  readonly placeholder: string;
  /** Whether the form starts here. */
  readonly first?: boolean;
  readonly children?: ReactNode;
}

/** A field's label, its control and the message about it. Lists and embedded objects nest to any depth. */
export function FieldEditor({ first, children, ...props }: FieldEditorProps): ReactNode {
  const { field, path, draft, problems, onDraft } = props;
  const problem = problems.get(path);
  const id = useId();
  const hint = hintOf(field);
  return (
    <div className="field" data-first={first || undefined}>
      <div className="field-head">
        <label htmlFor={id}>{field.name}</label>
        <small>{typeText(field)}</small>
        {!field.required && draft !== null && field.kind !== "relation" && (
          <button
            type="button"
            className="link"
            aria-label={`Set to null: ${field.name}`}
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

/** The input that suits a field, with no label. */
export function Control({
  field,
  path,
  draft,
  problems,
  onDraft,
  placeholder,
  ...control
}: DraftProps & ControlProps & { placeholder: string }): ReactNode {
  const props = { draft, onDraft };
  const nesting = { path, problems };
  if (field.kind === "relation") return <RelationControl {...props} {...control} path={path} field={field} />;
  if (field.list) return <ListControl {...props} {...nesting} field={field} />;
  if (field.kind === "embedded")
    return (
      <EmbeddedControl {...props} {...nesting} field={field} label={control["aria-label"] ?? field.name} />
    );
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

function ListControl({ field, path, draft, problems, onDraft }: DraftProps): ReactNode {
  const items = (draft ?? []) as readonly Draft[];
  const item = itemOf(field);
  const blank =
    item.kind === "embedded"
      ? blankDrafts(item.shape.fields)
      : blankDrafts([{ ...item, default: undefined }])[item.name]!;
  const swap = (index: number): void =>
    onDraft(items.toSpliced(index - 1, 2, items[index]!, items[index - 1]!));
  return (
    <div className="list">
      {items.map((each, index) => (
        <div key={index} className="item">
          <Control
            aria-label={`${field.name} ${index + 1}`}
            placeholder=""
            field={item}
            path={`${path}.${index}`}
            draft={each}
            problems={problems}
            onDraft={(changed) => onDraft(items.with(index, changed))}
          />
          <div className="item-actions">
            <IconButton
              icon="close"
              label={`Remove ${field.name} ${index + 1}`}
              onClick={() => onDraft(items.toSpliced(index, 1))}
            />
            {index > 0 && (
              <IconButton
                icon="up"
                label={`Move ${field.name} ${index + 1} up`}
                onClick={() => swap(index)}
              />
            )}
          </div>
        </div>
      ))}
      <Button icon="plus" tone="quiet" onClick={() => onDraft([...items, blank])}>
        Add to {field.name}
      </Button>
    </div>
  );
}

function EmbeddedControl({
  field,
  label,
  path,
  draft,
  problems,
  onDraft,
}: DraftProps<EmbeddedField> & { label: string }): ReactNode {
  const drafts = draft as Drafts | null;
  if (!drafts) {
    return (
      <Button icon="plus" tone="quiet" onClick={() => onDraft(blankDrafts(field.shape.fields))}>
        Add {field.name}
      </Button>
    );
  }
  return (
    <fieldset aria-label={label}>
      {field.shape.fields
        .filter(({ creatable }) => creatable)
        .map((inner) => (
          <FieldEditor
            key={inner.name}
            field={inner}
            path={`${path}.${inner.name}`}
            problems={problems}
            placeholder={inner.required ? "" : "null"}
            draft={drafts[inner.name] ?? null}
            onDraft={(changed) => onDraft({ ...drafts, [inner.name]: changed })}
          />
        ))}
    </fieldset>
  );
}
