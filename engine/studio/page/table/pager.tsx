import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { RootField } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { counted } from "../rows/counted.ts";
import { IconButton } from "../ui/button.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { PAGE_SIZE } from "./arguments.ts";
import type { Page } from "./use-page.ts";
import { usePosition } from "./use-position.ts";
import type { View } from "./view.ts";

interface PagerProps {
  readonly root: RootField;
  /** What chooses and orders the rows of all pages. */
  readonly args: Row;
  /** Left out while it loads. */
  readonly page: Page | undefined;
  readonly from: View["from"];
  readonly total: number | undefined;
  /** Follows the count. */
  readonly remark: string;
  readonly onPage: (to: Pick<View, "page" | "from">) => void;
}

export function Pager({ root, args, page, from, total, remark, onPage }: PagerProps): ReactNode {
  const { connected } = useSession();
  const info = page?.pageInfo;
  const isBetween = info?.hasPreviousPage && info.hasNextPage;
  const position = usePosition(root, args, (isBetween && info.startCursor) || undefined, from);
  const start = page && startOf(page, position, total);
  const go = (to: string, step?: number) => (): void =>
    onPage({ page: to, from: start && step ? Math.max(1, start + step) : undefined });

  // A page whose rows have all been deleted has no cursors to go on from.
  const previous = info?.hasPreviousPage
    ? go(info.startCursor ? `before:${info.startCursor}` : "last", -PAGE_SIZE)
    : undefined;
  const next = info?.hasNextPage
    ? go(info.endCursor ? `after:${info.endCursor}` : "", page!.nodes.length)
    : undefined;
  useShortcuts({ "[": previous, "]": next });

  return (
    <footer className="pager">
      <output aria-label="Row count">{page && positionText(page, start, total) + remark}</output>
      <span className={connected ? "connection live" : "connection"}>
        {connected ? "Live" : "Not live: reconnecting"}
      </span>
      <IconButton icon="first" label="First page" aria-disabled={!previous} onClick={previous && go("")} />
      <IconButton icon="previous" label="Previous page" aria-disabled={!previous} onClick={previous} />
      <IconButton icon="next" label="Next page" aria-disabled={!next} onClick={next} />
      <IconButton icon="last" label="Last page" aria-disabled={!next} onClick={next && go("last")} />
    </footer>
  );
}

/** The number of a page's first row. At either end it is known without looking for its `position`. */
function startOf(
  { nodes, pageInfo }: Page,
  position: number | undefined,
  total: number | undefined,
): number | undefined {
  if (!pageInfo.hasPreviousPage) return 1;
  return pageInfo.hasNextPage || total === undefined ? position : total - nodes.length + 1;
}

function positionText(
  { nodes, pageInfo }: Page,
  start: number | undefined,
  total: number | undefined,
): string {
  if (!pageInfo.hasPreviousPage && !pageInfo.hasNextPage) return counted(nodes.length, "row");
  const ends = start && nodes.length > 0 ? [start, start + nodes.length - 1] : [nodes.length];
  const range = ends.map((number) => number.toLocaleString("en")).join("–");
  return total === undefined ? `${range} of the rows` : `${range} of ${counted(total, "row")}`;
}
