/** What an option's text must look like, as a flag and in the library. */
export interface Form {
  readonly pattern: RegExp;
  readonly expected: string;
}

export const PREFIX: Form = {
  pattern: /^(?!__)[a-z_]\w*$|^$/i,
  expected: "the start of a GraphQL name, such as Shop or shop_",
};

export const ORIGIN: Form = {
  pattern: /^(\*|null|[a-z][\w+.-]*:\/\/[^/\s*]+\/?)$/i,
  expected: "an origin (such as http://localhost:5173, or * for any)",
};

export const RATE: Form = {
  pattern: /^[1-9]\d*(\/[smh])?$/,
  expected: "a number of requests a second, or a rate such as 600/m or 10000/h",
};

/** SQLite takes an empty name for a database that it deletes on closing, and any URL for a file's path. */
export const DATABASE: Form = {
  pattern: /^postgres(ql)?:\/\/|^(?!\s*$|[a-zA-Z][\w+.-]+:\/\/)/,
  expected: "a file, :memory: or a postgres:// URL",
};
