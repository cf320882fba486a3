import type { Direction } from "../../schema/model.ts";

export const DIRECTIONS: Record<Direction, { ascending: boolean; nullsFirst: boolean; reverse: Direction }> =
  {
    ASC: { ascending: true, nullsFirst: false, reverse: "DESC" },
    DESC: { ascending: false, nullsFirst: true, reverse: "ASC" },
    ASC_NULLS_FIRST: { ascending: true, nullsFirst: true, reverse: "DESC_NULLS_LAST" },
    DESC_NULLS_LAST: { ascending: false, nullsFirst: false, reverse: "ASC_NULLS_FIRST" },
  };

export function reversed(direction: Direction): Direction {
  return DIRECTIONS[direction].reverse;
}
