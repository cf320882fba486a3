import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { companionName, type RowType } from "../api/model.ts";
import { useRead } from "../api/use-read.ts";
import { searchOf } from "../rows/search.ts";
import { keyText, summaryOf, summarySelection, type Summary } from "../rows/summary.ts";
import { IconButton } from "../ui/button.tsx";
import { Icon } from "../ui/icon.tsx";
import { useTyping } from "../ui/use-typing.ts";
import type { ControlProps } from "./leaf-input.tsx";

const SUGGESTIONS = 8;

interface RowPickerProps extends ControlProps {
  /** Several, for a relation to an interface or a union. */
  readonly types: readonly RowType[];
  readonly onPick: (row: Summary) => void;
  /** The types for which the list ends in an offer to make a row. */
  readonly creatable?: readonly RowType[];
  readonly onCreate?: (type: RowType, words: string) => void;
}

/** A combobox that searches a type's rows on the server, so it serves a table of any size. */
export function RowPicker({
  types,
  onPick,
  creatable = [],
  onCreate,
  ...control
}: RowPickerProps): ReactNode {
  const [type, setType] = useState(types[0]!);
  const [words, setWords] = useState("");
  const [typed, setTyped] = useTyping(words, setWords);
  const [open, setOpen] = useState(false);
  const [active, setActive] = useState(0);
  const listId = useId();
  const { rows, loading, problem } = useSuggestions(type, open ? words : undefined);
  const current = !loading && typed === words;

  const offersNew = creatable.includes(type);
  const options = rows.length + Number(offersNew);

  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    list.current?.scrollIntoView({ block: "nearest" });
  }, [open, rows.length]);

  /** The option after the rows makes a new one. */
  function choose(index: number): void {
    if (rows[index]) onPick(rows[index]);
    else onCreate?.(type, typed.trim());
    setTyped("");
    setOpen(false);
  }

  function onKey(event: KeyboardEvent): void {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      setActive(open ? Math.max(0, Math.min(active + (event.key === "ArrowDown" ? 1 : -1), options - 1)) : 0);
      setOpen(true);
    } else if (event.key === "Enter" && open && !event.ctrlKey && !event.metaKey) {
      if (current && active < options) choose(active);
    } else if (event.key === "Escape" && open) setOpen(false);
    else return;
    event.preventDefault();
  }

  return (
    <div className="picker">
      {types.length > 1 && (
        <select
          aria-label="Type"
          value={types.indexOf(type)}
          onChange={({ target }) => setType(types[Number(target.value)]!)}
        >
          {types.map(({ name }, index) => (
            <option key={name} value={index}>
              {name}
            </option>
          ))}
        </select>
      )}
      <input
        {...control}
        role="combobox"
        aria-expanded={open}
        aria-controls={listId}
        aria-activedescendant={open && active < options ? `${listId}-${active}` : undefined}
        autoComplete="off"
        placeholder={`Search ${type.name}`}
        value={typed}
        onChange={({ target }) => {
          setTyped(target.value);
          setActive(0);
          setOpen(true);
        }}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
        onKeyDown={onKey}
      />
      {open && (
        <ul
          ref={list}
          id={listId}
          role="listbox"
          aria-label={`${type.name} rows`}
          aria-busy={!current}
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
        >
          {rows.map((row, index) => (
            <li
              key={index}
              id={`${listId}-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => choose(index)}
            >
              <span>{row.label}</span> <small>{keyText(row.key)}</small>
            </li>
          ))}
          {rows.length === 0 && (
            <li className="faint" role="option" aria-disabled>
              {problem ?? (current ? "No rows match" : "Searching…")}
            </li>
          )}
          {offersNew && (
            <li
              id={`${listId}-${rows.length}`}
              className="create"
              role="option"
              aria-selected={active === rows.length}
              onClick={() => choose(rows.length)}
            >
              <span>
                <Icon name="plus" /> New {type.name}
                {typed.trim() && ` “${typed.trim()}”`}
              </span>
            </li>
          )}
        </ul>
      )}
    </div>
  );
}

export function PickedRow({ label, onRemove }: { label: string; onRemove: () => void }): ReactNode {
  return (
    <span className="chip picked">
      <span>{label}</span>
      <IconButton icon="close" label={`Remove ${label}`} onClick={onRemove} />
    </span>
  );
}

function useSuggestions(
  type: RowType,
  words: string | undefined,
): { rows: Summary[]; loading: boolean; problem: string | undefined } {
  const root = type.operations.page;
  const { search, filters } = searchOf(type, words ?? "");
  const args = { input: { [companionName(type, "and")]: filters }, search, first: SUGGESTIONS };
  const { value, loading, errors } = useRead<{ nodes: Row[] }>(
    root && words !== undefined
      ? { root, args, selection: [["nodes", ["__typename", ...summarySelection(type)]]] }
      : undefined,
    "once",
  );
  return {
    rows: (value?.nodes ?? [])
      .filter(({ __typename }) => __typename === type.name)
      .map((row) => summaryOf(type, row)),
    loading,
    problem: root ? errors?.[0]?.message : `${type.name} rows cannot be listed.`,
  };
}
