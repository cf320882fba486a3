import { useRef, useState } from "react";

export interface Task {
  readonly busy: boolean;
  /** Why the last run failed. */
  readonly error: Error | undefined;
  /** Does nothing while an earlier run goes on, so a double click writes once. */
  run(work: () => Promise<void> | void): Promise<void>;
}

export function useTask(): Task {
  const running = useRef(false);
  const [state, setState] = useState<Omit<Task, "run">>({ busy: false, error: undefined });

  async function run(work: () => Promise<void> | void): Promise<void> {
    if (running.current) return;
    running.current = true;
    setState({ busy: true, error: undefined });
    try {
      await work();
      setState({ busy: false, error: undefined });
    } catch (error) {
      setState({ busy: false, error: error as Error });
    } finally {
      running.current = false;
    }
  }

  return { ...state, run };
}
