//! The cheapest maximum flow as a cheapest circulation.

use crate::{BoundedNetwork, Column, Decimal, Edge, Graph, InputError, Number, Quantity};

impl Graph {
    /// A network whose cheapest circulation is this one's cheapest maximum flow. It has no supplies.
    ///
    /// After the graph's own edges comes an unlimited arc from the sink to the source, which earns more for a
    /// unit than any path costs. Lower bounds may force a negative value, so with them its opposite follows.
    pub fn as_circulation(&self) -> Result<Self, InputError> {
        let [source, sink] = self.terminals()?;
        let mut graph = self.clone().with_supplies(Vec::new());
        let (dearest, places) = {
            let network = BoundedNetwork::with_costs(&graph)?;
            (
                network.arcs().map(|arc| arc.cost.abs()).max().unwrap_or(0),
                self.column(Quantity::Cost)?.places(),
            )
        };
        let longest_path = self.edges().len().min(self.vertex_count() - 1);
        let reward = dearest * longest_path as i128 + 1;
        let lower = self.optional_column(Quantity::Lower)?;

        let ways = [(sink, source, -reward), (source, sink, reward)];
        let added = &ways[..1 + usize::from(lower.is_some())];
        added.iter().for_each(|&(tail, head, _)| graph.push_arc(Edge { tail, head }));
        let extended = |column: &Column, number: &dyn Fn(i128) -> Number| {
            let mut column = column.clone();
            added.iter().for_each(|&(.., cost)| column.push(number(cost)));
            column
        };
        graph.numbers.clear();
        if let Some(lower) = lower {
            graph = graph.with_column(Quantity::Lower, extended(lower, &|_| 0.into()));
        }
        let costs =
            extended(self.column(Quantity::Cost)?, &|cost| Number::Finite(Decimal::new(cost, places)));
        Ok(graph
            .with_column(
                Quantity::Capacity,
                extended(self.column(Quantity::Capacity)?, &|_| Number::Infinite),
            )
            .with_column(Quantity::Cost, costs))
    }
}
