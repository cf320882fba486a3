import type { StoredType } from "../../schema/model.ts";
import type { Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import type { Slot } from "./slot.ts";

/** Plans the selection of one row. Pages, groups and hooks' results hold rows, so they are handed this. */
export type SelectRow = (planning: Planning, type: StoredType, slot: Slot) => Output;
