import type { ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { useCounts } from "../shell/counts.tsx";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";

/** Offers made-up rows while the database has none, to a caller who may write them. */
export function SeedOffer(): ReactNode {
  const { client, model, status, noteWrite } = useSession();
  const counts = useCounts();
  const notify = useNotify();
  const task = useTask();

  const countable = [...model.types.values()].filter(({ operations }) => operations.aggregate);
  const empty = countable.length > 0 && countable.every(({ name }) => counts.get(name) === 0);
  if (!empty || !status.fullAccess || status.readOnly) return null;

  async function seed(): Promise<void> {
    await client.demand("studio/seed", {});
    noteWrite();
    notify("Filled the database with sample rows.");
  }

  return (
    <>
      <section className="seed-offer" aria-label="Empty database">
        <p>
          <strong>The database is empty.</strong> Made-up rows that fit the schema give you something to try.
        </p>
        <Button icon="database" tone="primary" disabled={task.busy} onClick={() => task.run(seed)}>
          {task.busy ? "Filling…" : "Fill with sample rows"}
        </Button>
      </section>
      <Notice tone="error">{task.error?.message}</Notice>
    </>
  );
}
