import { useLayoutEffect, useReducer } from "react";

/** What was typed into one field. Both values are drafts in the form that `freeze` gives them. */
export interface Edit {
  readonly field: string;
  /** The field's type. An edit does not outlive a change of it. */
  readonly type: string;
  readonly before: unknown;
  readonly draft: unknown;
  /** A password, or a large file, is held in memory alone. */
  readonly storable: boolean;
}

/** Names a form, so that its edits find it again. */
export interface Place {
  /** The caller, the type and the row. A form that was opened from another's field goes on from that one's. */
  readonly id: string;
  /** The outermost form, in words and as an address. */
  readonly label: string;
  readonly href: string;
}

export interface KeptForm extends Place {
  readonly edits: readonly Edit[];
}

// Unsaved edits live here and not in their forms, so Back and a reload leave them be. They last as long as the tab.
const STORED_AS = "sdlite:edits";

const listeners = new Set<() => void>();
let forms = storedForms();
let allStored = true;

function storedForms(): readonly KeptForm[] {
  try {
    return JSON.parse(sessionStorage.getItem(STORED_AS) ?? "[]") as KeptForm[];
  } catch {
    return [];
  }
}

function keep(changed: readonly KeptForm[]): void {
  forms = changed.filter(({ edits }) => edits.length > 0);
  allStored = forms.every(({ edits }) => edits.every(({ storable }) => storable));
  const storable = forms
    .map((form) => ({ ...form, edits: form.edits.filter((edit) => edit.storable) }))
    .filter(({ edits }) => edits.length > 0);
  try {
    // Removed first, so that a full storage does not go on holding edits that have since been saved.
    sessionStorage.removeItem(STORED_AS);
    if (storable.length > 0) sessionStorage.setItem(STORED_AS, JSON.stringify(storable));
  } catch {
    allStored = false;
  }
  for (const listener of listeners) listener();
}

// What a reload would lose, the browser asks about.
addEventListener("beforeunload", (event) => {
  if (!allStored) event.preventDefault();
});

/** Draws a component again whenever any form's edits change. */
export function useKeptForms(): readonly KeptForm[] {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  // Not `useSyncExternalStore`, which listens only some time after the page is drawn. A form has the focus before
  // that, and its input would drop the keys that were pressed in between.
  useLayoutEffect(() => {
    listeners.add(redraw);
    return () => void listeners.delete(redraw);
  }, []);
  return forms;
}

export function editsAt(id: string): readonly Edit[] {
  return forms.find((form) => form.id === id)?.edits ?? [];
}

/** Whether a form has edits, or one that was opened from it has. */
export function hasEditsWithin(id: string): boolean {
  return forms.some((form) => isWithin(form.id, id));
}

/** Puts an edit in the place of a field's last one, or with none forgets that. */
export function keepEdit(place: Place, field: string, edit?: Edit): void {
  const edits = [...editsAt(place.id).filter((other) => other.field !== field), ...(edit ? [edit] : [])];
  keep([...forms.filter(({ id }) => id !== place.id), { ...place, edits }]);
}

/** Forgets a form's edits, and those of the forms that were opened from it. */
export function forgetForm(id: string): void {
  keep(forms.filter((form) => !isWithin(form.id, id)));
}

export function forgetAllForms(): void {
  keep([]);
}

export function isWithin(id: string, outer: string): boolean {
  return id === outer || id.startsWith(`${outer}\n`);
}
