import type { Chance } from "./chance.ts";

type Make = (chance: Chance) => string;

/** How far an open repeat such as `+` goes past its least count. */
const SPARE_REPEATS = 8;
const ATOM = /\[(?:\\.|[^\]\\])*\]|\\(?:[pP]\{[^}]*\}|u\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)|./suy;
const GROUP = /\((\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?/y;
const REPEAT = /(?:([*+?])|\{(\d+)(,?)(\d*)\})\??/y;
const ALPHANUMERIC = /[A-Za-z0-9]/;

/**
 * Makes text for a regular expression. Lookarounds and back-references are not followed, so the caller tests
 * the result and tries again.
 */
export function patternText(pattern: string): Make {
  let at = 0;

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = at;
    const match = token.exec(pattern);
    if (match) at = token.lastIndex;
    return match;
  }

  function alternatives(): Make {
    const branches: Make[][] = [[]];
    while (at < pattern.length && pattern[at] !== ")") {
      if (take(/\|/y)) branches.push([]);
      else branches.at(-1)!.push(repeated(atom()));
    }
    return (chance) =>
      chance
        .pick(branches)
        .map((make) => make(chance))
        .join("");
  }

  function atom(): Make {
    const group = take(GROUP);
    if (group) {
      const inner = alternatives();
      at++;
      return /[=!]$/.test(group[1] ?? "") ? () => "" : inner;
    }
    const choices = charactersFor(take(ATOM)![0]);
    return (chance) => chance.pick(choices);
  }

  function repeated(make: Make): Make {
    const [found, sign, from, comma, to] = take(REPEAT) ?? [];
    if (!found) return make;
    const least = sign ? Number(sign === "+") : Number(from);
    const limit = sign === "?" ? 1 : sign || (comma && !to) ? Infinity : Number(to || from);
    const most = Math.min(limit, least + SPARE_REPEATS);
    return (chance) => Array.from({ length: chance.between(least, most) }, () => make(chance)).join("");
  }

  return alternatives();
}

/** The engine's own matcher says which characters an atom stands for. Wide classes keep to letters and digits. */
function charactersFor(atom: string): string[] {
  if (/^(?:[$^]|\\[bBk1-9])$/.test(atom)) return [""];
  if (!/^[.[\\]/.test(atom)) return [atom];
  const matcher = new RegExp(`^${atom}$`, /\\[pPu]\{|[^\0-\uffff]/u.test(atom) ? "u" : "");
  const among = (from: number, to: number): string[] =>
    Array.from({ length: to - from }, (_, index) => String.fromCharCode(from + index)).filter((each) =>
      matcher.test(each),
    );
  const ascii = among(0x20, 0x7f);
  if (ascii.length > 70) return ascii.filter((each) => ALPHANUMERIC.test(each));
  const all = ascii.length > 0 ? ascii : among(1, 0xd800);
  return all.length > 0 ? all : [""];
}
