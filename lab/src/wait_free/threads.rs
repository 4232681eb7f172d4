//! The threads, and their stalls.
//!
//! A thread that stalls does so in the first half of its operations, and the others wait for that before they
//! start their second half. It stays where it is until they have all finished, and then ends that one operation.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use graphwire_graph::Rng;
use graphwire_solvers::Operations;
use graphwire_solvers::wait_free::{Limits, Stage, Universal};
use serde::Serialize;

use super::Settings;
use super::check::Call;
use super::objects::{Object, State};
use crate::Abort;

/// Each stage, its name, and how far into it a stall may come. A stall past the end of a stage comes at the
/// start of the next, and the last always has more steps than this.
const STAGES: [(Stage, &str, u64); 4] = [
    (Stage::Allocating, "allocating", 64),
    (Stage::Appending, "appending", 128),
    (Stage::Computing, "computing", 12),
    (Stage::Freeing, "freeing", 12),
];

/// Where a thread stalled. Operations and steps count from 1.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Stall {
    pub thread: usize,
    pub operation: u32,
    pub step: u64,
    pub stage: &'static str,
}

pub(super) struct Run {
    pub calls: Vec<Call>,
    pub stalls: Vec<Stall>,
    /// Of each thread.
    pub counts: Vec<Operations>,
    pub limits: Limits,
    pub time: Duration,
}

/// Opens when its last key is dropped, so a thread that panics or cannot be started holds nobody up.
struct Gate(Arc<OnceLock<()>>);

struct Key(Gate);

impl Gate {
    fn new() -> (Self, Arc<Key>) {
        let open = Arc::default();
        (Self(Arc::clone(&open)), Arc::new(Key(Self(open))))
    }

    fn pass(&self) {
        self.0.wait();
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        let _ = self.0.0.set(());
    }
}

struct Course {
    object: Object,
    operations: u32,
    /// Orders every call and return.
    clock: AtomicU32,
    started: Gate,
    all_stalled: Gate,
    rest_finished: Gate,
}

pub(super) fn run(object: Object, settings: Settings) -> Result<Run, Abort> {
    let mut handles = Universal::handles(State::default(), settings.threads as usize)?;
    let mut rng = Rng::new(settings.seed);
    let mut stalls: Vec<_> = (0..settings.threads).map(|thread| thread < settings.stalled).collect();
    rng.shuffle(&mut stalls);
    let [(started, starting), (all_stalled, stalling), (rest_finished, running)] =
        [(); 3].map(|()| Gate::new());
    let (operations, clock) = (settings.operations, AtomicU32::new(0));
    let course = &Course { object, operations, clock, started, all_stalled, rest_finished };

    let began = Instant::now();
    let ended = thread::scope(|scope| {
        let spawned: Vec<_> = (handles.iter_mut().zip(stalls))
            .map(|(handle, stalls)| {
                let (rng, key) =
                    (Rng::new(rng.bits()), Arc::clone(if stalls { &stalling } else { &running }));
                thread::Builder::new().spawn_scoped(scope, move || course.work(handle, stalls, key, rng))
            })
            .collect();
        drop((starting, stalling, running));
        let joined = spawned.into_iter().map(|thread| match thread {
            Ok(thread) => thread.join().map_err(|_| "a thread panicked".into()),
            Err(error) => Err(format!("cannot start the threads: {error}")),
        });
        joined.collect::<Vec<_>>()
    });

    let (counts, limits) = (handles.iter().map(Universal::operations).collect(), handles[0].limits());
    let mut run = Run { calls: Vec::new(), stalls: Vec::new(), counts, limits, time: began.elapsed() };
    for thread in ended {
        let (calls, stall) = thread.map_err(Abort::Failed)?;
        run.calls.extend(calls);
        run.stalls.extend(stall);
    }
    Ok(run)
}

impl Course {
    /// One thread's part. It gives up `key` when it stalls, or else when it has finished.
    fn work(
        &self,
        handle: &mut Universal<State>,
        stalls: bool,
        key: Arc<Key>,
        mut rng: Rng,
    ) -> (Vec<Call>, Option<Stall>) {
        let (thread, half) = (handle.processor(), self.operations / 2);
        let count = if stalls { 1 + rng.below(half.max(1).into()) as u32 } else { self.operations };
        let (mut calls, mut backlog) = (Vec::with_capacity(count as usize), 0);
        let (mut key, mut stall) = (Some(key), None);
        self.started.pass();
        for done in 0..count {
            if !stalls && done == half {
                self.all_stalled.pass();
            }
            let request = self.object.request(thread as u32 * self.operations + done, &mut backlog, &mut rng);
            let began = self.clock.fetch_add(1, SeqCst);
            let reply = if stalls && done + 1 == count {
                let observer = at_random_step(&mut rng, |step, stage| {
                    stall = Some(Stall { thread, operation: count, step, stage });
                    drop(key.take());
                    self.rest_finished.pass();
                });
                handle.apply_observed(request, observer)
            } else {
                handle.apply(request)
            };
            calls.push(Call { request, reply, began, ended: self.clock.fetch_add(1, SeqCst) });
        }
        (calls, stall)
    }
}

/// An observer that calls `stall` at one step of an operation, with that step's number and stage.
fn at_random_step(rng: &mut Rng, stall: impl FnOnce(u64, &'static str)) -> impl FnMut(Stage) {
    let (chosen, _, reach) = STAGES[rng.index(STAGES.len())];
    let (offset, mut stall, mut step, mut within) = (1 + rng.below(reach), Some(stall), 0, 0);
    move |stage| {
        step += 1;
        within += u64::from(stage == chosen);
        if let Some(stall) = stall.take_if(|_| within > offset || stage > chosen) {
            stall(step, STAGES.iter().find(|known| known.0 == stage).map_or("working", |known| known.1));
        }
    }
}
