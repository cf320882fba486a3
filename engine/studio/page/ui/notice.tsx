import type { ReactNode } from "react";

/** A message in a box, or nothing where there is no message. */
export function Notice({ tone, children }: { tone: "error" | "warning"; children: ReactNode }): ReactNode {
  if (!children) return null;
  return (
    <div className={`notice ${tone}`} role={tone === "error" ? "alert" : "note"}>
      {children}
    </div>
  );
}
