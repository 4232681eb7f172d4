//! Whether a history is linearizable, given the order that the object says its operations had.

use graphwire_graph::check::{Wrong, require};

use super::objects::{Reply, Request};

/// One operation, with the times of its call and its return.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub request: Request,
    pub reply: Reply,
    pub began: u32,
    pub ended: u32,
}

/// What the operations came to.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub enqueued: usize,
    pub dequeued: usize,
    pub sum: u32,
}

/// The order must have each call once, respect real time, and give each response on one thread.
pub(super) fn check(calls: &mut [Call]) -> Result<Tally, Wrong> {
    calls.sort_unstable_by_key(|call| call.reply.position);
    let (mut tally, mut enqueued, mut latest_call) = (Tally::default(), Vec::new(), 0);
    for (call, position) in calls.iter().zip(0..) {
        require(call.reply.position == position, || {
            format!("an operation was lost or repeated at position {position}")
        })?;
        latest_call = call.began.max(latest_call);
        require(call.ended > latest_call, || {
            format!("operation {position} comes after one that was called when it had returned")
        })?;
        let due = match call.request {
            Request::Enqueue(item) => {
                enqueued.push(item);
                None
            }
            Request::Dequeue => enqueued.get(tally.dequeued).copied().inspect(|_| tally.dequeued += 1),
            Request::Add(amount) => {
                let before = tally.sum;
                tally.sum += amount;
                Some(before)
            }
        };
        let show = |value: Option<u32>| value.map_or("nothing".into(), |value| value.to_string());
        require(call.reply.value == due, || {
            format!("operation {position} returned {} in place of {}", show(call.reply.value), show(due))
        })?;
    }
    Ok(Tally { enqueued: enqueued.len(), ..tally })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_wrong_history_is_rejected() {
        let call = |request, position, value, began, ended| Call {
            request,
            reply: Reply { position, value },
            began,
            ended,
        };
        let (put, add) = (call(Request::Enqueue(7), 0, None, 2, 4), call(Request::Add(5), 0, Some(0), 0, 1));
        assert_eq!(
            check(&mut [call(Request::Dequeue, 1, Some(7), 0, 3), put]).unwrap(),
            Tally { enqueued: 1, dequeued: 1, sum: 0 }
        );
        for (mut calls, cause) in [
            ([put, call(Request::Dequeue, 0, None, 0, 3)], "lost or repeated"),
            ([put, call(Request::Dequeue, 2, Some(7), 0, 3)], "lost or repeated"),
            ([put, call(Request::Dequeue, 1, Some(7), 0, 1)], "when it had returned"),
            ([put, call(Request::Dequeue, 1, None, 0, 3)], "returned nothing in place of 7"),
            ([add, call(Request::Add(1), 1, Some(0), 2, 3)], "returned 0 in place of 5"),
        ] {
            assert!(check(&mut calls).unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}
