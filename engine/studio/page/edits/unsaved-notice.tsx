import type { ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { forgetForm, isWithin, useKeptForms } from "./kept-forms.ts";
import { tableId } from "./place.ts";

/** Leads back to each of a type's forms that was left with edits. */
export function UnsavedNotice({ type }: { type: RowType }): ReactNode {
  const table = tableId(useSession(), type);
  const forms = useKeptForms().filter(({ id }) => isWithin(id, table));
  const notices = [...Map.groupBy(forms, ({ href }) => href)].map(([href, parts]) => (
    <Notice key={href} tone="warning">
      <div className="offer">
        <span>Unsaved changes to {parts[0]!.label} are kept.</span>
        <a className="button" href={href}>
          Continue
        </a>
        <Button onClick={() => parts.forEach(({ id }) => forgetForm(id))}>Discard them</Button>
      </div>
    </Notice>
  ));
  return notices.length > 0 && <div className="unsaved">{notices}</div>;
}
