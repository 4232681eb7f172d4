//! The trace-event JSON that Perfetto opens: a thread for each vertex, a slice for each step, and a flow for
//! each delivery. A round is shown as a second.

use std::io::{self, Write};

use graphwire_runtime::TICKS_PER_ROUND;
use serde_json::{Value, json};

use super::collector::Limits;
use super::history::{Event, History, Message};

pub(super) const LIMITS: Limits =
    Limits { vertices: 100_000, links: 0, messages: 1_000_000, events: 2_000_000, states: None };

const MICROSECONDS_PER_ROUND: u64 = 1_000_000;

pub(super) fn write(history: &History, out: &mut dyn Write) -> io::Result<()> {
    let History { protocol, input, status, reason, notes, left_out, scene, kinds, messages, events, .. } =
        history;
    let about = json!({"status": status, "reason": reason, "notes": notes, "left_out": left_out});
    // Perfetto gives a meaning of its own to thread 0, and to a thread that has its process's number.
    let (pid, tid) = (1, |vertex: usize| vertex + 2);
    let process = json!({"name": format!("{protocol} on {input}")});
    let process = json!({"ph": "M", "pid": pid, "name": "process_name", "args": process});
    write!(out, "{{\"otherData\":{about},\"traceEvents\":[\n{process}")?;
    let mut emit = |mut event: Value, vertex: usize| {
        (event["pid"], event["tid"]) = (pid.into(), tid(vertex).into());
        write!(out, ",\n{event}")
    };
    for (vertex, name) in scene.names.iter().enumerate() {
        emit(json!({"ph": "M", "name": "thread_name", "args": {"name": name}}), vertex)?;
    }

    let describe = |message: &Message| {
        let [from, to] = [message.from, message.to].map(|vertex| &scene.names[vertex]);
        json!({"from": from, "to": to, "bits": message.bits, "message": history.texts[message.text]})
    };
    let (mut sent_at, mut end) = (vec![0; messages.len()], 0);
    for (id, (event, (ts, dur))) in events.iter().zip(slices(events)).enumerate() {
        // A flow binds to the slice that encloses it.
        let middle = ts + dur / 2;
        if let Some(received) = event.received {
            let message = &messages[received];
            let (name, cat) = (&kinds[message.kind].name, kinds[message.kind].layer);
            let args = describe(message);
            emit(
                json!({"ph": "X", "name": name, "cat": cat, "ts": ts, "dur": dur, "args": args}),
                message.to,
            )?;
            emit(
                json!({"ph": "s", "name": name, "cat": cat, "ts": sent_at[received], "id": id}),
                message.from,
            )?;
            emit(
                json!({"ph": "f", "name": name, "cat": cat, "ts": middle, "id": id, "bp": "e"}),
                message.to,
            )?;
        } else {
            emit(
                json!({"ph": "X", "name": event.action, "cat": "step", "ts": ts, "dur": dur}),
                event.vertex,
            )?;
        }
        sent_at[event.sent.clone()].fill(middle);
        for message in messages[event.sent.clone()].iter().filter(|message| message.arrival.is_none()) {
            let (cat, args) = (history.missing, describe(message));
            let name = format!("{cat} {}", kinds[message.kind].name);
            emit(
                json!({"ph": "i", "s": "t", "name": name, "cat": cat, "ts": middle, "args": args}),
                event.vertex,
            )?;
        }
        end = ts + dur;
    }
    emit(json!({"ph": "i", "s": "g", "name": status, "cat": "run", "ts": end, "args": about}), 0)?;
    writeln!(out, "\n]}}")
}

/// When each event's slice begins and how long it is, in microseconds. Steps take no time, but slices must not
/// overlap and arrows must point forwards, so those of one instant share, in order, up to half a round.
fn slices(events: &[Event]) -> Vec<(u64, u64)> {
    // The bound leaves room for the sums, whatever times a trace claims.
    let begin =
        |event: &Event| event.time.saturating_mul(MICROSECONDS_PER_ROUND / TICKS_PER_ROUND).min(1 << 62);
    let (mut slices, mut free) = (Vec::with_capacity(events.len()), 0);
    for instant in events.chunk_by(|one, other| one.time == other.time) {
        let now = begin(&instant[0]);
        let gap = events.get(slices.len() + instant.len()).map_or(u64::MAX, |next| begin(next) - now);
        let length = (gap.min(MICROSECONDS_PER_ROUND / 2) / instant.len() as u64).max(2);
        free = now.max(free);
        for _ in instant {
            slices.push((free, length));
            free += length;
        }
    }
    slices
}
