//! What inputs, messages and outputs must be.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A value that can travel to another process. Derive `Clone`, `Debug`, `Serialize` and `Deserialize`.
///
/// The encoding goes by position, so serde's `skip`, `skip_serializing_if`, `untagged`, `tag` and `flatten` do
/// not work. Every engine refuses a type whose values would arrive changed, with
/// [`Cause::Misuse`](crate::Cause::Misuse).
pub trait Data: Clone + Debug + Serialize + DeserializeOwned + Send + 'static {}

impl<T: Clone + Debug + Serialize + DeserializeOwned + Send + 'static> Data for T {}
