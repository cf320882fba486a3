import type { Declarations } from "../declarations.ts";
import type { Report } from "../report.ts";

/** Another tool's spellings. Each is recognised by itself, so a file need not say which tool it was for. */
export interface SchemaDialect {
  /** The directives that the tool has and we do not. */
  readonly directives: readonly string[];
  /** The tool's names for built-in scalars. */
  readonly scalars?: Readonly<Record<string, string>>;
  /** Turns the tool's spellings into ours, in place. */
  rewrite(declarations: Declarations, report: Report): void;
}
