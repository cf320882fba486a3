import type { ReactNode } from "react";
import type { Selection } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { Field, RootField, RowType } from "../api/model.ts";
import { useRead } from "../api/use-read.ts";
import { parseKey } from "../filter/condition.ts";
import { rowCall } from "../rows/key-filter.ts";
import { fieldSelection } from "../rows/selection.ts";
import { relatedSelection, summarySelection } from "../rows/summary.ts";
import { usePermittedRead } from "../rows/use-permitted-read.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { isHistory, revisionSelection } from "./revisions.tsx";
import { LINKS_SHOWN, RowForm } from "./row-form.tsx";

const TYPE_BY_NAME: RootField = { name: "__type", args: { name: "String!" }, live: false };

interface RowDrawerProps {
  readonly type: RowType;
  /** The row's key as JSON, or `new`. */
  readonly row: string;
  readonly deleted: boolean;
  readonly onClose: () => void;
}

/** Loads what a row's form needs, and then shows it. */
export function RowDrawer(props: RowDrawerProps): ReactNode {
  const { create } = props.type.operations;
  return props.row === "new" && create ? <NewRow {...props} create={create} /> : <StoredRow {...props} />;
}

function NewRow({ type, create, onClose }: RowDrawerProps & { create: RootField }): ReactNode {
  // Only the input type knows what must be given: a default, a generated key or a shared column excuses a field.
  const { value, errors } = useRead<{ inputFields: { name: string; type: { kind: string } }[] }>(
    {
      root: TYPE_BY_NAME,
      args: { name: create.args.input },
      selection: [["inputFields", ["name", ["type", ["kind"]]]]],
    },
    "once",
  );
  if (!value) return errors && <Missing type={type} message={errors[0]!.message} onClose={onClose} />;

  const needed = value.inputFields.filter((field) => field.type.kind === "NON_NULL").map(({ name }) => name);
  const fields = type.fields.filter(({ name }) => value.inputFields.some((field) => field.name === name));
  return <RowForm type={type} fields={fields} needed={needed} deleted={false} onClose={onClose} />;
}

function StoredRow({ type, row, deleted, onClose }: RowDrawerProps): ReactNode {
  // Read once and not live, so that nothing changes under the person's hands.
  const { value, fields, errors, loading } = usePermittedRead<{ nodes: Row[] }>(
    type.fields.filter(({ readable, updatable }) => readable || updatable),
    (wanted) => rowCall(type, parseKey(row), formSelection(type, wanted), deleted),
    { mode: "once", depth: 3 },
  );
  if (loading) return null;
  if (!value?.nodes[0]) {
    const message = errors?.[0]?.message ?? `There is no such ${type.name}. It may have been deleted.`;
    return <Missing type={type} message={message} onClose={onClose} />;
  }
  return (
    <RowForm
      type={type}
      fields={fields}
      stored={value.nodes[0]}
      needed={[]}
      deleted={deleted}
      onClose={onClose}
    />
  );
}

function Missing({
  type,
  message,
  onClose,
}: {
  type: RowType;
  message: string;
  onClose: () => void;
}): ReactNode {
  return (
    <Dialog title={type.name} onClose={onClose}>
      <Notice tone="error">{message}</Notice>
    </Dialog>
  );
}

function formSelection(type: RowType, fields: readonly Field[]): Selection {
  const selectionOf = (field: Field): Selection[number] => {
    if (isHistory(field)) return revisionSelection(field);
    if (field.kind !== "relation" || !field.list) return fieldSelection(field);
    return [`${field.name}(limit: ${LINKS_SHOWN})`, relatedSelection(field)];
  };
  return [...summarySelection(type), ...fields.filter(({ readable }) => readable).map(selectionOf)];
}
