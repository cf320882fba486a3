import { ENGINE_PATHS, type HookRoute } from "../../plan/hooks.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const FORM = /^([A-Z]+) +(\/[^\s?#]*)$/;
const PARAMETER = /^:[a-z_]\w*$/i;

/** What is wrong with a key of `routes`, such as `"POST /hooks/:name"`. */
export function routeFault(key: string): string | undefined {
  const [, method, path] = FORM.exec(key) ?? [];
  if (!METHODS.includes(method!))
    return `A route is a method (${METHODS.join(", ")}), a space and a path with no query, such as "POST /hooks/:name". "${key}" is not.`;
  if (ENGINE_PATHS.test(path!)) return `The path of the route "${key}" is the engine's own. Choose another.`;
  const parts = partsOf(path!);
  const isValid = (part: string, index: number): boolean =>
    part === "*" ? index === parts.length - 1 : PARAMETER.test(part) || !/^:|[*{}]/.test(part);
  if (parts.every(isValid)) return undefined;
  return `In the route "${key}", a parameter is a whole part of the path, such as /:name, and * may only be the last part.`;
}

export function routePattern(key: string): Pick<HookRoute, "method" | "match"> {
  const [, method, path] = FORM.exec(key)!;
  const pattern = partsOf(path!);
  const isOpen = pattern.at(-1) === "*";

  function match(requested: string): Record<string, string> | undefined {
    const parts = partsOf(requested).map(decoded);
    if (isOpen ? parts.length < pattern.length - 1 : parts.length !== pattern.length) return undefined;
    const params: [string, string][] = [];
    for (const [index, wanted] of pattern.entries()) {
      const part = parts[index]!;
      if (wanted === "*") params.push(["*", parts.slice(index).join("/")]);
      else if (wanted.startsWith(":") && part !== "") params.push([wanted.slice(1), part]);
      else if (decoded(wanted) !== part) return undefined;
    }
    return Object.fromEntries(params);
  }
  return { method: method!, match };
}

/** Sorts keys so that, part by part, a fixed text comes before a parameter, and that before `*`. */
export function bySpecificity(a: string, b: string): number {
  const rank = (key: string): string =>
    partsOf(FORM.exec(key)![2]!)
      .map((part) => (part === "*" ? "c" : part.startsWith(":") ? "b" : "a"))
      .join("");
  return rank(a).localeCompare(rank(b));
}

/** A slash at the end makes no difference. */
function partsOf(path: string): string[] {
  return path.replace(/\/$/, "").split("/").slice(1);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
