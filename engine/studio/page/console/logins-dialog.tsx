import type { ReactNode } from "react";
import type { AccountReport } from "../../console/account-report.ts";
import { useSession } from "../api/session.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useTask } from "../ui/use-task.ts";
import { Facts } from "./facts.tsx";
import { ReportTable } from "./report-table.tsx";
import { Time } from "./time.tsx";
import { useCommand, useReport } from "./use-report.ts";

interface LoginsDialogProps {
  /** Its key. */
  readonly account: unknown;
  readonly name: string;
  readonly onClose: () => void;
}

export function LoginsDialog({ account: key, name, onClose }: LoginsDialogProps): ReactNode {
  const { status } = useSession();
  const { report, problem } = useReport<AccountReport>("account", { key });
  const [command, task] = [useCommand(), useTask()];
  const end = (login?: string): Promise<void> => task.run(() => command("end-logins", { key, login }));

  const endAll = !status.readOnly && Boolean(report?.logins.length) && (
    <Button tone="danger" onClick={() => end()}>
      End all logins
    </Button>
  );
  return (
    <Dialog title={`Logins of ${name}`} kind="wide" onClose={onClose} actions={endAll}>
      {report && (
        <Facts
          of={{
            Email: report.verified ? "verified" : "not verified",
            Password: report.hasPassword ? "set" : "none",
          }}
        />
      )}
      <ReportTable
        label="Logins"
        items={report?.logins}
        keyOf={({ id }) => id}
        columns={{
          By: ({ method, kind }) => `${method}, with a ${kind}`,
          Began: ({ created }) => <Time at={created} />,
          Refreshed: ({ refreshed }) => <Time at={refreshed} />,
          Ends: ({ expires }) => <Time at={expires} />,
        }}
        actions={({ id }) => !status.readOnly && <Button onClick={() => end(id)}>End</Button>}
        empty="The account is not logged in anywhere."
      />
      <Notice tone="error">{problem ?? task.error?.message}</Notice>
    </Dialog>
  );
}
