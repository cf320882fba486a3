import { useEffect, useState } from "react";

/** What some work gave, or why it failed. It has neither while the work runs, which is again when `work` changes. */
export function useOutcome<Value>(work: () => Promise<Value> | undefined): {
  value?: Value;
  problem?: string;
} {
  const [outcome, setOutcome] = useState<{ work: unknown; value?: Value; problem?: string }>();
  useEffect(() => {
    let wanted = true;
    work()?.then(
      (value) => wanted && setOutcome({ work, value }),
      (error: Error) => wanted && setOutcome({ work, problem: error.message }),
    );
    return () => {
      wanted = false;
    };
  }, [work]);
  return outcome?.work === work ? outcome : {};
}
