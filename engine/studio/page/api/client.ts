import { serverUrl } from "./server-url.ts";

export type Row = Readonly<Record<string, unknown>>;

export interface ApiError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly extensions?: {
    readonly code?: string;
    readonly type?: string;
    readonly fields?: readonly string[];
    readonly variablePath?: readonly (string | number)[];
  };
}

export interface Answer<Data> {
  readonly data?: Data | null | undefined;
  readonly errors?: readonly ApiError[] | undefined;
}

/** A request that the server refused, or that did not reach it. */
export class Refusal extends Error {
  readonly errors: readonly ApiError[];

  constructor(errors: readonly ApiError[]) {
    super(errors.map(({ message }) => message).join("\n"));
    this.errors = errors;
  }
}

/** Calls the server as the holder of one token, or with an empty one as an anonymous caller. */
export class Client {
  readonly headers: Record<string, string> = {};
  /** Replaces a token that is about to expire, or that the server has `refused`. Each request waits for it. */
  readonly renew: (refused?: boolean) => Promise<void> | undefined;

  constructor(token: string, renew: Client["renew"] = () => undefined) {
    this.renew = renew;
    this.carry(token);
  }

  carry(token: string): void {
    if (token) this.headers.authorization = `Bearer ${token}`;
  }

  /** Sends a GET, or with a body a POST. It never rejects: every failure is in `errors`. */
  async send<Data>(path: string, body?: object): Promise<Answer<Data>> {
    await this.renew();
    try {
      const response = await fetch(serverUrl(path), {
        headers: { accept: "application/json", "content-type": "application/json", ...this.headers },
        ...(body && { method: "POST", body: JSON.stringify(body) }),
      });
      if (response.status === 401) await this.renew(true);
      return (await response.json()) as Answer<Data>;
    } catch {
      return { errors: [{ message: "The server does not answer. Is it still running?" }] };
    }
  }

  /** Like `send`, but any error is thrown as a `Refusal`. */
  async demand<Data>(path: string, body?: object): Promise<Data> {
    const { data, errors } = await this.send<Data>(path, body);
    if (errors) throw new Refusal(errors);
    return data!;
  }
}
