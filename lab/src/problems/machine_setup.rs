//! The fewest workers for a list of tasks.

use graphwire_graph::{BoundedNetwork, Tasks, check};
use graphwire_solvers::machine_setup::Workshop;

use super::bounded::{self, BoundsOfLeast, FindLeast, MinFlowOptions, min_flow_algorithms};
use super::{Meter, Problem};
use crate::{Answer, Error, Value};

pub(crate) struct Timetable {
    pub tasks: Tasks,
    pub options: MinFlowOptions,
}

pub(crate) const MACHINE_SETUP: Problem<Timetable> = Problem {
    name: "machine-setup",
    about: "The fewest workers for tasks at fixed times, and each one's schedule",
    objective: "workers",
    is_unique: true,
    algorithms: min_flow_algorithms!(schedule),
};

fn schedule(
    Timetable { tasks, options }: &Timetable,
    meter: &mut Meter,
    find: FindLeast,
    plain: FindLeast,
    bounds: BoundsOfLeast,
) -> Result<Answer, Error> {
    let workshop = Workshop::new(tasks)?;
    let network = BoundedNetwork::new(workshop.graph())?;
    let (workers, found, bounds) = bounded::least(&network, options, meter, [find, plain], bounds)?;
    let (n, m) = (workshop.graph().vertex_count(), network.arc_count());
    let schedules = workshop.schedules(&found.flow);
    check::schedules(tasks, &schedules)?;
    check::require(schedules.len() as i128 == workers, || "the schedules are not the flow's".into())?;
    Ok(Answer::verified(
        "schedules that cover every task, and a cut of their network that no fewer can cross",
    )
    .field("workers", workers)
    .field("schedules", Value::Paths(schedules))
    .bounds(bounds)
    .note(format!("the bounds are for the tasks' network, with n = {n} and m = {m}")))
}
