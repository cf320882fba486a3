import type { ReactNode } from "react";
import type { Selection } from "../api/call.ts";
import { fieldNamed, type Field, type RelationField } from "../api/model.ts";
import { fieldSelection } from "../rows/selection.ts";

const REVISIONS_SHOWN = 20;

interface Revision {
  readonly at: string;
  readonly by: string | null;
  readonly action: string;
  readonly data?: unknown;
}

/** Whether this is the `revisions` of a `@history` type. */
export function isHistory(field: Field): field is RelationField & { readonly list: true } {
  return field.kind === "relation" && field.targets[0]!.historyOf !== undefined;
}

export function revisionSelection(field: RelationField): Selection[number] {
  const data = fieldNamed(field.targets[0]!, "data");
  return [
    `${field.name}(order: [{ at: DESC }], limit: ${REVISIONS_SHOWN})`,
    ["at", "by", "action", ...(data ? [fieldSelection(data)] : [])],
  ];
}

/** A row's latest changes, newest first. */
export function Revisions({ value }: { value: unknown }): ReactNode {
  return ((value ?? []) as Revision[]).map(({ at, by, action, data }, index) => (
    <details key={index}>
      <summary>
        <span className="tag">{action}</span> {at.slice(0, 19).replace("T", " ")} {by && `by ${by}`}
      </summary>
      <pre>{JSON.stringify(data, null, 2)}</pre>
    </details>
  ));
}
