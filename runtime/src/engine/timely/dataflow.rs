//! The settings of a run on Timely Dataflow.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::rank::{Rank, Timeouts};

/// Timely's workers, and how long to wait for them.
///
/// **Connections between its processes are neither authenticated nor encrypted.**
#[derive(Clone, Debug)]
pub struct Dataflow {
    pub(super) layout: Layout,
    pub(super) timeouts: Timeouts,
}

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Threads(NonZeroUsize),
    Children { size: NonZeroUsize, executable: PathBuf, arguments: Vec<OsString> },
    Hosts(Vec<String>),
}

impl Dataflow {
    /// `count` threads of this process, or one for each vertex if there are fewer vertices.
    pub fn threads(count: NonZeroUsize) -> Self {
        Self::new(Layout::Threads(count))
    }

    /// `size` processes on loopback ports: this one, and children that are started as `executable` with
    /// `arguments`. Each child must serve as [`Rank::from_environment`].
    pub fn local(
        size: NonZeroUsize,
        executable: impl Into<PathBuf>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self::new(Layout::Children { size, executable: executable.into(), arguments })
    }

    /// A process at each `HOST:PORT`. This one is the first, and each other serves as its
    /// [`rank`](Self::rank). All but the first may have port 0, for any free port.
    pub fn hosts(addresses: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::new(Layout::Hosts(addresses.into_iter().map(Into::into).collect()))
    }

    fn new(layout: Layout) -> Self {
        Self { layout, timeouts: Timeouts { join: Duration::from_secs(60), silence: Duration::from_secs(8) } }
    }

    /// How long the processes wait for each other to start. The default is 60 seconds.
    #[must_use]
    pub fn join_timeout(mut self, join_timeout: Duration) -> Self {
        self.timeouts.join = join_timeout;
        self
    }

    /// How long a process may be silent before it counts as lost. The default is 8 seconds.
    #[must_use]
    pub fn heartbeat_timeout(mut self, heartbeat_timeout: Duration) -> Self {
        self.timeouts.silence = heartbeat_timeout;
        self
    }

    /// The process at this place among the [`hosts`](Self::hosts). There is none for 0, which is the one
    /// that has the [`Runner`](crate::Runner).
    pub fn rank(&self, rank: usize) -> Option<Rank> {
        let Layout::Hosts(hosts) = &self.layout else { return None };
        let address = hosts.get(rank).filter(|_| rank > 0)?.clone();
        Some(Rank { rank, size: hosts.len(), address, leader: hosts[0].clone(), timeouts: self.timeouts })
    }
}
