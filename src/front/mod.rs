//! Stage 1, the anchors, NNC and the complete front; routes, pruning and search.
