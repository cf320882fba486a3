import type { Call } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { rowSelection } from "../rows/selection.ts";
import { usePermittedRead } from "../rows/use-permitted-read.ts";

export interface PageInfo {
  readonly hasPreviousPage: boolean;
  readonly hasNextPage: boolean;
  readonly startCursor: string | null;
  readonly endCursor: string | null;
}

export interface Page {
  readonly nodes: readonly Row[];
  readonly pageInfo: PageInfo;
}

const PAGE_INFO = ["hasPreviousPage", "hasNextPage", "startCursor", "endCursor"];

export function pageCall(type: RowType, fields: readonly Field[], args: Row | undefined): Call | undefined {
  const root = type.operations.page;
  const selection = [
    ["nodes", rowSelection(type, fields)],
    ["pageInfo", PAGE_INFO],
  ] as const;
  return root && args && { root, args, selection };
}

/** A live page of a type's rows. */
export function usePage(
  type: RowType,
  fields: readonly Field[],
  args: Row | undefined,
): ReturnType<typeof usePermittedRead<Page>> {
  return usePermittedRead<Page>(fields, (permitted) => pageCall(type, permitted, args), {
    mode: "live",
    depth: 3,
  });
}
