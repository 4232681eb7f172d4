//! Making the connections between ranks. Timely's own way has no deadline, and needs every port in advance.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::Cause;

/// The pause between looks for a caller, and between tries of an address.
pub(super) const POLL: Duration = Duration::from_millis(2);
const RETRY: Duration = Duration::from_millis(50);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// Callers that have not greeted yet. Past this many, the oldest is dropped.
const MOST_UNGREETED: usize = 256;

/// A greeting is this word, the caller's rank, the number of ranks, and the port where the caller listens.
const MAGIC: u64 = u64::from_le_bytes(*b"gwtimely");
type Greeting = [[u8; 8]; 4];

/// Where one rank listens, and whence it calls.
pub(super) struct Endpoint {
    listener: TcpListener,
    ungreeted: Vec<TcpStream>,
    rank: usize,
    size: usize,
    pub port: u16,
}

pub(super) struct Caller {
    pub rank: usize,
    pub port: u16,
    pub socket: TcpStream,
}

impl Endpoint {
    /// A scheduler may publish a host's name only after it has started, so that has until `deadline`.
    pub fn open(address: &str, rank: usize, size: usize, deadline: Instant) -> Result<Self, Cause> {
        let open = || {
            let resolved: Vec<_> = persist(deadline, &mut || true, || address.to_socket_addrs())?.collect();
            let listener = TcpListener::bind(&resolved[..])?;
            listener.set_nonblocking(true)?;
            let bound = listener.local_addr()?;
            tracing::info!(rank, address = %bound, "listening for ranks");
            io::Result::Ok(Self { listener, ungreeted: Vec::new(), rank, size, port: bound.port() })
        };
        open().map_err(|error| Cause::Misuse(format!("rank {rank} cannot listen at {address}: {error}")))
    }

    /// Calls and greets, again and again until `deadline` while that is `wanted`.
    pub fn call(
        &self,
        address: &str,
        deadline: Instant,
        wanted: &mut dyn FnMut() -> bool,
    ) -> io::Result<TcpStream> {
        let mut socket = persist(deadline, wanted, || {
            let unknown = Err(io::Error::other("the name has no address"));
            address.to_socket_addrs()?.fold(unknown, |called, address| {
                called.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT))
            })
        })?;
        socket.set_nodelay(true)?;
        let greeting: Greeting =
            [MAGIC, self.rank as u64, self.size as u64, self.port.into()].map(u64::to_le_bytes);
        socket.write_all(greeting.as_flattened())?;
        Ok(socket)
    }

    /// A rank that has called and greeted by now, if any has. Other callers are dropped.
    pub fn answer(&mut self) -> Option<Caller> {
        if let Ok((socket, _)) = self.listener.accept()
            && socket.set_nonblocking(true).is_ok()
        {
            self.ungreeted.drain(..self.ungreeted.len().saturating_sub(MOST_UNGREETED));
            self.ungreeted.push(socket);
        }
        let mut greeting = Greeting::default();
        let has_spoken = |socket: &TcpStream| match socket.peek(greeting.as_flattened_mut()) {
            Ok(count) => count == 0 || count == size_of::<Greeting>(),
            Err(error) => error.kind() != ErrorKind::WouldBlock,
        };
        let mut socket = self.ungreeted.remove(self.ungreeted.iter().position(has_spoken)?);
        socket.read_exact(greeting.as_flattened_mut()).ok()?;
        let [MAGIC, rank, size, port] = greeting.map(u64::from_le_bytes) else { return None };
        if size != self.size as u64 || rank >= size {
            tracing::warn!("rank {rank} of {size} was refused: this run has {} ranks", self.size);
            return None;
        }
        socket.set_nonblocking(false).and_then(|()| socket.set_nodelay(true)).ok()?;
        Some(Caller { rank: rank as usize, port: port.try_into().ok()?, socket })
    }
}

fn persist<T>(
    deadline: Instant,
    wanted: &mut dyn FnMut() -> bool,
    attempt: impl Fn() -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match attempt() {
            Err(_) if Instant::now() < deadline && wanted() => sleep(RETRY),
            outcome => return outcome,
        }
    }
}
