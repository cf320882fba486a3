// The script of the worker that holds a database for `openSharedEngine`.
import { EngineError } from "./base/engine-error.ts";
import { openLoaded } from "./library/open-loaded.ts";
import { hostTabs } from "./library/tabs/host-tabs.ts";
import type { HostOrder, HostReport } from "./library/tabs/protocol.ts";

const report = (message: HostReport): void => postMessage(message);
let hosting: Promise<() => Promise<void>>;

onmessage = async ({ data: order }: MessageEvent<HostOrder>) => {
  try {
    if (order === "close") {
      const close = await hosting;
      await close();
      report("closed");
    } else {
      const opening = openLoaded({ ...order.open, sandbox: true });
      await (hosting = opening.then(({ runtime }) => hostTabs(runtime, order.open)));
    }
  } catch (error) {
    report({
      code: error instanceof EngineError ? error.code : "BAD_USER_INPUT",
      message: (error as Error).message,
    });
  }
};
