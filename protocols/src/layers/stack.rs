//! The layers that a run can put around any protocol. They hold it erased, so each stack is compiled only here.

use graphwire_graph::Topology;
use graphwire_runtime::erased::{Bytes, Dynamic, Inner, Output, Way};
use graphwire_runtime::{Director, Failure, Program, Run, Runner, VertexId};

use super::{Allowance, Budgeted, Reliable};

/// One or both of the optional layers.
#[derive(Clone, Copy)]
pub enum Stack<'a> {
    /// Retransmission.
    Reliable,
    /// A budget, with what each vertex knows of it.
    Budgeted(&'a dyn Fn(VertexId) -> Allowance),
    /// Retransmission around a budget.
    Both(&'a dyn Fn(VertexId) -> Allowance),
}

impl Stack<'_> {
    /// Every stack around `inner`.
    pub fn programs(inner: Inner) -> [Program; 3] {
        [
            Program::of::<Reliable<Dynamic>>(),
            Program::of::<Budgeted<Dynamic>>(),
            Program::of::<Reliable<Budgeted<Dynamic>>>(),
        ]
        .map(|layers| layers.around(inner))
    }

    /// Runs on the runner and the inputs that [`Way::Layered`] gives.
    pub fn run(
        self,
        runner: &Runner,
        topology: &Topology,
        inputs: &[Bytes],
        director: Option<&mut dyn Director>,
    ) -> Result<Run<Output>, Failure> {
        let way = Way::of(director);
        let input = |vertex: VertexId| inputs[vertex.index()].clone();
        match self {
            Self::Reliable => runner.launch::<Reliable<Dynamic>>(topology, &input, way),
            Self::Budgeted(allowance) => {
                runner.launch::<Budgeted<Dynamic>>(topology, &|at| (allowance(at), input(at)), way)
            }
            Self::Both(allowance) => {
                runner.launch::<Reliable<Budgeted<Dynamic>>>(topology, &|at| (allowance(at), input(at)), way)
            }
        }
    }
}

impl std::fmt::Debug for Stack<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Reliable => "Reliable",
            Self::Budgeted(_) => "Budgeted",
            Self::Both(_) => "Both",
        })
    }
}
