//! Running a graphwire binary from a test.

// Each test binary uses its own share of these.
#![allow(dead_code)]

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStderr, Command, Stdio};

use serde_json::Value;

/// The options of each way to run a protocol.
pub const ENGINES: [&str; 6] = [
    "--engine sim",
    "--schedule random --seed 1",
    "--shards 3",
    "--shards per-vertex",
    "--workers 3",
    "--engine timely --shards 3",
];

pub struct Done {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Done {
    /// The JSON report of a command that exited with `code`.
    #[track_caller]
    pub fn report(&self, code: i32) -> Value {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, message: &str) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(2), ""), "{}", self.stderr);
        assert!(self.stderr.contains(message), "expected {message:?} in {:?}", self.stderr);
    }
}

/// A command with its arguments split at spaces, in the project's folder.
pub fn command(binary: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(binary.as_ref());
    command.args(arguments.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.env_remove("RUST_LOG").env("RUST_BACKTRACE", "0");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs to the end. Workers share the standard error of their coordinator, so none is left on return.
pub fn finish(command: &mut Command, stdin: impl AsRef<[u8]>) -> Done {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments leaves without reading.
    let _ = child.stdin.take().unwrap().write_all(stdin.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Done { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// A run that has begun, and is killed if a test fails before it ends.
pub struct Running {
    pub coordinator: Child,
    pub workers: Vec<u32>,
    log: BufReader<ChildStderr>,
}

impl Running {
    /// Starts a command, and returns once its standard error has shown `cue`.
    pub fn until(binary: impl AsRef<Path>, arguments: &str, cue: &str) -> Self {
        let mut running = Self::start(&mut command(binary, arguments));
        running.await_line(cue);
        running
    }

    pub fn start(command: &mut Command) -> Self {
        let mut coordinator = command.arg("-vv").spawn().unwrap();
        let log = BufReader::new(coordinator.stderr.take().unwrap());
        Self { coordinator, workers: Vec::new(), log }
    }

    /// The next line of standard error that has `cue` in it.
    #[track_caller]
    pub fn await_line(&mut self, cue: &str) -> String {
        let mut line = String::new();
        while !line.contains(cue) {
            line.clear();
            assert!(self.log.read_line(&mut line).unwrap() > 0, "the run ended before {cue:?}");
            self.workers.extend(line.split_once("pid=").map(|(_, pid)| pid.trim().parse::<u32>().unwrap()));
        }
        line
    }

    /// Waits until the coordinator and every worker have exited, which closes their standard error.
    pub fn end(mut self) -> Done {
        let (mut stdout, mut stderr) = (String::new(), String::new());
        self.log.read_to_string(&mut stderr).unwrap();
        self.coordinator.stdout.take().unwrap().read_to_string(&mut stdout).unwrap();
        Done { code: self.coordinator.wait().unwrap().code(), stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.coordinator.kill();
        let _ = self.coordinator.wait();
    }
}

#[cfg(unix)]
pub fn signal(pid: u32, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_raw(pid as i32).unwrap(), signal).unwrap();
}

/// `count` seeds, times `GRAPHWIRE_TEST_SCALE` if that is set.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("GRAPHWIRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
