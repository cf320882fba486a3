import type { ReactNode } from "react";
import type { BackupReport } from "../../console/backup-report.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";
import { Facts } from "./facts.tsx";
import { Layout } from "./layout.tsx";
import { ReportTable } from "./report-table.tsx";
import { Time } from "./time.tsx";
import { useCommand, useReport } from "./use-report.ts";

/** A backup that is due is given this long to be made. */
const GRACE_MS = 5 * 60_000;
const UNITS = ["byte", "kilobyte", "megabyte", "gigabyte", "terabyte"];

export function BackupsPage(): ReactNode {
  const { report, problem } = useReport<BackupReport>("backups");
  const [command, notify, task] = [useCommand(), useNotify(), useTask()];
  const schedule = report?.schedule;
  const dueIn = schedule?.dueIn ?? 0;

  async function backUp(): Promise<void> {
    await command("back-up");
    notify("The database is backed up.");
  }

  const button = schedule && (
    <Button icon="database" tone="primary" disabled={task.busy} onClick={() => task.run(backUp)}>
      {task.busy ? "Backing up…" : "Back up now"}
    </Button>
  );
  return (
    <Layout page="backups" actions={button} problem={problem ?? task.error?.message}>
      {report && !schedule && <p className="nothing">{report.isPostgres ? ON_POSTGRES : UNSCHEDULED}</p>}
      {dueIn < -GRACE_MS && (
        <Notice tone="warning">
          A backup is overdue. The server's log says why, and so will “Back up now”.
        </Notice>
      )}
      {schedule && (
        <>
          <Facts
            of={{
              Folder: <code>{schedule.folder}</code>,
              Schedule: `every ${schedule.every}, keeping the newest ${schedule.keep}`,
              Next: dueIn > 0 ? <Time at={report.files[0]!.time + schedule.period} /> : "now",
            }}
          />
          <ReportTable
            label="Backups"
            items={report.files}
            keyOf={({ name }) => name}
            columns={{
              File: ({ name }) => <code>{name}</code>,
              Made: ({ time }) => <Time at={time} />,
              Size: ({ bytes }) => sizeOf(bytes),
            }}
            empty="There is no backup yet."
          />
        </>
      )}
    </Layout>
  );
}

const ON_POSTGRES = (
  <>
    This server makes no backups, since its database is PostgreSQL. Use <code>pg_dump</code>.
  </>
);

const UNSCHEDULED = (
  <>
    This server makes no backups. <code>engine serve --backup-to DIR</code> makes them on a schedule, and{" "}
    <code>engine backup</code> makes one.
  </>
);

function sizeOf(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), UNITS.length - 1);
  return (bytes / 1000 ** power).toLocaleString("en", {
    style: "unit",
    unit: UNITS[power],
    maximumFractionDigits: 1,
  });
}
