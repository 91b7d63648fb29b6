// The numbers that the inner loops are written in. This file imports nothing, which lets the bundler inline them.

/** Which ways an arc's flow can move. Bit `arcEnd & 1` is set where flow can be sent from that end. */
export const CAN_RISE = 1;
export const CAN_FALL = 2;
export const BOTH_WAYS = 3;
/** In the sweep, a free arc outside the forest has one of the above as its state. Any other has one of these. */
export const FIXED = 0;
export const IN_TREE = 4;

export const NONE = -1;

// A node's numbers in the sweep's forest stand side by side, so that one cache line serves a step up the tree.
export const NODE_FIELDS = 4;
export const PARENT = 0;
/** Twice the slot of the arc to its parent, plus 1 where the node is that arc's head. */
export const UPWARD = 1;
/**
 * The nodes at and below it, counting those that have been split off. That rises towards the root, which is all that
 * finding a common ancestor needs, and a split never has to walk to the root.
 */
export const SIZE = 2;
/** For the cut search: on which side of the cut it last found the node, and how far from it. */
export const MARK = 3;
export const BELOW = 0;
export const ABOVE = 1;

// A tree arc's numbers in the sweep, likewise.
export const LINE_FIELDS = 7;
export const INTERCEPT = 0;
export const INTERCEPT_LOW = 1;
export const SLOPE = 2;
export const CAPACITY = 3;
export const CAPACITY_LOW = 4;
export const WEIGHT = 5;
/** The time for which its arc is in the heap, or else the horizon. Only an event before then needs noting. */
export const WATCHED_UNTIL = 6;

// What became of an arc that no split fixed at its level.
export const AT_CAPACITY = -1;
export const AT_ZERO = -2;
export const STILL_FREE = -3;

// A node's numbers in the network simplex's tree, after PARENT.
export const BASIS_FIELDS = 6;
/** The node's own end of the arc to its parent. */
export const PARENT_ARC = 1;
export const DEPTH = 2;
export const FIRST_CHILD = 3;
export const NEXT_SIBLING = 4;
export const PREVIOUS_SIBLING = 5;
