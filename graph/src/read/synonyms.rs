//! The usual names of columns and attributes.

use crate::Quantity;

/// What a column's heading says that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// An edge's first end (side 0) or second (1). The more usual the name, the lower its rank.
    End {
        side: usize,
        rank: usize,
    },
    Quantity(Quantity),
    Direction(DirectionColumn),
    /// On a vertex's own row: what it puts into a flow, or (negated) takes out.
    Supply {
        negated: bool,
    },
}

/// A column that says whether an edge is an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DirectionColumn {
    /// Gephi's `Type`, which may say `Undirected`. Other tables keep anything under that heading.
    Type,
    /// A truth value, which is this for an arc.
    Flag(bool),
}

const FROM: &[&str] = &[
    "from", "source", "src", "tail", "origin", "start", "u", "i", "node1", "nodea", "vertex1", "id1",
    "sender",
];
const TO: &[&str] = &[
    "to",
    "target",
    "dst",
    "dest",
    "destination",
    "head",
    "end",
    "sink",
    "v",
    "j",
    "node2",
    "nodeb",
    "vertex2",
    "id2",
    "receiver",
];

const QUANTITIES: [(Quantity, &[&str]); 6] = [
    (Quantity::Lower, &["lower", "low", "lb", "lowerbound", "lowerlimit", "min", "minimum", "minflow"]),
    (
        Quantity::Capacity,
        &[
            "capacity",
            "cap",
            "upper",
            "ub",
            "upperbound",
            "upperlimit",
            "max",
            "maximum",
            "maxflow",
            "bandwidth",
        ],
    ),
    (Quantity::Cost, &["cost", "unitcost", "price", "length", "distance", "dist"]),
    (Quantity::Weight, &["weight", "w", "wt", "value"]),
    (Quantity::Gain, &["gain", "multiplier", "rate"]),
    (Quantity::Latency, &["latency", "delay"]),
];

/// A heading without its letter case, spaces, punctuation and any unit in brackets.
pub(super) fn fold(heading: &str) -> String {
    let without_unit = heading.split(['(', '[']).next().unwrap_or_default();
    without_unit.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn meaning(heading: &str) -> Option<Meaning> {
    let word = fold(heading);
    let suffixes = ["id", "node", "nodeid", "nid", "name", "vertex"];
    let stems = suffixes.iter().filter_map(|suffix| word.strip_suffix(suffix)).filter(|stem| stem.len() > 1);
    for stem in std::iter::once(word.as_str()).chain(stems) {
        for (side, words) in [FROM, TO].into_iter().enumerate() {
            if let Some(rank) = words.iter().position(|known| *known == stem) {
                return Some(Meaning::End { side, rank });
            }
        }
    }
    match word.as_str() {
        "type" => Some(Meaning::Direction(DirectionColumn::Type)),
        "directed" | "isdirected" => Some(Meaning::Direction(DirectionColumn::Flag(true))),
        "undirected" | "bidirectional" => Some(Meaning::Direction(DirectionColumn::Flag(false))),
        "supply" | "demand" => Some(Meaning::Supply { negated: word == "demand" }),
        word => QUANTITIES
            .iter()
            .find(|(_, words)| words.contains(&word))
            .map(|&(quantity, _)| Meaning::Quantity(quantity)),
    }
}
