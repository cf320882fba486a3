/** What a delete would do to some rows of one type, other than those that it names. */
export interface Effect {
  /** `binned` rows are soft-deleted. `unlinked` ones lose a relation, and `blocking` ones stop the delete. */
  readonly kind: "deleted" | "binned" | "unlinked" | "blocking";
  readonly type: string;
  /** Their field for the relation, if they have one. */
  readonly field?: string | undefined;
  /** Of the rows that the caller may read, and whose link they may read. */
  readonly count: number;
}
