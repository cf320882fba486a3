import type { Declarations } from "../declarations.ts";
import type { Report } from "../report.ts";

/** Another tool's spellings. Each is recognised by itself, so a file need not say which tool it was for. */
export interface SchemaDialect {
  /**
   * The directives that are the tool's in any schema, each with the arguments that are honoured. Any other is warned
   * of. One that is `"renamed"` to a directive of ours is checked as that.
   */
  readonly directives: Readonly<Record<string, readonly string[] | "renamed">>;
  /** The tool's names for built-in scalars. */
  readonly scalars?: Readonly<Record<string, string>>;
  /** Turns the tool's spellings into ours, in place. */
  rewrite(declarations: Declarations, report: Report): void;
}
