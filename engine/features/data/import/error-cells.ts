import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/** Starts the text of a cell that has no value. A noncharacter, so no workbook's own text holds it. */
export const NO_VALUE = "\uFDD0";

const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
const ERROR_CELL =
  /(<(?:\w+:)?c\s[^>]*?\bt=)["']e["']([^>]*(?<!\/)>(?:(?!<\/(?:\w+:)?c>)[^])*?<(?:\w+:)?v>)/g;
/** A program that writes workbooks may leave its formulas for a spreadsheet to calculate. */
const BARE_FORMULA =
  /<c (r="\w+")(?![^>]*\bt="str")[^>]*><f\b(?:[^>]*\/>|[^>]*>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;

/**
 * The reader of workbooks gives a cell such as `#N/A` as an empty one. This is the same workbook with each such cell as
 * text that starts with `NO_VALUE`.
 */
export function withErrorsAsText(workbook: Uint8Array): Uint8Array {
  const parts = unzipSync(workbook, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  let isChanged = false;
  for (const name of Object.keys(parts).filter((each) => SHEET.test(each))) {
    const sheet = strFromU8(parts[name]!);
    const marked = sheet
      .replace(ERROR_CELL, `$1"str"$2${NO_VALUE}`)
      .replace(BARE_FORMULA, `<c $1 t="str"><v>${NO_VALUE}a formula with no saved result</v></c>`);
    if (marked === sheet) continue;
    parts[name] = strToU8(marked);
    isChanged = true;
  }
  return isChanged ? zipSync(parts, { level: 0 }) : workbook;
}
