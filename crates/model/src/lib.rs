//! Plain data: values with provenance, targets, directories, policies and problems.

mod assumption;
mod directory;
mod interner;
mod name;
mod observation;
mod options;
mod place;
mod policy;
mod problem;
mod project;
mod property;
mod record;
mod target;
mod value;
mod variables;

pub use assumption::{Assumed, Assumption, AssumptionKind};
pub use directory::{Directory, DirectoryId, LocalName};
pub use name::Name;
pub use observation::{Observations, Seen};
pub use options::*;
pub use place::{FileId, Place, Site, Stack};
pub use policy::{Policies, Policy, PolicyStatus, Version};
pub use problem::{Code, Problem, Related, Severity};
pub use project::{CacheEntry, CacheType, Callable, Project};
pub use property::{Entry, Properties, Property, Visibility};
pub use record::*;
pub use target::*;
pub use value::{Span, Value, ValueBuilder};
pub use variables::{Binding, VariableLayer, Variables};

pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<T> = rustc_hash::FxHashSet<T>;
/// Keeps the order of insertion.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
