import type { RowType } from "../api/model.ts";
import { serverUrl } from "../api/server-url.ts";
import type { Condition } from "../filter/condition.ts";

/** Everything that a table shows, as its address holds it. */
export interface View {
  readonly search: string;
  readonly conditions: readonly Condition[];
  /** Whether one of the conditions is enough. */
  readonly any: boolean;
  /** Field names, with `-` before a descending one. */
  readonly sort: readonly string[];
  readonly deleted: boolean;
  /** `after:CURSOR`, `before:CURSOR`, `last`, or empty for the first page. */
  readonly page: string;
  /** The number of the page's first row, as it was counted while paging. The pager checks it. */
  readonly from: number | undefined;
  /** The field that leads to each row's parent, where the rows are shown as a tree. */
  readonly tree: string;
  /** The open row's key as JSON, `new`, or empty. */
  readonly row: string;
  /** The key, as JSON, of the row that a new one is a copy of. */
  readonly copy: string;
}

export function readView(params: URLSearchParams): View {
  return {
    search: params.get("search") ?? "",
    conditions: params.getAll("where").map((text) => {
      const [, path = "", operator = "", value = ""] = /^([^~]*)~([^~]*)~(.*)$/s.exec(text) ?? [];
      return { path: path.split(".").filter(Boolean), operator, value };
    }),
    any: params.get("match") === "any",
    sort: params.getAll("sort"),
    deleted: params.get("rows") === "deleted",
    page: params.get("page") ?? "",
    from: /^[1-9]\d{0,8}$/.test(params.get("from") ?? "") ? Number(params.get("from")) : undefined,
    tree: params.get("tree") ?? "",
    row: params.get("row") ?? "",
    copy: params.get("copy") ?? "",
  };
}

export function tableHref(type: RowType, view: Partial<View> = {}): string {
  const params = [
    ["search", view.search],
    ...(view.conditions ?? []).map(({ path, operator, value }) => [
      "where",
      `${path.join(".")}~${operator}~${value}`,
    ]),
    ["match", view.any && "any"],
    ...(view.sort ?? []).map((step) => ["sort", step]),
    ["rows", view.deleted && "deleted"],
    ["tree", view.tree],
    ["page", view.page],
    ["from", view.page && view.from?.toString()],
    ["row", view.row],
    ["copy", view.copy],
  ].flatMap(([name, value]) => (value ? `${name}=${encodeURIComponent(value.toWellFormed())}` : []));
  return serverUrl(`#/data/${type.name}${params.length > 0 ? "?" : ""}${params.join("&")}`);
}

/** The table of the rows that pass one condition: that the row at the end of a path has this key. */
export function relatedHref(type: RowType, path: readonly string[], key: unknown): string {
  return tableHref(type, { conditions: [{ path, operator: "is", value: JSON.stringify(key) }] });
}
