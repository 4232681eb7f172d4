//! A step as a line of a trace: `[vertex, time, action, ...]`, with the vertex by its position from 0.

use std::io::{self, Write};

use graphwire_runtime::{Action, Port, Step, VertexId};
use serde_json::Value;

/// Later than this, and a replay's clock could overflow.
const LATEST: u64 = 1 << 62;

pub(super) fn write(&Step { vertex, action, time, .. }: &Step, out: &mut impl Write) -> io::Result<()> {
    write!(out, "[{},{time},", vertex.index())?;
    match action {
        Action::Deliver { port, serial, digest } => {
            writeln!(out, "\"deliver\",{},{serial},{digest}]", port.index())
        }
        Action::Resume => writeln!(out, "\"resume\"]"),
        Action::Timeout(timer) => writeln!(out, "\"timeout\",{}]", serde_json::to_value(timer)?),
        Action::Crash => writeln!(out, "\"crash\"]"),
        other => Err(io::Error::other(format!("a trace has no line for {other:?}"))),
    }
}

pub(super) fn parse(fields: &[Value]) -> Option<Step> {
    let small = |field: &Value| u32::try_from(field.as_u64()?).ok();
    let [vertex, time, action, rest @ ..] = fields else { return None };
    let action = match (action.as_str()?, rest) {
        ("deliver", [port, serial, digest]) => Action::Deliver {
            port: Port::new(small(port)? as usize),
            serial: serial.as_u64()?,
            digest: small(digest)?,
        },
        ("resume", []) => Action::Resume,
        ("timeout", [timer]) => Action::Timeout(serde_json::from_value(timer.clone()).ok()?),
        ("crash", []) => Action::Crash,
        _ => return None,
    };
    Some(Step::new(
        VertexId::new(small(vertex)? as usize),
        action,
        time.as_u64().filter(|&time| time < LATEST)?,
    ))
}
