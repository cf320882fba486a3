import { createContext, type ComponentType } from "react";
import type { RowType } from "../api/model.ts";
import type { Place } from "../edits/kept-forms.ts";
import type { Summary } from "../rows/summary.ts";
import type { Drafts } from "./draft.ts";

/** The form or the cell that a control is in. */
export interface FormScope {
  readonly place: Place;
  readonly type: RowType;
  /** Left out where the row is yet to be made. */
  readonly row?: Summary | undefined;
}

export interface NewRowProps {
  readonly type: RowType;
  readonly place: Place;
  /** Values to start with, in the place of the defaults. */
  readonly given?: Drafts;
  /** What was typed for it before it opened. */
  readonly typed?: Drafts;
  readonly title?: string;
  readonly note?: string;
  /** Is given nothing where the caller may make the row but not read it. */
  readonly onMade: (row: Summary | undefined) => void;
  readonly onClose: () => void;
}

export const FormScopeContext = createContext<FormScope | undefined>(undefined);

/** The form for a new row. A picker opens it and it holds pickers, so it is handed down and not imported. */
export const NewRowContext = createContext<ComponentType<NewRowProps> | undefined>(undefined);
