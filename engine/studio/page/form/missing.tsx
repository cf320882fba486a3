import type { ReactNode } from "react";
import type { ApiError } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import type { Edit } from "../edits/kept-forms.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";

interface MissingProps {
  readonly type: RowType;
  readonly errors: readonly ApiError[] | undefined;
  /** What had been typed into the form. */
  readonly edits?: readonly Edit[];
  readonly onClose: () => void;
}

/** Stands for a form whose row could not be read. What was typed for that row can still be copied from here. */
export function Missing({ type, errors, edits = [], onClose }: MissingProps): ReactNode {
  const shown = edits.filter(({ storable, draft }) => storable && draft !== null);
  return (
    <Dialog title={type.name} onClose={onClose}>
      <Notice tone="error">
        {errors?.[0]?.message ?? `There is no such ${type.name}. It may have been deleted.`}
      </Notice>
      {shown.length > 0 && <p>You had typed:</p>}
      {shown.map(({ field, draft }) => (
        <label key={field} className="labelled">
          {field}
          <textarea readOnly value={typeof draft === "string" ? draft : JSON.stringify(draft, null, 2)} />
        </label>
      ))}
    </Dialog>
  );
}
