import { command } from "../command.ts";
import { firstSignal } from "../serving/first-signal.ts";
import { checkServeFlags, SERVE_FLAGS, withFileSecret } from "../serving/flags.ts";
import { serveAsWorker, startService } from "../serving/start-service.ts";

export const serve = command({
  summary: "serve the API",
  takes: "SCHEMA",
  example: "serve schema.graphql --load rows.json",
  flags: SERVE_FLAGS,
  async run([schema], given) {
    checkServeFlags(given);
    const flags = withFileSecret(given);
    if ((flags.workers ?? 1) > 1 && (await import("node:cluster")).default.isWorker)
      return serveAsWorker(schema!, flags);

    const { backupTo } = flags;
    const backups = backupTo === undefined ? undefined : await import("../serving/backups.ts");
    backups?.prepareBackups(backupTo!);

    // Read before the project is opened, so that an edit made meanwhile is not missed.
    const watching = flags.watch ? await import("../serving/watch-project.ts") : undefined;
    const text = watching?.projectText(schema!, flags);
    const { service, warnings } = await startService(schema!, flags);
    const stopWatching =
      text === undefined ? undefined : watching!.watchProject(schema!, flags, text, service, warnings);

    const stopBackups = backups?.scheduleBackups(schema!, backupTo!, flags);

    const signalled = firstSignal();
    console.log(`SDLite is serving ${service.url}`);
    await signalled;
    await stopWatching?.();
    await Promise.all([stopBackups?.(), service.close()]);
  },
});
