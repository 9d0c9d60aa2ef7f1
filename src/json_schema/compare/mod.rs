//! Compares the schemas of two snapshots by the values that they accept.
//!
//! The caller lists where schemas are used ([`Usage`]) and gets back what changed
//! ([`SchemaChange`]). Say that the property `isbn` of a request's `Loan` becomes required:
//!
//! 1. `likeness` finds that the two texts of `Loan` differ, so `graph` makes them a *pair*: the
//!    old schema is the sender, and the new one the receiver.
//! 2. `inclusion` asks whether every value of the sender fits the receiver. It splits both into
//!    *variants* (`alternatives`), tells which became which (`branches`), and hands each two to
//!    `objects`, `arrays`, `strings` and their like.
//! 3. `objects` finds a *gap*: `isbn` may be absent, and the receiver demands it. The gap comes
//!    with a recipe for a value that shows it. The schemas of the properties are *edges* to
//!    further pairs.
//! 4. `judge` gives the gap its rule and words, and `attribution` its place.
//! 5. `witness` has `sample` follow the recipe, and keeps `{}` once the validator has confirmed
//!    that one side accepts it and the other does not.

mod accounting;
mod alternatives;
mod arrays;
mod attribution;
mod branches;
mod changes;
mod channel;
mod comparer;
mod conditionals;
mod containers;
mod discriminators;
mod enumerations;
mod format_limits;
mod gap;
mod graph;
mod hierarchy;
mod identity;
mod implications;
mod inclusion;
mod isolation;
mod judge;
mod level;
mod likeness;
mod marks;
mod matchup;
mod numbers;
mod objects;
mod overlap;
mod presence;
mod recipe;
mod resemblance;
mod sample;
mod scalars;
mod sides;
mod strings;
mod tags;
mod text;
mod unevaluated;
mod variant;
mod wire;
mod witness;

pub use alternatives::intended_types;
pub use changes::{SchemaChange, changes};
pub use channel::{Carrier, Direction};
pub use comparer::Comparer;
pub use graph::Usage;
pub use hierarchy::Hierarchy;
pub use likeness::{Likeness, Likenesses};
pub use sides::{Host, Remark, Sides};
