import { command, Failure } from "../command.ts";

export const token = command({
  summary: "not built yet",
  takes: "",
  example: "token",
  flags: {},
  run: () => Promise.reject(new Failure("The token command is not built yet.")),
});
