import type { ReactNode } from "react";

/** In UTC, as the log and the tables have it. */
export function Time({ at }: { at: number | string }): ReactNode {
  const date = new Date(at);
  const iso = date.toISOString();
  return (
    <time dateTime={iso} title={`${date.toLocaleString()}, your time`}>
      {iso.replace("T", " ").replace(/\.\d+Z$/, "")} <span className="faint">UTC</span>
    </time>
  );
}
