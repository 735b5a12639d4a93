//! Windows that lie over the others, outside the tree that shares out the screen.
