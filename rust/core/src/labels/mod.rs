//! The general label search, its rules, and the arena that label searches share.

mod arena;
mod label_search;

pub(crate) use arena::{Arena, LabelId, Step};
pub(crate) use label_search::LabelSearch;
