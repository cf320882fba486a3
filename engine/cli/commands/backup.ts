import { command, Failure } from "../command.ts";

export const backup = command({
  summary: "not built yet",
  takes: "",
  example: "backup",
  flags: {},
  run: () => Promise.reject(new Failure("The backup command is not built yet.")),
});
