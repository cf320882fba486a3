/** "How to train your dragon" gives "how-to-train-your-dragon-4fzyo8". The end keeps equal titles apart. */
export function slugOf(title: string, chance: number): string {
  const words = title.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [...words.slice(0, 10), Math.floor(chance * 36 ** 6).toString(36)].join("-");
}
