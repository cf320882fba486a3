import { useState, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { write } from "../api/write.ts";
import { keyEntries } from "../rows/summary.ts";
import { Button } from "../ui/button.tsx";
import { Confirm } from "../ui/confirm.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { DeleteEffects, useDeleteEffects } from "./delete-effects.tsx";

interface RowActionProps {
  readonly type: RowType;
  readonly keys: readonly unknown[];
  /** What to call the rows: a label, or a count. */
  readonly name: string;
  readonly onDone: () => void;
}

/** On rows that are already soft-deleted, it removes them for good. */
export function DeleteButton({
  type,
  keys,
  name,
  deleted,
  onDone,
}: RowActionProps & { deleted: boolean }): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const [asking, setAsking] = useState(false);
  const root = type.operations.delete;
  if (!root) return null;

  const remove = async (): Promise<void> => {
    await write(session, root, {
      inputs: keys.map((key) => keyEntries(type, key)),
      force: deleted || undefined,
    });
    notify(`Deleted ${name}.`);
    onDone();
  };

  return (
    <>
      <Button icon="trash" onClick={() => setAsking(true)}>
        Delete
      </Button>
      {asking && (
        <DeleteQuestion
          {...{ type, keys, name, deleted }}
          onConfirm={remove}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}

function DeleteQuestion({
  type,
  keys,
  name,
  deleted,
  ...events
}: Omit<RowActionProps, "onDone"> & {
  deleted: boolean;
  onConfirm: () => Promise<void>;
  onClose: () => void;
}): ReactNode {
  const effects = useDeleteEffects(type, keys, deleted);
  const soft = type.operations.restore !== undefined && !deleted;
  return (
    <Confirm title={`Delete ${name}?`} verb="Delete" waiting={!effects} {...events}>
      <p>{soft ? "Deleted rows of this type are kept, and can be restored." : "This cannot be undone."}</p>
      <div className="reach" aria-live="polite">
        <DeleteEffects answer={effects} soft={soft} />
      </div>
    </Confirm>
  );
}

export function RestoreButton({ type, keys, name, onDone }: RowActionProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const [asking, setAsking] = useState(false);
  const root = type.operations.restore;
  if (!root) return null;

  const restore = async (): Promise<void> => {
    await write(session, root, { inputs: keys.map((key) => keyEntries(type, key)) });
    notify(`Restored ${name}.`);
    onDone();
  };

  return (
    <>
      <Button onClick={() => setAsking(true)}>Restore</Button>
      {asking && (
        <Confirm
          title={`Restore ${name}?`}
          verb="Restore"
          tone="primary"
          onConfirm={restore}
          onClose={() => setAsking(false)}
        >
          <p>Rows that were deleted at the same time come back too.</p>
        </Confirm>
      )}
    </>
  );
}
