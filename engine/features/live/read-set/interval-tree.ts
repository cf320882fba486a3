import type { Point } from "./points.ts";

/** Both ends are included. An absent one is open. */
export interface Interval {
  readonly low: Point | undefined;
  readonly high: Point | undefined;
}

export interface IntervalNode<Item> extends Interval {
  readonly item: Item;
  /** Orders the intervals that start at one point. */
  readonly serial: number;
  readonly priority: number;
  /** The highest end in this subtree. */
  reach: Point | undefined;
  left?: IntervalNode<Item> | undefined;
  right?: IntervalNode<Item> | undefined;
}

type Tree<Item> = IntervalNode<Item> | undefined;

/** Finds the intervals around a point in logarithmic time. It is a treap, ordered by their low ends. */
export class IntervalTree<Item> {
  size = 0;
  #root: Tree<Item>;
  #serial = 0;

  /** Gives what `remove` takes. */
  add({ low, high }: Interval, item: Item): IntervalNode<Item> {
    const node = { low, high, item, serial: this.#serial++, priority: Math.random(), reach: high };
    const [before, after] = split(this.#root, node);
    this.#root = merge(merge(before, node), after);
    this.size++;
    return node;
  }

  remove(node: IntervalNode<Item>): void {
    this.#root = without(this.#root!, node);
    this.size--;
  }

  /** Visits the items whose intervals hold the point, or with no point, all of them. */
  visit(point: Point | undefined, visitor: (item: Item) => void, tree = this.#root): void {
    if (!tree || isBelow(tree.reach, point)) return;
    if (tree.left) this.visit(point, visitor, tree.left);
    if (isBelow(point, tree.low)) return;
    if (!isBelow(tree.high, point)) visitor(tree.item);
    if (tree.right) this.visit(point, visitor, tree.right);
  }
}

function isBelow(a: Point | undefined, b: Point | undefined): boolean {
  return a !== undefined && b !== undefined && a < b;
}

function precedes<Item>(a: IntervalNode<Item>, b: IntervalNode<Item>): boolean {
  if (a.low === b.low) return a.serial < b.serial;
  return a.low === undefined || isBelow(a.low, b.low);
}

function rejoined<Item>(node: IntervalNode<Item>, left: Tree<Item>, right: Tree<Item>): IntervalNode<Item> {
  [node.left, node.right, node.reach] = [left, right, node.high];
  for (const child of [left, right])
    if (child && (child.reach === undefined || isBelow(node.reach, child.reach))) node.reach = child.reach;
  return node;
}

function split<Item>(tree: Tree<Item>, at: IntervalNode<Item>): [before: Tree<Item>, after: Tree<Item>] {
  if (!tree) return [undefined, undefined];
  if (precedes(tree, at)) {
    const [before, after] = split(tree.right, at);
    return [rejoined(tree, tree.left, before), after];
  }
  const [before, after] = split(tree.left, at);
  return [before, rejoined(tree, after, tree.right)];
}

function merge<Item>(before: Tree<Item>, after: Tree<Item>): Tree<Item> {
  if (!before || !after) return before ?? after;
  if (before.priority > after.priority) return rejoined(before, before.left, merge(before.right, after));
  return rejoined(after, merge(before, after.left), after.right);
}

function without<Item>(tree: IntervalNode<Item>, node: IntervalNode<Item>): Tree<Item> {
  if (tree === node) return merge(tree.left, tree.right);
  if (precedes(node, tree)) return rejoined(tree, without(tree.left!, node), tree.right);
  return rejoined(tree, tree.left, without(tree.right!, node));
}
