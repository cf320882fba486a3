import { Failure } from "./command.ts";
import { readText } from "./read-file.ts";

/** The password in a file. Whatever its owner would not know to type, such as a second line, is refused. */
export function readPassword(path: string): string {
  const [password = "", ...others] = readText(path)
    .split(/[\r\n]/)
    .filter((line) => line.trim() !== "");
  if (others.length > 0) throw new Failure(`${path} has several lines. Leave only the password in it.`);
  if (password !== password.trim())
    throw new Failure(`The password in ${path} starts or ends with a space. Remove that.`);
  return password;
}
