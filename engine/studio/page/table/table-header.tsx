import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { consoleHref } from "../console/pages.ts";
import { ExportButton } from "../csv/export-button.tsx";
import { ImportButton } from "../csv/import-button.tsx";
import { Button } from "../ui/button.tsx";
import { Icon } from "../ui/icon.tsx";
import { CopyButton } from "./copy-button.tsx";

interface TableHeaderProps {
  readonly type: RowType;
  /** The fields and the rows of an export. */
  readonly fields: readonly Field[];
  readonly args: Row;
  readonly query: () => string;
  readonly onNew: () => void;
}

export function TableHeader({ type, fields, args, query, onNew }: TableHeaderProps): ReactNode {
  const { status } = useSession();
  const { page, create } = type.operations;
  return (
    <header className="page-header">
      <h1>{type.name}</h1>
      <p title={type.description}>{type.description}</p>
      {status.operator && status.guarded && (
        <a className="button" href={consoleHref("rules", { type: type.name })}>
          <Icon name="shield" /> Rules
        </a>
      )}
      {page && <CopyButton query={query} />}
      {create && <ImportButton type={type} />}
      {page && <ExportButton type={type} fields={fields} args={args} />}
      {create && (
        <Button icon="plus" tone="primary" onClick={onNew}>
          New row
        </Button>
      )}
    </header>
  );
}
