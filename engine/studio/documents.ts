import type { HttpResponse } from "../server/exchange.ts";

// The studio is two HTML documents, so that GraphiQL's weight and its need for inline styles stay out of the
// one that shows rows. Their addresses are relative, so they work under any path of a reverse proxy.

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

/** The schema and the rows. */
export function browsingDocument(): HttpResponse {
  return document("studio/", "browse", [
    "style-src 'self'",
    // Previews are fetched with the caller's token, and then shown from memory.
    "img-src 'self' blob: data:",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ]);
}

/** GraphiQL. Its editor writes style elements, and its style sheet holds fonts and images. */
export function queryDocument(): HttpResponse {
  return document("", "query", [
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src data:",
    "worker-src 'self'",
  ]);
}

function document(folder: string, entry: string, policy: readonly string[]): HttpResponse {
  return {
    status: 200,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": [...POLICY, ...policy].join("; "),
      "x-content-type-options": "nosniff",
      "referrer-policy": "no-referrer",
      "cache-control": "no-cache",
    },
    body: `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>SDLite studio</title>
    <link rel="icon" href="${folder}icon.svg" />
    <link rel="stylesheet" href="${folder}${entry}.css" />
    <script type="module" src="${folder}${entry}.js"></script>
  </head>
  <body>
    <div id="studio"></div>
    <noscript>The studio needs JavaScript. The API is at /graphql.</noscript>
  </body>
</html>
`,
  };
}
