import { useState, type ReactNode } from "react";
import type { Job, JobState } from "../../../features/jobs/list-jobs.ts";
import type { JobReport } from "../../console/job-report.ts";
import { useSession } from "../api/session.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";
import { Facts } from "./facts.tsx";
import { Layout } from "./layout.tsx";
import { PageLinks } from "./page-links.tsx";
import { consoleHref } from "./pages.ts";
import { ReportTable } from "./report-table.tsx";
import { Tabs } from "./tabs.tsx";
import { Time } from "./time.tsx";
import { useCommand, useReport } from "./use-report.ts";

type Queued = Omit<Job, "name" | "args">;

const STATES = { "": "All", waiting: "Waiting", running: "Running", failed: "Failed", done: "Done" };
const TONES: Record<JobState, string> = { waiting: "warn", running: "", failed: "no", done: "yes" };

interface QueueProps<Item> {
  readonly page: "jobs" | "mail";
  readonly params: URLSearchParams;
  readonly empty: string;
  readonly columns: Readonly<Record<string, (item: Item) => ReactNode>>;
  readonly titleOf: (item: Item) => string;
  readonly factsOf: (item: Item, report: JobReport<Item>) => Record<string, ReactNode>;
  /** Stands beside the choice of a state. */
  readonly aside: (report: JobReport<Item>) => ReactNode;
}

/** Stored jobs by their state, with retry. A mail is a job too. */
export function Queue<Item extends Queued>(props: QueueProps<Item>): ReactNode {
  const { page, params, empty, columns, titleOf, factsOf, aside } = props;
  const { status } = useSession();
  const [state = "", name = "", before = ""] = ["state", "name", "before"].map(
    (each) => params.get(each) ?? "",
  );
  const { report, problem } = useReport<JobReport<Item>>(page, { state, name, before });
  const [opened, setOpened] = useState<Item>();
  const [command, notify, task] = [useCommand(), useNotify(), useTask()];
  const shown = report?.items.find(({ id }) => id === opened?.id) ?? opened;

  async function retry({ id }: Item): Promise<void> {
    await command("retry", { id });
    notify("It will run at once.");
  }

  const actions = (item: Item): ReactNode => (
    <>
      {!status.readOnly && (item.state === "failed" || item.state === "waiting") && (
        <Button onClick={() => task.run(() => retry(item))}>
          {item.error === null ? "Run now" : "Retry"}
        </Button>
      )}
      <Button onClick={() => setOpened(item)}>Details</Button>
    </>
  );

  return (
    <Layout page={page} summary="Newest first" problem={problem ?? task.error?.message}>
      <div className="controls">
        <Tabs
          label="State"
          choices={STATES}
          chosen={state}
          hrefOf={(to) => consoleHref(page, { state: to, name })}
        />
        {report && aside(report)}
      </div>
      {report?.runsJobs === false && (
        <Notice tone="warning">This server runs no jobs, so those that wait need another engine.</Notice>
      )}
      <ReportTable
        label={page}
        items={report?.items}
        keyOf={({ id }) => id}
        columns={{
          ...columns,
          State: (item) => <State of={item} />,
          "Due or ended": ({ at }) => <Time at={at} />,
        }}
        actions={actions}
        empty={state || name || before ? "There are none of these." : empty}
      />
      <PageLinks
        first={before && consoleHref(page, { state, name })}
        next={report?.hasOlder && consoleHref(page, { state, name, before: report.items.at(-1)!.id })}
      />
      {shown && report && (
        <Dialog title={titleOf(shown)} kind="drawer" onClose={() => setOpened(undefined)}>
          <Facts
            of={{
              State: <span className={`tag ${TONES[shown.state]}`}>{shown.state}</span>,
              Attempts: shown.attempts,
              Stored: <Time at={shown.createdAt} />,
              "Due or ended": <Time at={shown.at} />,
              Id: <code>{shown.id}</code>,
              "Last error": shown.error && <pre tabIndex={0}>{shown.error}</pre>,
              ...factsOf(shown, report),
            }}
          />
        </Dialog>
      )}
    </Layout>
  );
}

function State({ of: { state, attempts, error } }: { of: Queued }): ReactNode {
  return (
    <>
      <span className={`tag ${TONES[state]}`}>{state}</span>
      {error !== null && (
        <small className="clipped">
          {attempts > 0 && `Attempt ${attempts}: `}
          {error}
        </small>
      )}
    </>
  );
}
