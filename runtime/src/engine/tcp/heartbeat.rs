//! The connection between the coordinator and a worker, with heartbeats both ways.
//!
//! Its tasks run on a thread that does nothing else, so a process that is busy still beats.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::task::JoinHandle;
use tokio::time::MissedTickBehavior;

use super::wire::{self, Reader, Writer};

/// How many beats fit in the heartbeat timeout.
pub(super) const BEATS: u32 = 16;

/// Dropping it closes the connection.
pub(super) struct ControlLink {
    outbox: UnboundedSender<Bytes>,
    writing: JoinHandle<()>,
    reading: JoinHandle<()>,
}

impl ControlLink {
    /// Beats every `period`, and hands what arrives to `deliver`. The last thing delivered is an error:
    /// at the latest, that the other end has been silent for `patience` periods.
    pub fn open<T: DeserializeOwned + Send + 'static>(
        (reader, writer): (Reader, Writer),
        period: Duration,
        patience: u32,
        deliver: impl Fn(io::Result<(T, Bytes)>) + Send + Sync + 'static,
    ) -> Self {
        let (outbox, packets) = unbounded_channel();
        let reading =
            tokio::spawn(async move { deliver(Err(read(reader, period, patience, &deliver).await)) });
        Self { outbox, writing: tokio::spawn(write(writer, packets, period)), reading }
    }

    /// Queues a packet. A broken connection shows on its reading side.
    pub fn send(&self, header: &impl Serialize, attachment: &[u8]) {
        wire::pack(&Some(header), attachment).into_iter().for_each(|packet| drop(self.outbox.send(packet)));
    }

    /// Waits until the other end has closed, as it does after a goodbye.
    pub async fn closed(&mut self) {
        let _ = (&mut self.reading).await;
    }
}

impl Drop for ControlLink {
    fn drop(&mut self) {
        self.writing.abort();
        self.reading.abort();
    }
}

async fn write(mut writer: Writer, mut packets: UnboundedReceiver<Bytes>, period: Duration) {
    loop {
        let written = match tokio::time::timeout(period, packets.recv()).await {
            Ok(Some(packet)) => writer.send_packed(&packet).await,
            Ok(None) => return,
            Err(_) => writer.send(&None::<()>, &[]).await,
        };
        if written.is_err() {
            return;
        }
    }
}

async fn read<T: DeserializeOwned>(
    mut reader: Reader,
    period: Duration,
    patience: u32,
    deliver: &impl Fn(io::Result<(T, Bytes)>),
) -> io::Error {
    let heard = reader.heard();
    // Silence is counted in ticks and not read off a clock, so time in which this process was itself
    // stopped or starved is not held against the other.
    let watch = async {
        let (mut ticks, mut silent) = (tokio::time::interval(period), 0);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while silent <= patience {
            ticks.tick().await;
            silent = if heard.swap(false, Relaxed) { 1 } else { silent + 1 };
        }
        io::Error::new(
            io::ErrorKind::TimedOut,
            format!("it has been silent for {} seconds", (period * patience).as_secs_f64()),
        )
    };
    let listen = async {
        loop {
            match reader.receive::<Option<T>>().await {
                Ok((Some(header), attachment)) => deliver(Ok((header, attachment))),
                Ok((None, _)) => {}
                Err(error) => return error,
            }
        }
    };
    tokio::select! {
        error = watch => error,
        error = listen => error,
    }
}
