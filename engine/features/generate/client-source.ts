/** The part of the generated client that sends operations. It is the same for every schema, and imports no package. */
export const CLIENT_SOURCE = `export interface Result {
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
  /** Where a login of \`@accounts\` is kept: in memory by default. A client that serves several people needs \`false\`. */
  readonly login?: "memory" | "cookie" | LoginStorage | false;
}

export function createClient({
  url = "http://127.0.0.1:4000/graphql",
  headers,
  fetch: send = fetch,
  login = "memory",
}: ClientOptions = {}): Client {
  const ownHeaders = async () => (typeof headers === "function" ? headers() : headers) ?? {};
  const refresh = async (selection: object) => resultIn(await post("mutation", selection, await ownHeaders()));
  const keeper = login && Object.keys(ACCOUNT_FIELDS).length > 0 ? new LoginKeeper(login, url, refresh) : undefined;

  function post(kind: keyof typeof ROOTS, selection: object, own: object, tokens?: Tokens): Promise<Response> {
    const isStream = kind === "subscription";
    return send(url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        accept: isStream ? "text/event-stream" : "application/json",
        ...(tokens && { authorization: \`Bearer \${tokens.token}\` }),
        ...own,
      },
      body: JSON.stringify({ ...operationOf(kind, selection), ...(isStream && { extensions: { patch: true } }) }),
      ...(login === "cookie" && { credentials: "include" }),
    });
  }

  /** A 401 says that nothing was run, so the request is safe to repeat with the next token. */
  async function request(kind: keyof typeof ROOTS, selection: object): Promise<[Response, Tokens | undefined]> {
    const own = await ownHeaders();
    const tokens = Object.keys(own).some((name) => /^authorization$/i.test(name)) ? undefined : await keeper?.read();
    const response = await post(kind, selection, own, tokens);
    if (response.status !== 401 || !tokens) return [response, tokens];
    const next = await keeper!.renew(tokens);
    const needsNoLogin = kind === "mutation" && Object.keys(selection).every((key) => ACCOUNT_FIELDS[fieldOf(key)]);
    if (!next && !needsNoLogin) return [response, undefined];
    await response.body?.cancel();
    return [await post(kind, selection, own, next), next];
  }

  async function query(selection: object): Promise<unknown> {
    const [response] = await request("query", selection);
    return dataOf(await resultIn(response));
  }

  async function mutation(selection: object): Promise<unknown> {
    const [response] = await request("mutation", keeper?.prepare(selection) ?? selection);
    const result = await resultIn(response);
    await keeper?.follow(selection, result);
    return dataOf(result);
  }

  /** The server ends a stream when its token expires. It then begins again with the next, unless that fails at once too. */
  async function* subscription(selection: object): AsyncGenerator<unknown> {
    for (let restarted = -Infinity; ; restarted = Date.now()) {
      const [response, tokens] = await request("subscription", selection);
      let refusal: Result | undefined;
      for await (const result of resultsIn(response)) {
        if (tokens && !result.data && isUnauthenticated(result)) refusal = result;
        // The caller may change what it is given, and the next patch needs it as it came.
        else yield structuredClone(dataOf(result));
        if (refusal) break;
      }
      if (!refusal) return;
      if (Date.now() - restarted < 1000 || !(await keeper!.renew(tokens!))) throw new OperationError(refusal);
    }
  }

  async function token(): Promise<string | undefined> {
    const tokens = await keeper?.read();
    const isOld = tokens && Date.parse(tokens.expiresAt) < Date.now() + 60_000;
    return (isOld ? await keeper!.renew(tokens) : tokens)?.token;
  }

  return { query, mutation, subscription, token } as unknown as Client;
}

async function* resultsIn(response: Response): AsyncGenerator<Result> {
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
        yield result;
      }
    }
  } finally {
    await reader.cancel();
  }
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

/** The field that a key of a selection names, after any alias. */
function fieldOf(key: string): string {
  return key.split(": ").pop()!;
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
        FIELDS[type]?.[fieldOf(key)] ?? [],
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
