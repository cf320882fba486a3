import type { Runtime } from "../../execute/context/runtime.ts";
import { valueOf } from "../../plan/outputs.ts";
import { readPages } from "./export/read-pages.ts";

/** With `randomSeed` every run makes the same ids, so one on a stored database must go on from those that it holds. */
export function continueIds({ model, store, clock }: Runtime): Promise<void> {
  return store.read(async (session) => {
    for (const type of model.types.values()) {
      if (type.key.generated !== "uuid") continue;
      for await (const rows of readPages(session, store.dialect, type, type.key.columns.map(valueOf)))
        for (const [key] of rows) clock.continueAfter(key);
    }
  });
}
