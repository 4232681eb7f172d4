//! Threads as coroutines, and the schedulers that choose which one runs.

use corosensei::Coroutine;
use graphwire_graph::Rng;

/// Lets another thread run.
pub type Switch<'a> = &'a dyn Fn();

pub struct Thread(Coroutine<(), (), ()>);

impl Thread {
    pub fn new(body: Box<dyn FnOnce(Switch<'_>)>) -> Self {
        Self(Coroutine::new(move |yielder, ()| body(&|| yielder.suspend(()))))
    }

    /// Runs it up to its next switch, and returns whether it is still unfinished.
    pub fn resume(&mut self) -> bool {
        !self.0.done() && self.0.resume(()).as_yield().is_some()
    }
}

pub trait Scheduler {
    /// The position of the next to run, among the numbers of the `unfinished` threads.
    fn choose(&mut self, unfinished: &[usize]) -> usize;

    /// Prepares another schedule, if there is one.
    fn next(&mut self) -> bool;
}

/// Runs all `threads` to their ends.
pub fn interleave(mut threads: Vec<Thread>, scheduler: &mut dyn Scheduler) {
    let mut unfinished = Vec::from_iter(0..threads.len());
    while !unfinished.is_empty() {
        let at = if unfinished.len() == 1 { 0 } else { scheduler.choose(&unfinished) };
        if !threads[unfinished[at]].resume() {
            unfinished.remove(at);
        }
    }
}

/// Runs `test` for each schedule, and returns how many there were.
pub fn explore(scheduler: &mut dyn Scheduler, test: &dyn Fn(&mut dyn Scheduler, u64)) -> u64 {
    (0..)
        .find(|&number| {
            test(scheduler, number);
            !scheduler.next()
        })
        .unwrap()
        + 1
}

/// Every schedule, depth first.
#[derive(Default)]
pub struct Exhaustive {
    /// Each choice so far, and how many there were to choose from.
    choices: Vec<[usize; 2]>,
    depth: usize,
}

impl Scheduler for Exhaustive {
    fn choose(&mut self, unfinished: &[usize]) -> usize {
        if self.depth == self.choices.len() {
            self.choices.push([0, unfinished.len()]);
        }
        self.depth += 1;
        self.choices[self.depth - 1][0]
    }

    fn next(&mut self) -> bool {
        self.depth = 0;
        while self.choices.pop_if(|[choice, count]| *choice + 1 == *count).is_some() {}
        self.choices.last_mut().map(|[choice, _]| *choice += 1).is_some()
    }
}

/// Any thread at each switch.
pub struct Random {
    rng: Rng,
    left: u64,
}

impl Random {
    pub fn new(seed: u64, schedules: u64) -> Self {
        Self { rng: Rng::new(seed), left: schedules }
    }
}

impl Scheduler for Random {
    fn choose(&mut self, unfinished: &[usize]) -> usize {
        self.rng.index(unfinished.len())
    }

    fn next(&mut self) -> bool {
        self.left -= 1;
        self.left > 0
    }
}

/// Burckhardt, Kothari, Musuvathi and Nagarakatte's probabilistic concurrency testing (PCT): the thread of the
/// highest priority runs, and at `depth - 1` random switches it gets the lowest.
pub struct Priorities {
    random: Random,
    depth: usize,
    /// The threads by falling priority.
    order: Vec<usize>,
    changes: Vec<u64>,
    switches: u64,
    most_switches: u64,
}

impl Priorities {
    pub fn new(seed: u64, depth: usize, schedules: u64) -> Self {
        let random = Random::new(seed, schedules);
        Self { random, depth, order: Vec::new(), changes: Vec::new(), switches: 0, most_switches: 1 }
    }
}

impl Scheduler for Priorities {
    fn choose(&mut self, unfinished: &[usize]) -> usize {
        if self.switches == 0 {
            self.order = unfinished.to_vec();
            self.random.rng.shuffle(&mut self.order);
        }
        self.order.retain(|thread| unfinished.contains(thread));
        if self.changes.contains(&self.switches) {
            self.order.rotate_left(1);
        }
        self.switches += 1;
        unfinished.iter().position(|&thread| thread == self.order[0]).unwrap()
    }

    fn next(&mut self) -> bool {
        self.most_switches = self.most_switches.max(std::mem::take(&mut self.switches));
        self.changes = (1..self.depth).map(|_| self.random.rng.below(self.most_switches)).collect();
        self.random.next()
    }
}

#[test]
fn the_schedulers_find_every_interleaving_and_one_that_needs_two_preemptions() {
    let orders = |scheduler: &mut dyn Scheduler| {
        let seen = std::cell::RefCell::new(std::collections::BTreeSet::new());
        let schedules = explore(scheduler, &|scheduler, _| {
            let log = std::rc::Rc::new(std::cell::RefCell::new(String::new()));
            let threads = ['a', 'b'].map(|name| {
                let log = log.clone();
                Thread::new(Box::new(move |switch| {
                    log.borrow_mut().push(name);
                    switch();
                    log.borrow_mut().push(name);
                }))
            });
            interleave(threads.into(), scheduler);
            seen.borrow_mut().insert(log.take());
        });
        (seen.into_inner().len(), schedules)
    };
    assert_eq!(orders(&mut Exhaustive::default()), (6, 6));
    assert_eq!(orders(&mut Random::new(0, 80)), (6, 80));
    assert_eq!(orders(&mut Priorities::new(0, 3, 80)), (6, 80));
}
