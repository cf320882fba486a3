import { useState } from "react";
import type { Field, RowType } from "../api/model.ts";

export const MIN_WIDTH = 60;
export const MAX_WIDTH = 1200;

/** Which of a table's columns are shown, and how wide. The browser remembers that for each type. */
export interface Columns {
  readonly all: readonly Field[];
  readonly shown: readonly Field[];
  /** In pixels. Undefined where the column fits its content. */
  widthOf(field: Field): number | undefined;
  show(field: Field, shown: boolean): void;
  resize(field: Field, width: number | undefined): void;
  reset(): void;
}

interface Choice {
  readonly field: string;
  readonly hidden?: boolean;
  readonly width?: number | undefined;
}

export function useColumns(type: RowType, all: readonly Field[]): Columns {
  const storedAs = `sdlite:columns:${type.name}`;
  const [choices, setChoices] = useState(() => storedChoices(storedAs));
  const choiceOf = ({ name }: Field): Choice =>
    choices.find(({ field }) => field === name) ?? { field: name };

  function keep(changed: readonly Choice[]): void {
    setChoices(changed);
    localStorage.setItem(storedAs, JSON.stringify(changed));
  }
  const change = (field: Field, part: Partial<Choice>): void =>
    keep([...choices.filter((other) => other.field !== field.name), { ...choiceOf(field), ...part }]);

  return {
    all,
    shown: all.filter((field) => !choiceOf(field).hidden),
    widthOf: (field) => choiceOf(field).width,
    show: (field, shown) => change(field, { hidden: !shown }),
    resize: (field, width) =>
      change(field, {
        width: width === undefined ? width : Math.round(Math.max(MIN_WIDTH, Math.min(width, MAX_WIDTH))),
      }),
    reset: () => keep([]),
  };
}

function storedChoices(storedAs: string): readonly Choice[] {
  try {
    return [...(JSON.parse(localStorage.getItem(storedAs) ?? "[]") as Choice[])];
  } catch {
    return [];
  }
}

/** A table lets content widen a cell unless all three are set. */
export function widthStyle(width: number | undefined): object | undefined {
  return width === undefined ? undefined : { width, minWidth: width, maxWidth: width };
}
