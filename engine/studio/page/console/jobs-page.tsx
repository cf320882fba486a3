import type { ReactNode } from "react";
import type { Job } from "../../../features/jobs/list-jobs.ts";
import { navigate } from "../shell/address.ts";
import { consoleHref } from "./pages.ts";
import { Queue } from "./queue.tsx";

export function JobsPage({ params }: { params: URLSearchParams }): ReactNode {
  const [state, name] = [params.get("state") ?? "", params.get("name") ?? ""];
  return (
    <Queue<Job>
      page="jobs"
      params={params}
      empty="There are no jobs. A hook stores one with ctx.enqueue."
      columns={{ Job: (job) => <code>{job.name}</code> }}
      titleOf={(job) => job.name}
      factsOf={({ args }) => ({
        Arguments: args !== null && <pre tabIndex={0}>{JSON.stringify(args, null, 2)}</pre>,
      })}
      aside={({ names }) => (
        <select
          aria-label="Job"
          value={name}
          onChange={(event) => navigate(consoleHref("jobs", { state, name: event.target.value }))}
        >
          {[...new Set(["", ...names, name])].map((each) => (
            <option key={each} value={each}>
              {each || "Every job"}
            </option>
          ))}
        </select>
      )}
    />
  );
}
