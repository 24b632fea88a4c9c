//! The general label search, its rules, and the arena that label searches share.

mod arena;
mod label_search;
mod resource_rules;
mod rules;

pub(crate) use arena::{Arena, LabelId, Step};
pub(crate) use label_search::LabelSearch;
pub(crate) use resource_rules::ResourceRules;
