import type { ReactNode } from "react";
import { Button } from "./button.tsx";
import { Dialog } from "./dialog.tsx";
import { Notice } from "./notice.tsx";
import { useTask } from "./use-task.ts";

interface ConfirmProps {
  readonly title: string;
  readonly verb: string;
  readonly tone?: "primary" | "danger";
  /** Set until the question is complete. */
  readonly waiting?: boolean;
  readonly children: ReactNode;
  /** If it fails, the dialog stays and says why. */
  readonly onConfirm: () => Promise<void> | void;
  readonly onClose: () => void;
}

/** Asks before an action that reaches further than it looks. */
export function Confirm({
  title,
  verb,
  tone = "danger",
  waiting = false,
  children,
  onConfirm,
  onClose,
}: ConfirmProps): ReactNode {
  const task = useTask();
  return (
    <Dialog
      title={title}
      onClose={onClose}
      onSubmit={() => waiting || task.run(onConfirm)}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" tone={tone} disabled={task.busy || waiting}>
            {verb}
          </Button>
        </>
      }
    >
      {children}
      <Notice tone="error">{task.error?.message}</Notice>
    </Dialog>
  );
}
