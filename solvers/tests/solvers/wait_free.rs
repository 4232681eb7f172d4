//! The wait-free objects under chosen schedules. They run as they are, on real atomics: the observer that comes
//! before each step is where threads may switch. Every access is sequentially consistent, so interleavings of
//! steps are all the behaviour there is.

mod adversaries;
mod crossings;
mod history;
mod objects;
mod panics;
mod scheduler;
mod schedules;
mod sticky;
