import { describeModel } from "../../api/describe-model.ts";
import { DEFAULT_LIFE_SECONDS, signUrl, type StoredFile } from "../../base/file-signature.ts";
import { giving } from "../../plan/bindings.ts";
import type { OperationExecution } from "../context/execution.ts";
import type { Hole, RowHole } from "../../plan/hole.ts";
import { forbidden } from "../../plan/visible-rows.ts";
import {
  encodeResult,
  FieldError,
  formatError,
  type EncodedResult,
  type Log,
  type Path,
} from "../../base/result.ts";
import { askHook } from "./ask-hook.ts";
import { complete } from "./complete.ts";
import { introspect } from "./introspect.ts";
import { marked, markingOf, parseWithHoles } from "./mark.ts";
import { statementsIn } from "./statements.ts";
import { sliceBytes } from "./slice-bytes.ts";
import { takeTurns } from "./take-turns.ts";

type Holder = Record<string | number, unknown>;

interface Gap {
  readonly hole: Hole;
  readonly payload: unknown;
  readonly holder: Holder;
  /** From the top of the result, so it starts with `data`. */
  readonly path: Path;
}

export interface Filled {
  readonly data: Record<string, unknown> | null;
  readonly errors: readonly FieldError[];
}

/** Whether filling these may run statements, which must then see the same snapshot. */
export function needsSession(holes: readonly Hole[]): boolean {
  return holes.some(({ kind }) => kind === "row" || kind === "resolver" || kind === "afterRead");
}

/**
 * Completes the text of a result, `{"data":…}`, level by level. A failure makes its place null, or the nearest
 * place above it that may be.
 */
export async function fillHoles(
  execution: OperationExecution,
  holes: readonly Hole[],
  body: string | Uint8Array,
): Promise<Filled> {
  return fillResult(execution, holes, parseWithHoles(body) as Holder);
}

/** The same for a result that is parsed. `deleted` has the texts of rows that are no longer there, by their keys. */
export async function fillResult(
  execution: OperationExecution,
  holes: readonly Hole[],
  result: Holder,
  deleted?: ReadonlyMap<RowHole, ReadonlyMap<string, string>>,
): Promise<Filled> {
  const errors: FieldError[] = [];
  let gaps: Gap[] = [];
  const turn = takeTurns(execution.bindings.budget);

  function scan(holder: Holder, path: Path): void {
    const value = holder[path.at(-1)!];
    if (typeof value !== "object" || value === null) return;
    const marking = markingOf(value);
    if (marking) {
      gaps.push({
        hole: typeof marking[0] === "number" ? holes[marking[0]]! : marking[0],
        payload: marking[1],
        holder,
        path,
      });
      return;
    }
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (typeof (value as Holder)[key] === "object") scan(value as Holder, [...path, key]);
    }
  }

  function place({ holder, path }: Gap, value: unknown): void {
    holder[path.at(-1)!] = value;
    scan(holder, path);
  }

  function holderAt(path: Path): Holder | null {
    return path
      .slice(0, -1)
      .reduce<Holder | null>((holder, key) => holder && (holder[key] as Holder | null), result);
  }

  function fail({ hole, path }: Gap, error: unknown): void {
    if (!holderAt(path)) return;
    errors.push(new FieldError(error, hole.nodes, path.slice(1)));
    const nullable = path.slice(0, path.length - hole.bubble);
    holderAt(nullable)![nullable.at(-1)!] = null;
  }

  async function fillRows(hole: RowHole, batch: readonly Gap[]): Promise<void> {
    const { session, runtime, bindings } = execution;
    const statement = statementsIn(runtime.store.dialect).rows(hole);
    const found = new Map(
      (await session!.rows(statement, giving(bindings, [batch.map(({ payload }) => payload)]))) as [
        number,
        string,
      ][],
    );
    for (const [index, gap] of batch.entries()) {
      const pause = turn();
      if (pause) await pause;
      const text = found.get(index) ?? deleted?.get(hole)?.get(JSON.stringify(gap.payload));
      bindings.budget?.spend(text?.length ?? 0);
      if (text === undefined && hole.bubble > 0)
        fail(gap, forbidden("READ", `this ${hole.type.name}, or it is not there`));
      else place(gap, text === undefined ? null : parseWithHoles(text));
    }
  }

  scan(result, ["data"]);
  while (gaps.length > 0) {
    const level = gaps;
    const batches = new Map<RowHole, Gap[]>();
    gaps = [];
    for (const gap of level) {
      if (errors.length > 0 && !holderAt(gap.path)) continue;
      if (gap.hole.kind === "row") {
        if (!batches.get(gap.hole)?.push(gap)) batches.set(gap.hole, [gap]);
        continue;
      }
      const pause = turn();
      if (pause) await pause;
      execution.bindings.budget?.foresee(0);
      await answer(execution, gap.hole, gap.payload).then(
        (value) => place(gap, value),
        (error: unknown) => fail(gap, error),
      );
    }
    for (const [hole, batch] of batches) await fillRows(hole, batch);
  }
  return { data: result.data as Filled["data"], errors };
}

async function answer(
  execution: OperationExecution,
  hole: Exclude<Hole, RowHole>,
  payload: unknown,
): Promise<unknown> {
  const { runtime, caller, bindings, scope } = execution;
  switch (hole.kind) {
    case "failure":
      throw hole.error;
    case "bytes":
      return sliceBytes((payload as unknown[])[0], hole.args(bindings), hole.asList);
    case "signedUrl": {
      const [url, file] = payload as [string, StoredFile];
      const seconds = (hole.args(bindings).expiresIn ?? DEFAULT_LIFE_SECONDS) as number;
      return signUrl(runtime.options, url, file, seconds, runtime.clock.now());
    }
    case "introspection":
      return introspect(execution, hole.nodes);
    case "model":
      return describeModel(runtime.apiFor(caller));
    case "federation": {
      const { federatedValue } = await import("../../api/federation.ts");
      const args = hole.args(bindings) as Holder;
      const value = federatedValue(hole.field, args, runtime.api, () => runtime.apiFor(caller));
      return complete(value, hole.completion, hole.field);
    }
    case "resolver": {
      const value = await (execution.actionValues?.get(hole) ?? askHook(execution, hole, payload));
      return complete(value, hole.completion, `${hole.owner}.${hole.field}`);
    }
    case "afterRead": {
      const [present, selected, past] = payload as [Holder, Holder, Holder?];
      const row = past ? { ...present, ...past } : present;
      const [changed] = (await runtime.hooks!.run(hole.type.name, "afterRead", row, scope)) as [Holder];
      for (const [key, [field, completion]] of hole.fields) {
        const marking = markingOf(selected[key]);
        if (!marking) selected[key] = complete(changed[field], completion, `${hole.type.name}.afterRead`);
        // Bytes that are yet to be sliced must be the hook's too. The only other mark here is a refusal.
        else if (Array.isArray(marking[1])) selected[key] = marked(marking[0], [changed[field]]);
      }
      return selected;
    }
  }
}

export function encodeFilled({ data, errors }: Filled, log: Log): EncodedResult {
  return encodeResult(
    errors.length > 0 ? { errors: errors.map((error) => formatError(error, log)), data } : { data },
  );
}
