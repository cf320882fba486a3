/** The name for a row's number that a table is least likely to have given to a column of its own. */
export const ROWID = "_rowid_";
