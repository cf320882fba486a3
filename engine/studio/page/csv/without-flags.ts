/** The reader and the server also speak to the command line. These put their advice in the dialog's words. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/check --decimal\.$/, "choose the decimal mark."],
  [/Use --decimal point or --decimal comma\.$/, "Choose the decimal mark."],
  [/check --date-order\.$/, "choose the order of dates."],
  [/Use --date-order \w+( or --date-order \w+)*\.$/, "Choose the order of dates."],
  [/Use --first-year, as in --first-year (.*)$/, "Give the first year, such as $1"],
  [/--encoding takes a name/, "Give a name"],
  [/as in --encoding (\S+)$/, "such as $1"],
  [/use --encoding\.$/, "name the file's encoding."],
  [/ with --encoding\.$/, "."],
  [/, or check --type and --separator\..*$/, ", or choose the separator."],
  [/ \(--(max-body|max-values|timeout)\)\..*$/, ". Split the file, and import each part."],
  [/ \(--[a-z-]+\)\./, "."],
];

export function withoutFlags(message: string): string {
  return REWORDINGS.reduce((text, [flag, words]) => text.replace(flag, words), message);
}
