import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";

/**
 * Gives a function that adds a test twice: with hooks in the sandbox, and as the host's own functions. `makeHooks`
 * gives the hooks object, and can use nothing around it. A test gets a client and `{ log, clock }`.
 */
export function inBothRunners(test, schema, makeHooks, common = {}) {
  const runners = { sandbox: () => `export default (${makeHooks})();`, host: makeHooks };
  return (name, use, own = () => ({})) => {
    for (const [runner, hooks] of Object.entries(runners))
      test(`${name} (${runner})`, () =>
        withLog((log) => {
          const clock = { now: Date.UTC(2030, 0, 1) };
          const options = { hooks: hooks(), hookTimeout: 30_000, now: () => clock.now, ...common, ...own() };
          return withEngine(schema, options, (client) => use(client, { log, clock }));
        }));
  };
}
