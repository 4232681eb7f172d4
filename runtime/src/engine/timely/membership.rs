//! The ranks as the leader sees them: gathering them, their replies, and their end.

use std::net::TcpStream;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use tokio::runtime::Runtime;

use super::dataflow::Layout;
use super::frames::{self, Counts, Order, Reply};
use super::heartbeat::{ControlLink, Heard};
use super::rank::{self, LOOPBACK, Rank, Timeouts};
use super::sockets::{Caller, Endpoint, POLL};
use super::worker_thread::{Responder, Transport, WorkerThread};
use crate::Cause;
use crate::engine::Job;
use crate::engine::tcp::children::{Children, GRACE};
use crate::placement::Part;

/// How often the leader looks whether the run was cancelled.
pub(super) const TICK: Duration = Duration::from_millis(20);

enum Slot {
    Empty,
    Local(WorkerThread),
    Remote(ControlLink),
}

pub(super) struct Membership<'a> {
    job: &'a Job<'a>,
    slots: Vec<Slot>,
    /// Rank r is the child in slot r - 1.
    children: Option<(Children, Runtime)>,
    events: Receiver<(usize, Heard<Reply>)>,
    sender: Sender<(usize, Heard<Reply>)>,
    /// By rank: its answers to the last poll and to the last other order.
    pub counts: Vec<Option<Counts>>,
    pub replies: Vec<Option<(Reply, Vec<u8>)>>,
}

impl<'a> Membership<'a> {
    pub fn new(job: &'a Job<'a>, size: usize) -> Self {
        let ((sender, events), slots) = (channel(), (0..size).map(|_| Slot::Empty).collect());
        let replies = (0..size).map(|_| None).collect();
        Self { job, slots, children: None, events, sender, counts: vec![None; size], replies }
    }

    /// Has every process join, and returns the leader's own connections.
    pub fn assemble(&mut self, layout: &Layout, timeouts: Timeouts) -> Result<Transport, Cause> {
        let (size, deadline) = (self.slots.len(), Instant::now() + timeouts.join);
        let mut addresses =
            if let Layout::Hosts(hosts) = layout { hosts.clone() } else { vec![LOOPBACK.into(); size] };
        let mut endpoint = Endpoint::open(&addresses[0], 0, size, deadline)?;
        set_port(&mut addresses[0], endpoint.port);
        if let Layout::Children { executable, arguments, .. } = layout {
            self.start_children(Children::of(executable, arguments), &addresses[0], timeouts.silence)?;
        }
        let late = |what: &str, missing: Vec<usize>, addresses: &[String]| {
            let missing: Vec<_> =
                missing.iter().map(|&rank| format!("rank {rank} at {}", addresses[rank])).collect();
            Cause::System(format!(
                "not all {size} ranks {what} in {:?}; missing: {}",
                timeouts.join,
                missing.join(", ")
            ))
        };
        while let missing @ [_, ..] = &self.others(|rank| matches!(self.slots[rank], Slot::Empty))[..] {
            match endpoint.answer() {
                Some(caller) if missing.contains(&caller.rank) => {
                    set_port(&mut addresses[caller.rank], caller.port);
                    self.admit(caller, timeouts.silence)?;
                }
                Some(Caller { rank, .. }) => tracing::warn!("a second rank {rank} was refused"),
                None if Instant::now() > deadline => return Err(late("joined", missing.into(), &addresses)),
                None => self.attend(POLL).and_then(|()| self.check_children())?,
            }
        }

        let deadline = Instant::now() + timeouts.join;
        self.order(&Order::Join {
            signature: frames::signature(self.job.program),
            addresses: addresses.clone(),
        });
        let calls = (1..size).map(|rank| self.call(&endpoint, rank, &addresses[rank], deadline).map(Some));
        let sockets = [Ok(None)].into_iter().chain(calls).collect::<Result<_, _>>()?;
        while let missing @ [_, ..] = &self.others(|rank| self.replies[rank].is_none())[..] {
            if Instant::now() > deadline {
                return Err(late("reached each other", missing.into(), &addresses));
            }
            self.attend(TICK)?;
        }
        self.replies.fill_with(|| None);
        Ok(Transport::Sockets { rank: 0, sockets })
    }

    fn others(&self, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        (1..self.slots.len()).filter(|&rank| keep(rank)).collect()
    }

    fn start_children(&mut self, children: Children, leader: &str, silence: Duration) -> Result<(), Cause> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| Cause::system("start an event loop", error))?;
        let ((children, runtime), size) = (self.children.insert((children, runtime)), self.slots.len());
        (1..size).try_for_each(|rank| {
            children.set_variable(rank::VARIABLE, &Rank::place(rank, size, leader, silence));
            runtime.block_on(children.start(rank - 1)).map_err(|cause| renumber(cause, rank))
        })
    }

    fn check_children(&mut self) -> Result<(), Cause> {
        match self.children.as_mut().and_then(|(children, _)| children.exited()) {
            Some(slot) => Err(self.lost(slot + 1, "it has exited")),
            None => Ok(()),
        }
    }

    fn admit(&mut self, Caller { rank, socket, .. }: Caller, silence: Duration) -> Result<(), Cause> {
        let sender = self.sender.clone();
        let link = ControlLink::open(socket, silence, move |heard| drop(sender.send((rank, heard))));
        self.slots[rank] = Slot::Remote(link.map_err(|error| Cause::system("admit a rank", error))?);
        Ok(())
    }

    fn call(
        &mut self,
        endpoint: &Endpoint,
        rank: usize,
        address: &str,
        deadline: Instant,
    ) -> Result<TcpStream, Cause> {
        let mut news = Ok(());
        let called = endpoint.call(address, deadline, &mut || {
            news = self.attend(Duration::ZERO);
            news.is_ok()
        });
        news?;
        called.map_err(|error| self.lost(rank, &format!("rank 0 cannot call {address}: {error}")))
    }

    /// Gives a rank its part: on a thread of this process if there is a `transport` for it.
    pub fn supply(&mut self, rank: usize, part: Part, transport: Option<Transport>) -> Result<(), Cause> {
        let (job, sender) = (self.job, self.sender.clone());
        if let Some(transport) = transport {
            let respond: Responder =
                Arc::new(move |reply, attachment| drop(sender.send((rank, Ok((reply, attachment))))));
            self.slots[rank] =
                Slot::Local(WorkerThread::spawn(job.shard(part), job.settings, transport, respond)?);
        } else if let Slot::Remote(link) = &self.slots[rank] {
            link.send(&Order::Load(job.settings), job.encode(&part)?);
        }
        Ok(())
    }

    pub fn order(&self, order: &Order) {
        for slot in &self.slots {
            match slot {
                Slot::Empty => {}
                Slot::Local(thread) => thread.order(order.clone()),
                Slot::Remote(link) => link.send(order, Vec::new()),
            }
        }
    }

    /// Files the next reply, if it comes within `wait`. Bad news is an error.
    pub fn attend(&mut self, wait: Duration) -> Result<(), Cause> {
        if self.job.monitor.is_cancelled() {
            return Err(Cause::Cancelled);
        }
        let Ok((rank, heard)) = self.events.recv_timeout(wait) else { return Ok(()) };
        match heard {
            Ok((Reply::Counts(counts), _)) => self.counts[rank] = Some(counts),
            Ok((Reply::Failed(cause), _)) => return Err(cause),
            Ok((Reply::Cut { peer, symptom }, _)) => return Err(self.lost(peer, &symptom)),
            Ok(reply) => self.replies[rank] = Some(reply),
            Err(symptom) => {
                let cause = self.lost(rank, &symptom);
                self.slots[rank] = Slot::Empty;
                return Err(cause);
            }
        }
        Ok(())
    }

    /// One reply from each rank.
    pub fn gather(&mut self) -> Result<Vec<(Reply, Vec<u8>)>, Cause> {
        while self.replies.iter().any(Option::is_none) {
            self.attend(TICK)?;
        }
        Ok(self.replies.iter_mut().filter_map(Option::take).collect())
    }

    /// Each rank's steps, if all hand them in by any `deadline`. Several may have failed, and that is no news.
    pub fn journals(&mut self, deadline: Option<Instant>) -> Result<Vec<Vec<u8>>, Cause> {
        self.order(&Order::Journal);
        while !self.replies.iter().all(|reply| matches!(reply, Some((Reply::Journal, _)))) {
            match self.attend(TICK) {
                Err(lost @ Cause::WorkerLost { .. }) => return Err(lost),
                _ if self.job.monitor.is_cancelled() => return Err(Cause::Cancelled),
                _ if deadline.is_some_and(|deadline| Instant::now() > deadline) => {
                    return Err(Cause::System("a shard did not stop".into()));
                }
                _ => {}
            }
        }
        Ok(self.gather()?.into_iter().map(|(_, steps)| steps).collect())
    }

    fn lost(&mut self, rank: usize, symptom: &str) -> Cause {
        let cause = match &mut self.children {
            Some((children, runtime)) if (1..self.slots.len()).contains(&rank) => {
                runtime.block_on(children.lost(rank - 1, symptom))
            }
            _ => Cause::WorkerLost { worker: 0, reason: symptom.into() },
        };
        renumber(cause, rank)
    }

    /// Says goodbye, gives the other processes a moment to leave, and ends the children that have not.
    pub fn dismiss(mut self) {
        let deadline = Instant::now() + GRACE;
        for slot in &mut self.slots {
            match slot {
                Slot::Remote(link) => link.send(&Order::Goodbye, Vec::new()),
                _ => *slot = Slot::Empty,
            }
        }
        while self.slots.iter().any(|slot| matches!(slot, Slot::Remote(_)))
            && let Some(wait) = deadline.checked_duration_since(Instant::now())
        {
            if let Ok((rank, Err(_))) = self.events.recv_timeout(wait) {
                self.slots[rank] = Slot::Empty;
            }
        }
        if let Some((children, runtime)) = &mut self.children {
            runtime.block_on(children.end());
        }
    }
}

/// Reports count workers from 1, and launchers count ranks from 0, so a loss gives both.
fn renumber(cause: Cause, rank: usize) -> Cause {
    let Cause::WorkerLost { reason, .. } = cause else { return cause };
    Cause::WorkerLost { worker: rank + 1, reason: format!("rank {rank}: {reason}") }
}

fn set_port(address: &mut String, port: u16) {
    *address = format!("{}:{port}", address.rsplit_once(':').map_or(&**address, |(host, _)| host));
}
