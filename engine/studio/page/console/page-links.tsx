import type { ReactNode } from "react";

/** Links to a list's first page and to its next, where there are such. */
export function PageLinks({ first, next }: Record<"first" | "next", string | false | undefined>): ReactNode {
  if (!first && !next) return null;
  return (
    <nav className="controls" aria-label="More rows">
      {first && (
        <a className="button" href={first}>
          First page
        </a>
      )}
      {next && (
        <a className="button" href={next}>
          Next page
        </a>
      )}
    </nav>
  );
}
