//! The two-processor HP 2000 and its interface cards.
