import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { editsAt } from "../edits/kept-forms.ts";
import { placeOf } from "../edits/place.ts";
import { parseKey } from "../filter/condition.ts";
import { rowCall } from "../rows/key-filter.ts";
import type { Summary } from "../rows/summary.ts";
import { usePermittedRead } from "../rows/use-permitted-read.ts";
import { CopiedRow } from "./copied-row.tsx";
import { formSelection } from "./form-selection.ts";
import { Missing } from "./missing.tsx";
import { NewRow } from "./new-row.tsx";
import { StoredRow } from "./stored-row.tsx";

interface RowDrawerProps {
  readonly type: RowType;
  /** The row's key as JSON, or `new`. */
  readonly row: string;
  /** The key, as JSON, of the row that a new one starts from. */
  readonly copy: string;
  readonly deleted: boolean;
  readonly onCopy: (row: string) => void;
  readonly onMade: (row: Summary | undefined) => void;
  readonly onClose: () => void;
}

/** The form that an address names. */
export function RowDrawer(props: RowDrawerProps): ReactNode {
  const session = useSession();
  const { type, row, copy, onMade, onClose } = props;
  const isNew = row === "new" && type.operations.create !== undefined;
  if (!isNew || copy) return <ReadRow {...props} copying={isNew} />;
  const place = placeOf(session, type, `a new ${type.name}`, row);
  return <NewRow type={type} place={place} onMade={onMade} onClose={onClose} />;
}

function ReadRow({ row, copy, copying, ...props }: RowDrawerProps & { copying: boolean }): ReactNode {
  const session = useSession();
  const { type, deleted, onClose } = props;
  // Read once and not live, so that nothing changes under the person's hands.
  const { value, fields, errors, loading } = usePermittedRead<{ nodes: Row[] }>(
    type.fields.filter(({ readable, updatable }) => readable || updatable),
    (wanted) => rowCall(type, parseKey(copying ? copy : row), formSelection(type, wanted), deleted),
    { mode: "once", depth: 3 },
  );
  if (loading) return null;
  const read = value?.nodes[0];
  if (!read) {
    const edits = editsAt(placeOf(session, type, "", row, copy).id);
    return <Missing {...{ type, errors, edits, onClose }} />;
  }
  const Form = copying ? CopiedRow : StoredRow;
  return <Form {...props} fields={fields} read={read} />;
}
