/** A second signal is left to the system, which ends the process at once. */
export function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    function signalled(): void {
      resolve();
      // npm passes on the Ctrl-C that the terminal has sent already, so one that follows at once is the same.
      setTimeout(() => process.off("SIGINT", signalled).off("SIGTERM", signalled), 500).unref();
    }
    // A terminal that closes may send SIGHUP more than once, so that one is never a second signal.
    process.on("SIGINT", signalled).on("SIGTERM", signalled).on("SIGHUP", signalled);
  });
}
