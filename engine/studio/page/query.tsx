import { Explorer } from "./query/explorer.tsx";
import { Shell } from "./shell/shell.tsx";
import { start } from "./shell/start.tsx";

start(
  <Shell section="query">
    <Explorer />
  </Shell>,
);
