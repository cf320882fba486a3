import type { Auth } from "../access/caller.ts";
import type { Operation } from "../operation/documents.ts";
import type { Outcome } from "../result.ts";
import type { Site } from "./site.ts";

/**
 * Counts an operation that began at `started`, and with `--log` writes its line. The document, the variables
 * and the errors' messages stay out of the log, since any of them may hold a password.
 */
export function recordOperation(
  { runtime, metrics }: Site,
  operation: Operation | undefined,
  auth: Auth,
  started: number,
  outcome?: Outcome,
): void {
  const milliseconds = performance.now() - started;
  const kind = operation?.kind ?? "invalid";
  metrics.count(kind, milliseconds, outcome?.errors?.[0]?.extensions.code);
  if (!runtime.options.log) return;

  runtime.log(
    JSON.stringify({
      time: new Date().toISOString(),
      kind,
      name: operation?.name ?? null,
      fields:
        operation?.node.selectionSet.selections.flatMap((node) =>
          node.kind === "Field" ? node.name.value : [],
        ) ?? [],
      sub: auth?.sub ?? null,
      ms: Number(milliseconds.toFixed(3)),
      errors: outcome?.errors?.map(({ extensions }) => extensions.code) ?? [],
    }),
  );
}
