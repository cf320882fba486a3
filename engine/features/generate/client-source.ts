/** The part of the generated client that is the same for every schema. It imports no package. */
export const CLIENT_SOURCE = `import type { $Fields, $Members } from "./types.js";

type TypeName = keyof $Fields;
type Root<Kind extends keyof typeof ROOTS> = (typeof ROOTS)[Kind] & TypeName;

/** What to read of a type: \`true\` for a field, \`$\` for its arguments, and \`"alias: field"\` to rename it. */
export type Selection<Type extends TypeName> = {
  [Field in keyof $Fields[Type]]?: FieldSelection<$Fields[Type][Field]>;
} & {
  [Field in keyof $Fields[Type] & string as \`\${string}: \${Field}\`]?: FieldSelection<$Fields[Type][Field]>;
} & (Type extends keyof $Members ? { $on?: { [Member in $Members[Type]]?: Selection<Member> } } : unknown);

type FieldSelection<Field> = Field extends { of: infer Type extends TypeName }
  ? Selection<Type> & Arguments<Field>
  : Field extends { args: infer Given }
    ? { $: Given } | ({} extends Given ? true : never)
    : true;

type Arguments<Field> = Field extends { args: infer Given }
  ? {} extends Given
    ? { $?: Given }
    : { $: Given }
  : unknown;

/** What a selection reads. The rows of an interface or a union always have their \`__typename\`. */
export type Selected<Type extends TypeName, Chosen> = Type extends keyof $Members
  ? OneOf<$Members[Type], Chosen>
  : Picked<Type, Chosen>;

type OneOf<Member, Chosen> = Member extends TypeName
  ? Picked<
      Member,
      Chosen & { __typename: true } & (Chosen extends { $on: { [Only in Member]: infer More } }
          ? More
          : unknown)
    >
  : never;

type Picked<Type extends TypeName, Chosen> = {
  -readonly [
    Key in keyof Chosen as Key extends "$" | "$on"
      ? never
      : Key extends \`\${infer Alias}: \${string}\`
        ? Alias
        : Key
  ]: Value<
    $Fields[Type][(Key extends \`\${string}: \${infer Field}\` ? Field : Key) & keyof $Fields[Type]],
    Chosen[Key]
  >;
} & {};

type Value<Field, Chosen> = Field extends { value: infer Whole; of: infer Type extends TypeName }
  ? Shaped<Whole, Selected<Type, Chosen>>
  : Field extends { value: infer Leaf }
    ? Leaf
    : never;

type Shaped<Whole, Row> = Whole extends null
  ? null
  : Whole extends (infer Item)[]
    ? Shaped<Item, Row>[]
    : Row;

/** TypeScript lets an inferred type have keys that its constraint lacks. This refuses them, at every depth. */
type Exact<Given, Allowed> = unknown extends Allowed
  ? unknown
  : Given extends Date | string | number | boolean | null | undefined
    ? unknown
    : Given extends readonly unknown[]
      ? { [Index in keyof Given]: Exact<Given[Index], Extract<Allowed, readonly unknown[]>[number]> }
      : {
          [Key in keyof Given]: Key extends keyof Extract<Allowed, object>
            ? Exact<Given[Key], Extract<Allowed, object>[Key]>
            : undefined extends Given[Key]
              ? unknown
              : never;
        };

type Method<Type extends TypeName, Kind> = <const Chosen extends Selection<Type>>(
  selection: Chosen & NoInfer<Exact<Chosen, Selection<Type>>>,
) => Kind extends "stream" ? AsyncIterable<Selected<Type, Chosen>> : Promise<Selected<Type, Chosen>>;

export interface Client {
  query: Method<Root<"query">, "once">;
  mutation: Method<Root<"mutation">, "once">;
  /** Leaving the loop ends the subscription. */
  subscription: Method<Root<"subscription">, "stream">;
}

export interface Result {
  readonly data?: unknown;
  readonly errors?: readonly {
    readonly message: string;
    readonly path?: readonly (string | number)[];
    readonly extensions?: { readonly code?: string };
  }[];
}

/** A result that has errors. \`code\` is that of the first, and \`data\` is what could be read in spite of them. */
export class OperationError extends Error {
  readonly code: string | undefined;
  readonly errors: NonNullable<Result["errors"]>;
  readonly data: unknown;

  constructor({ errors = [], data }: Result) {
    super(errors[0]?.message);
    this.code = errors[0]?.extensions?.code;
    this.errors = errors;
    this.data = data;
  }
}

export interface ClientOptions {
  readonly url?: string;
  /** A function is asked again for each request, which suits a token that changes. */
  readonly headers?:
    Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>);
  /** \`engine.fetch\` reaches an engine in the same process. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export function createClient({
  url = "http://127.0.0.1:4000/graphql",
  headers,
  fetch: send = fetch,
}: ClientOptions = {}): Client {
  async function post(kind: keyof typeof ROOTS, selection: object, accept: string): Promise<Response> {
    const own = typeof headers === "function" ? await headers() : headers;
    const body = JSON.stringify({
      ...operationOf(kind, selection),
      ...(kind === "subscription" && { extensions: { patch: true } }),
    });
    return send(url, {
      method: "POST",
      headers: { "content-type": "application/json", accept, ...own },
      body,
    });
  }

  const once = (kind: "query" | "mutation") => async (selection: object) =>
    dataOf(await resultIn(await post(kind, selection, "application/json")));

  async function* subscription(selection: object): AsyncGenerator<unknown> {
    const response = await post("subscription", selection, "text/event-stream");
    if (!response.headers.get("content-type")?.startsWith("text/event-stream"))
      throw new OperationError(await resultIn(response));
    const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
    let result: Result = {};
    try {
      for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        const lines = (rest + chunk.value).split("\\n");
        rest = lines.pop()!;
        for (const line of lines.filter((each) => /^data: ?\\{/.test(each))) {
          const message = JSON.parse(line.slice(5)) as Result & { patch?: Difference[] };
          for (const difference of message.patch ?? []) result = patched(result, difference);
          if (!message.patch) result = message;
          // The caller may change what it is given, and the next patch needs it as it came.
          yield structuredClone(dataOf(result));
        }
      }
    } finally {
      await reader.cancel();
    }
  }

  return { query: once("query"), mutation: once("mutation"), subscription } as unknown as Client;
}

interface Difference {
  readonly op: "add" | "remove" | "replace";
  readonly path: string;
  readonly value?: unknown;
}

/** Applies one operation of a JSON Patch, in place. The server adds and removes only the items of lists. */
function patched(result: Result, { op, path, value }: Difference): Result {
  const steps = path.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  if (steps.length === 1) return value as Result;
  const last = steps.pop()!;
  let holder = result as Record<string, unknown>;
  for (const step of steps.slice(1)) holder = holder[step] as Record<string, unknown>;
  if (!Array.isArray(holder)) holder[last] = value;
  else holder.splice(Number(last), op === "add" ? 0 : 1, ...(op === "remove" ? [] : [value]));
  return result;
}

async function resultIn(response: Response): Promise<Result> {
  if (response.headers.get("content-type")?.includes("json")) return (await response.json()) as Result;
  return { errors: [{ message: \`The server answered \${response.status}: \${await response.text()}\` }] };
}

function dataOf(result: Result): unknown {
  if (result.errors?.length) throw new OperationError(result);
  return result.data;
}

/** Arguments travel as variables, so no value is ever a part of the text, and the server reuses its plan. */
function operationOf(kind: keyof typeof ROOTS, selection: object): { query: string; variables: object } {
  const variables: Record<string, unknown> = {};
  const declared: string[] = [];
  const given = (object: unknown) => Object.entries(object ?? {}).filter(([, value]) => value !== undefined);

  function select(type: string, chosen: object): string {
    const parts = ABSTRACT.includes(type) ? ["__typename"] : [];
    for (const [key, inner] of given(chosen) as [string, { $?: object }][]) {
      if (key === "$on")
        parts.push(
          ...given(inner).map(([member, more]) => \`... on \${member} \${select(member, more as object)}\`),
        );
      if (key.startsWith("$")) continue;
      const [target = "", types] = Array.from(
        FIELDS[type]?.[key.split(": ").pop()!] ?? [],
      ) as (typeof FIELDS)[string][string];
      const args = given(inner.$).map(([name, value]) => {
        const variable = \`v\${declared.length}\`;
        declared.push(\`$\${variable}: \${types?.[name]}\`);
        variables[variable] = value;
        return \`\${name}: $\${variable}\`;
      });
      const selects = given(inner).some(([name]) => name !== "$");
      parts.push(
        key + (args.length > 0 ? \`(\${args.join(", ")})\` : "") + (selects ? \` \${select(target, inner)}\` : ""),
      );
    }
    return \`{ \${parts.join(" ")} }\`;
  }

  const body = select(ROOTS[kind], selection);
  return { query: \`\${kind}\${declared.length > 0 ? \` (\${declared.join(", ")})\` : ""} \${body}\`, variables };
}
`;
