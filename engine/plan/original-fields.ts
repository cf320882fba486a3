import type { EmbeddedType, Field, Model, StoredType, ValueField } from "../../schema/model.ts";
import { memoize } from "../base/memoize.ts";

/** For each field of a revision's `data`, the row's own field, whose rules hold for its past values too. */
export const originalFields = memoize((model: Model) => {
  const originals = new Map<StoredType | Field, Field>();
  for (const { history, fields } of model.types.values()) {
    const data = (history?.type.fields.get("data") as ValueField | undefined)?.type as
      EmbeddedType | undefined;
    for (const past of data?.fields.values() ?? []) originals.set(past, fields.get(past.name)!);
  }
  return originals;
});
