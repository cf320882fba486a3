// URL and URLSearchParams, as code that runs inside QuickJS. The host parses and prints for them.

/** By this, a URL keeps its `searchParams` in step with its `search`. */
const LINK = `Symbol.for("link to URL")`;

const SEARCH_PARAMS = `return class URLSearchParams {
  #pairs;
  #changed;
  constructor(init = "") {
    if (typeof init !== "object" || init === null) this.#pairs = native(["parseQuery", String(init)]);
    else this.#pairs = [...(init[Symbol.iterator] ? init : Object.entries(init))].map(([name, value]) => [String(name), String(value)]);
  }
  [${LINK}](search, changed) {
    this.#pairs = native(["parseQuery", search]);
    this.#changed = changed;
  }
  #become(pairs) {
    this.#pairs = pairs;
    this.#changed?.(this.toString());
  }
  get size() { return this.#pairs.length }
  get(name) { return this.getAll(name)[0] ?? null }
  getAll(name) { return this.#pairs.filter((pair) => pair[0] === String(name)).map((pair) => pair[1]) }
  has(name, value) { return this.getAll(name).some((each) => value === undefined || each === String(value)) }
  append(name, value) {
    this.#pairs.push([String(name), String(value)]);
    this.#become(this.#pairs);
  }
  delete(name, value) {
    this.#become(this.#pairs.filter((pair) => pair[0] !== String(name) || (value !== undefined && pair[1] !== String(value))));
  }
  set(name, value) {
    const first = this.#pairs.find((pair) => pair[0] === String(name));
    if (!first) return this.append(name, value);
    first[1] = String(value);
    this.#become(this.#pairs.filter((pair) => pair === first || pair[0] !== first[0]));
  }
  sort() { this.#become(this.#pairs.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))) }
  entries() { return this.#pairs.map((pair) => [...pair]).values() }
  keys() { return this.#pairs.map((pair) => pair[0]).values() }
  values() { return this.#pairs.map((pair) => pair[1]).values() }
  forEach(visit, self) { for (const [name, value] of this) visit.call(self, value, name, this) }
  [Symbol.iterator]() { return this.entries() }
  toString() { return native(["printQuery", this.#pairs]) }
  toJSON() { return { $form: this.toString() } }
}`;

const URL_CLASS = `return class URL {
  #parts;
  #params;
  constructor(url, base) { this.#parts = native(["parseUrl", String(url), base === undefined ? null : String(base)]) }
  static parse(url, base) {
    try { return new URL(url, base) } catch { return null }
  }
  static canParse(url, base) { return URL.parse(url, base) !== null }
  static {
    for (const part of ["href", "protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "hash"])
      Object.defineProperty(this.prototype, part, {
        enumerable: true,
        get() { return this.#parts[part] },
        set(value) {
          this.#change(part, value);
          if (this.#params) this.#link();
        },
      });
  }
  #change(part, value) { this.#parts = native(["changeUrl", this.#parts.href, part, String(value)]) }
  #link() {
    (this.#params ??= new URLSearchParams())[${LINK}](this.search, (search) => this.#change("search", search));
  }
  get origin() { return this.#parts.origin }
  get searchParams() {
    if (!this.#params) this.#link();
    return this.#params;
  }
  toString() { return this.href }
  toJSON() { return this.href }
}`;

export const URL_GLOBALS = { URL: URL_CLASS, URLSearchParams: SEARCH_PARAMS };
