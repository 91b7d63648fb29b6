// The numbers that the inner loops are written in. This file imports nothing, which lets the bundler inline them.

/** Which ways an arc's flow can move. Bit `arcEnd & 1` is set where flow can be sent from that end. */
export const CAN_RISE = 1;
export const CAN_FALL = 2;
/** An arc's state is CAN_RISE, CAN_FALL or both while it is free and outside the forest, and otherwise one of these. */
export const FIXED = 0;
export const IN_TREE = 4;

export const NONE = -1;

// A node's four numbers stand side by side, so that one cache line serves a step up the tree.
export const NODE_FIELDS = 4;
export const PARENT = 0;
/** The node's own end of the arc to its parent. */
export const UPWARD = 1;
/**
 * The nodes at and below it, counting those that have been split off. That rises towards the root, which is all that
 * finding a common ancestor needs, and a split never has to walk to the root.
 */
export const SIZE = 2;
/** For the cut search: the side of the cut on which it last found the node. */
export const SIDE = 3;

// An arc's four numbers in the flows of doubles, likewise.
export const ARC_FIELDS = 4;
export const INTERCEPT = 0;
export const SLOPE = 1;
export const CAPACITY = 2;
export const QUEUED_AT = 3;

// What became of an arc that no split fixed at its level.
export const AT_CAPACITY = -1;
export const AT_ZERO = -2;
export const STILL_FREE = -3;
