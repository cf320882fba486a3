import type { ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { IconButton } from "../ui/button.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";

export interface PageInfo {
  readonly hasPreviousPage: boolean;
  readonly hasNextPage: boolean;
  readonly startCursor: string | null;
  readonly endCursor: string | null;
}

interface PagerProps {
  readonly info: PageInfo | undefined;
  readonly children: ReactNode;
  readonly onPage: (page: string) => void;
}

export function Pager({ info, children, onPage }: PagerProps): ReactNode {
  const { connected } = useSession();
  // A page whose rows have all been deleted has no cursors to go on from.
  const previous = info?.hasPreviousPage
    ? () => onPage(info.startCursor ? `before:${info.startCursor}` : "last")
    : undefined;
  const next = info?.hasNextPage ? () => onPage(info.endCursor ? `after:${info.endCursor}` : "") : undefined;
  useShortcuts({ "[": previous, "]": next });

  return (
    <footer className="pager">
      <output aria-label="Row count">{children}</output>
      <span className={connected ? "connection live" : "connection"}>
        {connected ? "Live" : "Not live: reconnecting"}
      </span>
      <IconButton
        icon="first"
        label="First page"
        aria-disabled={!previous}
        onClick={previous && (() => onPage(""))}
      />
      <IconButton icon="previous" label="Previous page" aria-disabled={!previous} onClick={previous} />
      <IconButton icon="next" label="Next page" aria-disabled={!next} onClick={next} />
      <IconButton
        icon="last"
        label="Last page"
        aria-disabled={!next}
        onClick={next && (() => onPage("last"))}
      />
    </footer>
  );
}
