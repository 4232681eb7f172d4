//! Shards as workers of Timely Dataflow, in threads or one to a process.
//!
//! Batches go round a dataflow loop, and the network is quiet when Timely finds that loop complete. Each
//! worker has a *rank*. The process of rank 0 *leads*: it hands out the parts, watches the limits and
//! collects. Its orders travel beside the dataflow, so they get through when that is stuck or broken.

mod dataflow;
mod frames;
mod heartbeat;
mod leader;
mod membership;
mod operator;
mod rank;
mod sockets;
mod wire;
mod worker_thread;

pub use dataflow::Dataflow;
pub(super) use leader::run;
pub use rank::Rank;
