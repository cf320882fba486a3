/** The part of the generated client that keeps a login of `@accounts`, and refreshes it. */
export const CLIENT_LOGIN_SOURCE = `
/** Such as \`localStorage\` or \`sessionStorage\`. */
export interface LoginStorage {
  getItem(key: string): string | null | Promise<string | null>;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

interface Tokens {
  /** It stays the same through the login's refreshes. */
  readonly id: string;
  readonly token: string;
  readonly refreshToken: string;
  readonly expiresAt: string;
}

type Fields = Record<string, unknown>;

/** Added to each selection of a login, under aliases that are taken out of its result again. */
const TOKEN_FIELDS = { "_token: token": true, "_refreshToken: refreshToken": true, "_expiresAt: expiresAt": true };
/** One tab's write to localStorage takes a moment to reach the others. */
const HOLD_LOCK_MS = 250;

/** For each storage, the end of the last refresh. */
const turns = new WeakMap<LoginStorage, Promise<unknown>>();

class LoginKeeper {
  readonly #inCookie: boolean;
  readonly #storage: LoginStorage;
  readonly #isShared: boolean;
  readonly #key: string;
  readonly #mutate: (selection: object) => Promise<Result>;

  constructor(place: "memory" | "cookie" | LoginStorage, url: string, mutate: (selection: object) => Promise<Result>) {
    const items = new Map<string, string>();
    this.#inCookie = place === "cookie";
    this.#isShared = typeof place === "object";
    this.#storage =
      typeof place === "object"
        ? place
        : {
            getItem: (key) => items.get(key) ?? null,
            setItem: (key, value) => items.set(key, value),
            removeItem: (key) => items.delete(key),
          };
    this.#key = \`sdlite-login \${url}\`;
    this.#mutate = mutate;
  }

  async read(): Promise<Tokens | undefined> {
    const text = await this.#storage.getItem(this.#key);
    return text ? (JSON.parse(text) as Tokens) : undefined;
  }

  /** A mutation in which each field that logs in asks for what this needs. */
  prepare(selection: object): object {
    const fields = Object.entries(selection as Record<string, { $?: object } | undefined>);
    return Object.fromEntries(
      fields.map(([key, inner]) => {
        if (!inner || ACCOUNT_FIELDS[fieldOf(key)] !== "logIn") return [key, inner];
        return [key, { ...inner, ...TOKEN_FIELDS, ...(this.#inCookie && { $: { cookie: true, ...inner.$ } }) }];
      }),
    );
  }

  /** Keeps the login that a prepared mutation has started, or forgets the one that it has ended. */
  async follow(selection: object, { data }: Result): Promise<void> {
    for (const key of Object.keys(selection)) {
      const [does, value] = [ACCOUNT_FIELDS[fieldOf(key)], (data as Fields | null | undefined)?.[key.split(": ")[0]!]];
      if (value === undefined || value === null) continue;
      if (does === "logOut") await this.#storage.removeItem(this.#key);
      if (does === "logIn") await this.#keep(value as Fields);
    }
  }

  /**
   * The tokens that follow these, or undefined once their login has ended or given way to another. A refresh token
   * that is used twice ends its login, so all who share the storage take turns, and the first refreshes for the rest.
   */
  renew(stale: Tokens): Promise<Tokens | undefined> {
    const turn = (turns.get(this.#storage) ?? Promise.resolve()).then(() =>
      this.#locked(async () => {
        if ((await this.read())?.token === stale.token) await this.#refresh(stale);
        const tokens = await this.read();
        return tokens?.id === stale.id ? tokens : undefined;
      }),
    );
    turns.set(this.#storage, turn.catch(() => {}));
    return turn;
  }

  async #refresh({ id, token, refreshToken }: Tokens): Promise<void> {
    const field = Object.keys(ACCOUNT_FIELDS).find((name) => ACCOUNT_FIELDS[name] === "refresh")!;
    const result = await this.#mutate({ [field]: { $: { refreshToken }, ...TOKEN_FIELDS } });
    // Someone may have logged in or out meanwhile.
    if ((await this.read())?.token !== token) return;
    if (isUnauthenticated(result)) await this.#storage.removeItem(this.#key);
    else await this.#keep((dataOf(result) as Fields)[field] as Fields, id);
  }

  async #keep(login: Fields, id?: string): Promise<void> {
    const { _token: token, _refreshToken: refreshToken, _expiresAt: expiresAt } = login;
    for (const key of Object.keys(TOKEN_FIELDS)) delete login[key.split(": ")[0]!];
    if (typeof token !== "string") return;
    await this.#storage.setItem(this.#key, JSON.stringify({ id: id ?? token.slice(-16), token, refreshToken, expiresAt }));
  }

  /** Takes turns with other tabs, by the Web Locks API. */
  #locked<T>(work: () => Promise<T>): Promise<T> {
    type Locks = { request(name: string, hold: () => Promise<void>): Promise<unknown> };
    const locks = (globalThis as { navigator?: { locks?: Locks } }).navigator?.locks;
    if (!this.#isShared || !locks) return work();
    return new Promise((resolve, reject) => {
      const hold = async (): Promise<void> => {
        const before = (await this.read())?.token;
        await work().then(resolve, reject);
        if ((await this.read())?.token !== before) await new Promise((done) => setTimeout(done, HOLD_LOCK_MS));
      };
      locks.request(this.#key, hold).catch(reject);
    });
  }
}

function isUnauthenticated({ errors }: Result): boolean {
  return errors?.[0]?.extensions?.code === "UNAUTHENTICATED";
}
`;
