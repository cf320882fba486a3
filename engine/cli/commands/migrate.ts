import { command, Failure } from "../command.ts";

export const migrate = command({
  summary: "not built yet",
  takes: "",
  example: "migrate",
  flags: {},
  run: () => Promise.reject(new Failure("The migrate command is not built yet.")),
});
