/** Lists, one after another: list i is `items` from `start[i]` to `start[i + 1]`. */
export function packLists(lists: readonly ArrayLike<number>[]): [start: Uint32Array, items: Uint32Array] {
  const start = new Uint32Array(lists.length + 1);
  lists.forEach((list, i) => (start[i + 1] = start[i] + list.length));
  const items = new Uint32Array(start[lists.length]);
  lists.forEach((list, i) => items.set(list, start[i]));
  return [start, items];
}
