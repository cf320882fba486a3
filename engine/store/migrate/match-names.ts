import type { NameRecord } from "./record.ts";

/**
 * Finds what each thing was before: the one that its `@rename` names, else the one of its own name. A rename
 * that has been applied is not applied again, so its old name is free for something new.
 */
export function matchNames<Before, After>(
  before: readonly Before[],
  after: readonly After[],
  nameOf: (each: Before | After) => NameRecord | undefined,
): Map<After, Before> {
  const free = new Map(before.filter(nameOf).map((each) => [nameOf(each)!.name, each]));
  const matches = new Map<After, Before>();
  function claim(each: After, name: string | undefined): void {
    if (name === undefined || matches.has(each) || !free.has(name)) return;
    matches.set(each, free.get(name)!);
    free.delete(name);
  }

  const pending = after.filter((each) => {
    const { name = "", oldName } = nameOf(each) ?? {};
    return !free.has(name) || nameOf(free.get(name)!)!.oldName !== oldName;
  });
  for (const each of pending) claim(each, nameOf(each)?.oldName);
  for (const each of after) claim(each, nameOf(each)?.name);
  return matches;
}

/** Matches what is still unmatched by another likeness, such as the name of its table or column. */
export function matchRest<Before, After>(
  matches: Map<After, Before>,
  before: readonly Before[],
  after: readonly After[],
  alike: (before: Before, after: After) => boolean,
): void {
  const taken = new Set(matches.values());
  const free = before.filter((each) => !taken.has(each));
  for (const each of after) {
    const at = matches.has(each) ? -1 : free.findIndex((old) => alike(old, each));
    if (at >= 0) matches.set(each, free.splice(at, 1)[0]!);
  }
}

/** SQLite does not tell names apart by the case of their letters. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
