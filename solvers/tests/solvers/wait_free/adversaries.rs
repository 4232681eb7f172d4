//! Long and hostile schedules. Most need no threads: a processor is held up while its observer runs the others.

use graphwire_graph::Rng;
use graphwire_solvers::wait_free::{Sequential, Stage, Universal};

use super::history::History;
use super::objects::{Digest, assert_within_limits};

use crate::support::{scale, seeds};

/// Answers with how many operations came before.
#[derive(Clone)]
struct Tickets(usize);

impl Sequential for Tickets {
    type Operation = ();
    type Response = usize;

    fn apply(&mut self, (): &()) -> usize {
        self.0 += 1;
        self.0 - 1
    }
}

#[track_caller]
fn assert_each_once(mut tickets: Vec<usize>) {
    tickets.sort_unstable();
    assert!(tickets.iter().enumerate().all(|(at, &ticket)| at == ticket));
}

#[test]
fn cells_stay_quadratic_over_many_operations() {
    let [mut slow, mut fast] = Universal::handles(Tickets(0), 2).unwrap().try_into().unwrap();
    let (mut rng, mut given, mut count) = (Rng::new(1), vec![false; 200_000 * scale() + 100_000], 0);
    let mut take = |ticket: usize| assert!(!std::mem::replace(&mut given[ticket], true));
    let operations = 200_000 * scale();
    while count < operations {
        // Mostly short stalls, at any step, and a few long ones.
        let (mut until, longest) = (rng.below(300), if rng.below(1000) == 0 { 5000 } else { 8 });
        let ticket = slow.apply_observed((), |_| {
            if until == 0 {
                let burst = rng.index(longest);
                (0..burst).for_each(|_| take(fast.apply(())));
                (until, count) = (1 + rng.below(300), count + burst);
            }
            until -= 1;
        });
        take(ticket);
        count += 1;
    }
    assert!(given[..count].iter().all(|&given| given));
    assert_eq!(slow.limits().cells, 18);
    [slow, fast].iter().for_each(assert_within_limits);
}

/// Leaves each of `slow` in the list with no state, with n cells of `busy` behind it, and then lets all finish.
fn pile_up(
    busy: &mut Universal<Tickets>,
    slow: &mut [Universal<Tickets>],
    n: usize,
    tickets: &mut Vec<usize>,
) {
    tickets.extend((0..n).map(|_| busy.apply(())));
    let Some((first, rest)) = slow.split_first_mut() else { return };
    let mut rest = Some(rest);
    let ticket = first.apply_observed((), |stage| {
        if let Some(rest) = rest.take_if(|_| stage == Stage::Computing) {
            pile_up(busy, rest, n, tickets);
        }
    });
    tickets.push(ticket);
}

/// If only its owner freed a cell, the idle processors would be left with about n³/2 here.
#[test]
fn processors_that_go_idle_do_not_keep_cells() {
    let (n, mut tickets) = (12, Vec::new());
    let mut handles = Universal::handles(Tickets(0), n).unwrap();
    while let Some(mut busy) = handles.pop() {
        pile_up(&mut busy, &mut handles, n, &mut tickets);
        assert_within_limits(&busy);
        let counts = busy.operations();
        assert!(counts.get("most_cells") >= (n * n) as u64, "the schedule does need n² cells");
        assert_eq!(counts.get("cells"), n as u64, "at rest, only the newest n are in use");
    }
    assert_each_once(tickets);
}

/// Without help, the slow one would lose every race for the head.
#[test]
fn a_processor_that_is_overtaken_at_every_step_finishes() {
    for n in [2, 3] {
        let mut others = Universal::handles(Tickets(0), n).unwrap();
        let (mut slow, mut tickets) = (others.remove(0), Vec::new());
        for _ in 0..4 {
            let overtake = |_| tickets.extend(others.iter_mut().map(|other| other.apply(())));
            let ticket = slow.apply_observed((), overtake);
            tickets.push(ticket);
        }
        assert_each_once(tickets);
        let helped = |name| others.iter().map(|other| other.operations().get(name)).sum::<u64>();
        assert!(helped("helped_allocate") >= 4 && helped("helped_append") >= 4);
        others.iter().chain([&slow]).for_each(assert_within_limits);
    }
}

/// One operation of the first handle, during which the later ones run at a few random steps, likewise held up.
fn nest(handles: &mut [Universal<Digest>], budget: &mut u32, rng: &mut Rng, history: &History) {
    let (first, rest) = handles.split_first_mut().unwrap();
    *budget -= 1;
    let (operation, mut until, mut appending) = (*budget, rng.below(600), false);
    history.record(operation, || {
        first.apply_observed(operation, |stage| {
            // The scans for a free cell are most of the steps, and the races are elsewhere.
            if stage == Stage::Appending && !std::mem::replace(&mut appending, true) {
                until = rng.below(150);
            }
            if until == 0 && !rest.is_empty() {
                for _ in 0..rng.below(8) {
                    let from = rng.index(rest.len());
                    if *budget > 0 {
                        nest(&mut rest[from..], budget, rng, history);
                    }
                }
                until = 1 + rng.below(150);
            }
            until = until.saturating_sub(1);
        })
    });
}

pub fn stall_in_nests(seed: u64) {
    let (mut rng, history, mut budget) = (Rng::new(seed), History::default(), 40);
    let mut handles = Universal::handles(Digest::default(), 1 + rng.index(3)).unwrap();
    while budget > 0 {
        rng.shuffle(&mut handles);
        nest(&mut handles, &mut budget, &mut rng, &history);
    }
    history.assert_linearizable::<Digest>();
    handles.iter().for_each(assert_within_limits);
}

#[test]
fn histories_are_linearizable_under_nested_stalls() {
    seeds(200).for_each(stall_in_nests);
}

#[test]
fn real_threads_get_each_ticket_once() {
    let handles = Universal::handles(Tickets(0), 4).unwrap().into_iter();
    let work = |mut handle: Universal<Tickets>| {
        let tickets: Vec<_> = (0..1000).map(|_| handle.apply(())).collect();
        assert_within_limits(&handle);
        assert!(tickets.is_sorted());
        tickets
    };
    let threads: Vec<_> = handles.map(|handle| std::thread::spawn(move || work(handle))).collect();
    assert_each_once(threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect());
}
