//! Listening and calling, with a handshake in which both ends prove the secret.

use std::collections::VecDeque;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::Secret;
use super::wire::{self, Reader, Writer};
use crate::Cause;

/// How long a caller has to prove the secret and say who it is.
pub(super) const GREETING_TIME: Duration = Duration::from_secs(10);

/// The most callers that are being greeted. One more drops the oldest, so silent ones cannot keep a member
/// out or use up the open files.
const CALLERS: usize = 300;

/// How long to pause when a call cannot even be accepted.
const ACCEPT_BACKOFF: Duration = Duration::from_millis(50);

/// Listens at `address`, which without a `secret` must be on loopback.
pub(super) async fn listen(address: &str, secret: Option<&Secret>) -> Result<TcpListener, Cause> {
    let cannot_listen = |error| Cause::Misuse(format!("cannot listen at {address}: {error}"));
    let found: Vec<_> = tokio::net::lookup_host(address).await.map_err(cannot_listen)?.collect();
    if secret.is_none() && found.iter().any(|found| !found.ip().is_loopback()) {
        let variable = Secret::VARIABLE;
        return Err(Cause::Misuse(format!(
            "{address} is beyond loopback, which needs a secret: set {variable}, or give --secret-file"
        )));
    }
    TcpListener::bind(&found[..]).await.map_err(cannot_listen)
}

/// Hands each caller that proves `secret` to `greet`, for as long as it is polled. Others are dropped.
pub(super) async fn admit<F>(
    listener: TcpListener,
    secret: Secret,
    greet: impl Fn(Reader, Writer, SocketAddr) -> F + Send + Sync + 'static,
) where
    F: Future<Output = io::Result<()>> + Send,
{
    let shared = Arc::new((secret, greet));
    let (mut tasks, mut callers) = (JoinSet::new(), VecDeque::new());
    loop {
        let (mut stream, from) = match listener.accept().await {
            Ok(call) => call,
            Err(error) => {
                tracing::debug!(%error, "cannot accept a call");
                callers.pop_front().iter().for_each(tokio::task::AbortHandle::abort);
                tokio::time::sleep(ACCEPT_BACKOFF).await;
                continue;
            }
        };
        while tasks.try_join_next().is_some() {}
        callers.retain(|caller| !caller.is_finished());
        if callers.len() == CALLERS {
            callers.pop_front().iter().for_each(tokio::task::AbortHandle::abort);
        }
        let shared = Arc::clone(&shared);
        callers.push_back(tasks.spawn(async move {
            let greeting = async {
                shared.0.answer(&mut stream).await?;
                let (reader, writer) = wire::split(stream)?;
                shared.1(reader, writer, from).await
            };
            if let Err(error) = within(GREETING_TIME, greeting).await {
                tracing::info!(%from, %error, "dropped a caller");
            }
        }));
    }
}

/// Calls `address` and proves `secret`. Also gives this end's address.
pub(super) async fn call(address: &str, secret: &Secret) -> io::Result<(Reader, Writer, SocketAddr)> {
    within(GREETING_TIME, async {
        let mut stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        secret.call(&mut stream).await?;
        let here = stream.local_addr()?;
        wire::split(stream).map(|(reader, writer)| (reader, writer, here))
    })
    .await
}

pub(super) async fn within<T>(time: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    let late = |_| {
        io::Error::new(io::ErrorKind::TimedOut, format!("no answer within {} seconds", time.as_secs_f64()))
    };
    tokio::time::timeout(time, work).await.map_err(late)?
}
