import type { RowType } from "../api/model.ts";
import type { Session } from "../api/session.ts";
import { tableHref } from "../table/view.ts";
import type { Place } from "./kept-forms.ts";

/** The start of the ids of a type's forms. What one caller typed is not shown to the next. */
export function tableId({ status }: Session, type: RowType): string {
  const { sub, roles } = status.caller ?? {};
  return `${JSON.stringify([sub, roles])}\n${type.name}`;
}

/** The form at an address of a type's table. */
export function placeOf(session: Session, type: RowType, label: string, row: string, copy = ""): Place {
  return { id: `${tableId(session, type)}\n${row}${copy}`, label, href: tableHref(type, { row, copy }) };
}

/** The form that makes a row for a field of another form. */
export function placeWithin(outer: Place, field: string, type: RowType): Place {
  return { ...outer, id: `${outer.id}\n${field} ${type.name}` };
}
