import { useMemo, useState } from "react";
import type { Call } from "../api/call.ts";
import type { Field } from "../api/model.ts";
import { useRead, type Reading } from "../api/use-read.ts";
import { isRefusal, withoutRefused } from "./without-refused.ts";

/**
 * Reads fields of rows. A required field that the rules withhold on one row makes the whole result null, so such
 * a field is dropped and the rest is read again. Any other is left out of just the rows that withhold it.
 * `depth` is the place of a field's name in an error's path.
 */
export function usePermittedRead<Value>(
  wanted: readonly Field[],
  callOf: (fields: readonly Field[]) => Call | undefined,
  { mode, depth }: { mode: "live" | "once"; depth: number },
): Reading<Value> & { readonly fields: readonly Field[]; readonly withheld: readonly string[] } {
  const [withheld, setWithheld] = useState<readonly string[]>([]);
  const fields = wanted.filter(({ name }) => !withheld.includes(name));
  const reading = useRead<Value>(callOf(fields), mode);

  const refused = fields.filter(({ name }) =>
    reading.errors?.some((error) => isRefusal(error) && error.path![depth] === name),
  );
  if (!reading.value && refused.length > 0) setWithheld([...withheld, ...refused.map(({ name }) => name)]);

  const value = useMemo(() => withoutRefused(reading.value, reading.errors), [reading.value, reading.errors]);
  const errors = value ? reading.errors?.filter((error) => !isRefusal(error)) : reading.errors;
  return { value, errors, loading: reading.loading, fields, withheld };
}
