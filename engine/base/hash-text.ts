/** FNV-1a, in 32 bits. It is quick, and collisions are easy to find. Seeded data depends on its results. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}
