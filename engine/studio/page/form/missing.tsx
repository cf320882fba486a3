import type { ReactNode } from "react";
import type { ApiError } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";

interface MissingProps {
  readonly type: RowType;
  readonly errors: readonly ApiError[] | undefined;
  readonly onClose: () => void;
}

/** Stands for a form whose row could not be read. */
export function Missing({ type, errors, onClose }: MissingProps): ReactNode {
  return (
    <Dialog title={type.name} onClose={onClose}>
      <Notice tone="error">
        {errors?.[0]?.message ?? `There is no such ${type.name}. It may have been deleted.`}
      </Notice>
    </Dialog>
  );
}
