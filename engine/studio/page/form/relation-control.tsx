import { useContext, useState, type ReactNode } from "react";
import { fieldNamed, isText, type RelationField, type RowType } from "../api/model.ts";
import { hasEditsWithin } from "../edits/kept-forms.ts";
import { placeWithin } from "../edits/place.ts";
import { labelFields, sameRow, type Summary } from "../rows/summary.ts";
import { summaries, type Draft, type Drafts } from "./draft.ts";
import { FormScopeContext, NewRowContext } from "./form-context.ts";
import type { ControlProps } from "./leaf-input.tsx";
import { PickedRow, RowPicker } from "./row-picker.tsx";

interface RelationControlProps extends ControlProps {
  readonly field: RelationField;
  readonly path: string;
  readonly draft: Draft;
  readonly onDraft: (draft: Draft) => void;
}

/** The rows that a relation holds, and a picker that finds another or makes one. */
export function RelationControl({
  field,
  path,
  draft,
  onDraft,
  ...control
}: RelationControlProps): ReactNode {
  const { place, row: owner } = useContext(FormScopeContext)!;
  const NewRow = useContext(NewRowContext)!;
  const [making, setMaking] = useState(() => {
    const left = field.targets.find((type) => hasEditsWithin(placeWithin(place, path, type).id));
    return left && { type: left, words: "" };
  });

  const rows = summaries(draft);
  const pick = (row: Summary): void =>
    onDraft(field.list ? [...rows.filter((other) => !sameRow(other, row)), row] : row);

  /** The field by which a new row must point back at this one, as an order's line does. */
  function neededBack(type: RowType): string | undefined {
    const back = fieldNamed(type, field.inverse);
    return back?.required && !back.list ? back.name : undefined;
  }

  function startingValues(type: RowType, words: string): { given: Drafts; typed: Drafts } {
    const label = labelFields(type).find(isText);
    const back = neededBack(type);
    return { given: back ? { [back]: owner! } : {}, typed: label && words ? { [label.name]: words } : {} };
  }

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
        onPick={pick}
        creatable={field.targets.filter((type) => type.operations.create && (owner ?? !neededBack(type)))}
        onCreate={(type, words) => setMaking({ type, words })}
      />
      {making && (
        <NewRow
          type={making.type}
          place={placeWithin(place, path, making.type)}
          {...startingValues(making.type, making.words)}
          note={`It is stored when you create it, and then chosen for ${field.name}.`}
          onMade={(made) => {
            if (made) pick(made);
            setMaking(undefined);
          }}
          onClose={() => setMaking(undefined)}
        />
      )}
    </div>
  );
}
