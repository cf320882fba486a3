/**
 * The entry of a `fetch`'s options by which the host program says who the caller is, in place of a token. No request
 * can carry a symbol. It is a registered one, since `sdlite/port` is bundled apart.
 */
export const CALLER = Symbol.for("sdlite.caller");
