import { isObject } from "../../base/is-object.ts";
import { resultOf, textOf, type EncodedResult } from "../../base/result.ts";

/** An operation of RFC 6902. */
type Operation =
  | { readonly op: "add" | "replace"; readonly path: string; readonly value: unknown }
  | { readonly op: "remove"; readonly path: string };

/** Shorter differences are sent as they are, even where a whole value would be shorter still. */
const MAX_SCATTERED = 8;

/** A number in a JSON field that parsing might round. Its result is sent as the database wrote it. */
const LONG_NUMBER = /[:,[]-?(\d{16}|[\d.]{20})/;

/** The subscribers who share a result mostly had the same one before it, so they share the work too. */
const latest = new WeakMap<
  EncodedResult,
  { readonly from: WeakRef<EncodedResult>; readonly patch: EncodedResult }
>();

/** Gives the function through which one subscriber's results pass: each becomes `{ patch }`, from the one before. */
export function patcher(): (result: EncodedResult) => EncodedResult {
  let previous: EncodedResult | undefined;
  return (result) => {
    const from = previous;
    previous = result;
    if (!from || from.errors || result.errors || LONG_NUMBER.test(textOf(result.body))) return result;
    const known = latest.get(result);
    if (known?.from.deref() === from) return known.patch;
    const patch = { body: JSON.stringify({ patch: differences(resultOf(from), resultOf(result), "") }) };
    latest.set(result, { from: new WeakRef(from), patch });
    return patch;
  };
}

/** The operations that turn one JSON value into another. */
export function differences(from: unknown, to: unknown, path: string): Operation[] {
  if (from === to) return [];
  const whole: Operation[] = [{ op: "replace", path, value: to }];
  let parts = whole;
  if (Array.isArray(from) && Array.isArray(to)) parts = ofLists(from, to, path);
  // An object with other keys is replaced, which also keeps their order.
  else if (
    isObject(from) &&
    isObject(to) &&
    JSON.stringify(Object.keys(from)) === JSON.stringify(Object.keys(to))
  )
    parts = Object.keys(to).flatMap((key) => differences(from[key], to[key], `${path}/${escaped(key)}`));
  return parts.length > MAX_SCATTERED && JSON.stringify(parts).length > JSON.stringify(whole).length
    ? whole
    : parts;
}

/** Walks both lists. An item that the rest of the other list lacks has come or gone, or has changed if both do. */
function ofLists(from: readonly unknown[], to: readonly unknown[], path: string): Operation[] {
  const [old, fresh] = [new Remaining(from), new Remaining(to)];
  const operations: Operation[] = [];
  while (old.text !== undefined || fresh.text !== undefined) {
    const at = `${path}/${fresh.index}`;
    const [stays, wasThere] = [fresh.has(old.text), old.has(fresh.text)];
    if (old.text === fresh.text) {
      old.take();
      fresh.take();
    } else if (old.text !== undefined && fresh.text !== undefined && !stays && !wasThere) {
      for (const operation of differences(old.take(), fresh.take(), at)) operations.push(operation);
    } else if (old.text === undefined || (stays && (!wasThere || old.next !== fresh.text))) {
      operations.push({ op: "add", path: at, value: fresh.take() });
    } else {
      old.take();
      operations.push({ op: "remove", path: at });
    }
  }
  return operations;
}

/** The items of a list from some index on, known by their text. */
class Remaining {
  index = 0;
  readonly #items: readonly unknown[];
  readonly #texts: readonly string[];
  readonly #lastIndexes: ReadonlyMap<string | undefined, number>;

  constructor(items: readonly unknown[]) {
    this.#items = items;
    this.#texts = items.map((item) => JSON.stringify(item));
    this.#lastIndexes = new Map(this.#texts.map((text, index) => [text, index]));
  }

  get text(): string | undefined {
    return this.#texts[this.index];
  }

  get next(): string | undefined {
    return this.#texts[this.index + 1];
  }

  has(text: string | undefined): boolean {
    return (this.#lastIndexes.get(text) ?? -1) >= this.index;
  }

  take(): unknown {
    return this.#items[this.index++];
  }
}

function escaped(key: string): string {
  return key.replaceAll("~", "~0").replaceAll("/", "~1");
}
