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

export const FETCH_ORIGIN: Form = {
  pattern: /^https?:\/\/([\p{L}\d_.-]+|\[[\da-f:.]+\])(:\d{1,5})?\/?$/iu,
  expected: "an origin with no path, such as https://api.example.com",
};

export const VARIABLE_NAME: Form = {
  pattern: /^[a-z_]\w*$/i,
  expected: "the name of an environment variable, without its value",
};

export const SMTP: Form = {
  pattern: /^smtps?:\/\/([^\s/?#]*@)?([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?\/?(\?\S*)?$/i,
  expected:
    "a URL such as smtp://USER:PASSWORD@HOST:587 or smtps://HOST, with any / ? or # in the password percent-encoded",
};

export const SENDER: Form = {
  pattern: /^([^\s@<>,;]+@[^\s@<>,;]+|[^<>\r\n]*<[^\s@<>,;]+@[^\s@<>,;]+>)$/,
  expected: 'an address, such as hello@example.com or "Shop <hello@example.com>"',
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
