//! The sticky bit, the sticky byte and the election, under every schedule.

use std::sync::Arc;

use graphwire_solvers::wait_free::{Election, MAX_PROCESSORS, Sequential, StickyBit, StickyByte, Universal};

use super::history::History;
use super::objects::{Object, Queue};
use super::scheduler::{Exhaustive, Random, Scheduler, Switch, Thread, explore, interleave};

const READ: u32 = u32::MAX;

/// What a sticky value should do: any operation but `READ` is a jam, and each answers with what is then held.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Sticky(Option<u32>);

impl Object for Sticky {}

impl Sequential for Sticky {
    type Operation = u32;
    type Response = Option<u32>;

    fn apply(&mut self, &value: &u32) -> Option<u32> {
        self.0 = self.0.or((value != READ).then_some(value));
        self.0
    }
}

/// Makes one call on a thread for each, and checks them.
fn race<H: 'static>(
    scheduler: &mut dyn Scheduler,
    calls: impl IntoIterator<Item = (H, u32)>,
    call: fn(H, u32, Switch<'_>) -> Option<u32>,
) {
    let history = History::default();
    let threads = calls.into_iter().map(|(handle, operation)| {
        let history = history.clone();
        Thread::new(Box::new(move |switch| history.record(operation, || call(handle, operation, switch))))
    });
    interleave(threads.collect(), scheduler);
    history.assert_linearizable::<Sticky>();
}

/// Among `processors`, the last few make one call each. Returns how many schedules were run.
fn race_for_byte(scheduler: &mut dyn Scheduler, bits: u32, processors: usize, operations: &[u32]) -> u64 {
    explore(scheduler, &|scheduler, _| {
        let handles = StickyByte::handles(bits, processors).unwrap().into_iter().rev();
        race(
            scheduler,
            handles.zip(operations.iter().copied()),
            |mut byte, operation, switch| match operation {
                READ => byte.read_observed(switch),
                value => Some(byte.jam_observed(value, switch).err().unwrap_or(value)),
            },
        );
    })
}

/// An election is a sticky value that each candidate jams with its own number.
fn race_for_leader(scheduler: &mut dyn Scheduler, processors: usize, candidates: &[u32]) -> u64 {
    explore(scheduler, &|scheduler, _| {
        let handles = Election::handles(processors).unwrap().into_iter().zip(0..);
        race(scheduler, handles.filter(|(_, own)| candidates.contains(own)), |mut election, _, switch| {
            Some(election.elect_observed(switch) as u32)
        });
    })
}

#[test]
fn a_sticky_bit_is_atomic_under_every_schedule() {
    let schedules = explore(&mut Exhaustive::default(), &|scheduler, _| {
        let bit = Arc::new(StickyBit::default());
        race(
            scheduler,
            [0, 1, READ].map(|operation| (Arc::clone(&bit), operation)),
            |bit, operation, switch| {
                switch();
                match operation {
                    READ => bit.read().map(u32::from),
                    value => Some(if bit.jam(value == 1) { value } else { 1 - value }),
                }
            },
        );
    });
    assert!(schedules >= 6);

    let mut bit = StickyBit::default();
    assert!(bit.jam(false));
    bit.flush();
    assert_eq!((bit.read(), bit.jam(true), bit.read()), (None, true, Some(true)));
}

#[test]
fn a_sticky_byte_is_atomic_under_every_schedule_of_two() {
    // The thesis's example, where jamming bit by bit gives 3 or 0; a late difference; none; and a read.
    for operations in [&[1, 2], &[1, 3], &[2, 2], &[2, READ]] {
        assert!(race_for_byte(&mut Exhaustive::default(), 2, 3, operations) >= 15);
    }
}

#[test]
fn an_election_has_one_leader_who_stood_under_every_schedule_of_two() {
    assert!(race_for_leader(&mut Exhaustive::default(), 2, &[0, 1]) >= 20);
    assert!(race_for_leader(&mut Exhaustive::default(), 3, &[1, 2]) >= 70);
}

#[test]
fn bytes_and_elections_of_many_are_atomic_under_random_schedules() {
    race_for_byte(&mut Random::new(1, 100), 4, 6, &[5, 9, READ, 13, 6]);
    race_for_leader(&mut Random::new(2, 100), 7, &[0, 3, 5, 6]);
}

#[test]
fn a_jam_ends_within_its_bound_wherever_another_has_stopped() {
    let (mut winners, rival) = (Vec::new(), 0b0110);
    for stop in 0..6 {
        let [mut other, mut stopped] = StickyByte::handles(4, 2).unwrap().try_into().unwrap();
        let (mut step, mut held) = (0, None);
        let late = stopped.jam_observed(0b1001, || {
            if step == stop {
                let mut steps = 0;
                held = Some(other.jam_observed(rival, || steps += 1).err().unwrap_or(rival));
                assert!(steps <= 2 + 4 * 5 && other.read() == held);
            }
            step += 1;
        });
        assert_eq!(Some(late.err().unwrap_or(0b1001)), held);
        winners.extend(held);
    }
    assert_eq!(winners, [6, 6, 6, 9, 9, 9], "its first bit is enough for the other to finish its value");
}

#[test]
fn a_byte_keeps_its_first_value_at_full_width() {
    let mut byte = StickyByte::handles(32, 1).unwrap().remove(0);
    assert_eq!((byte.read(), byte.jam(u32::MAX), byte.jam(0)), (None, Ok(()), Err(u32::MAX)));
}

#[test]
#[should_panic(expected = "4 does not fit in 2 bits")]
fn a_value_that_is_too_wide_is_not_cut() {
    let _ = StickyByte::handles(2, 1).unwrap()[0].jam(4);
}

#[test]
fn sizes_past_the_limits_are_refused() {
    for processors in [0, MAX_PROCESSORS + 1, usize::MAX] {
        let refusals = [
            StickyByte::handles(8, processors).unwrap_err(),
            Election::handles(processors).unwrap_err(),
            Universal::handles(Queue::default(), processors).unwrap_err(),
        ];
        assert!(refusals.iter().all(|refusal| refusal.to_string().contains("1 to 64 processors")));
    }
    assert!([0, 33].iter().all(|&bits| StickyByte::handles(bits, 2).is_err()));
    assert_eq!(Election::handles(MAX_PROCESSORS).unwrap()[63].elect(), 63);
}
