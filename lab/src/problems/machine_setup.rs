//! The fewest workers for a list of tasks.

use graphwire_graph::{BoundedNetwork, Tasks, check};
use graphwire_solvers::machine_setup::Workshop;

use super::bounded::{self, FindLeast, min_flow_algorithms};
use super::{Meter, Problem};
use crate::{Answer, Error, Value};

pub(crate) const MACHINE_SETUP: Problem<Tasks> = Problem {
    name: "machine-setup",
    about: "The fewest workers for tasks at fixed times, and each one's schedule",
    objective: "workers",
    is_unique: true,
    algorithms: min_flow_algorithms!(staff),
};

fn staff(tasks: &Tasks, meter: &mut Meter, find: FindLeast) -> Result<Answer, Error> {
    let workshop = Workshop::new(tasks)?;
    let (workers, found) = bounded::least(&BoundedNetwork::new(workshop.graph())?, meter, find)?;
    let schedules = workshop.schedules(&found.flow);
    check::schedules(tasks, &schedules)?;
    check::require(schedules.len() as i128 == workers, || "the schedules are not the flow's".into())?;
    Ok(Answer::verified("schedules that cover every task, and a cut that shows that no fewer can")
        .field("workers", workers)
        .field("schedules", Value::Paths(schedules)))
}
