//! The bounds of chapter 5's two-stage algorithms, from the sizes and parameters among their counts. Any other
//! algorithm has no such counts, and gets none.

use graphwire_solvers::Operations;

use crate::Bound;

/// The distance parameter k and the activity parameter l.
fn balance(counts: &Operations) -> Option<[u64; 2]> {
    Some(["distance_parameter", "activity_parameter"].map(|name| counts.get(name))).filter(|&[k, _]| k > 0)
}

fn at_most(counts: &Operations, name: &'static str, bound: u64, formula: &'static str) -> Bound {
    Bound::at_most(name, counts.get(name), bound, formula)
}

fn phases(counts: &Operations, n: u64) -> Bound {
    let bound = counts.get("cost_bits") + u64::from((n + 1).ilog2()) + 1;
    at_most(counts, "phases", bound, "the bits of C and of n + 1, ours; lemma 5.5.1 has O(log nC)")
}

pub(crate) fn of_matching(counts: &Operations) -> Vec<Bound> {
    let (Some([k, l]), n) = (balance(counts), counts.get("nodes")) else { return Vec::new() };
    vec![
        at_most(counts, "rounds", n * (k + 1) / l + 1, "n(k + 1)/l + 1, lemma 5.4.3"),
        at_most(counts, "paths", n / k + l, "n/k + l, lemma 5.4.5"),
    ]
}

pub(crate) fn of_assignment(counts: &Operations) -> Vec<Bound> {
    let (Some([k, l]), n) = (balance(counts), counts.get("nodes")) else { return Vec::new() };
    vec![
        phases(counts, n),
        at_most(counts, "most_rounds", n * (k + 1) / l + 1, "n(k + 1)/l + 1, ours; lemma 5.5.5 has + l"),
        at_most(counts, "most_paths", 6 * n / k + l, "6n/k + l, the proof of lemma 5.5.4"),
    ]
}

pub(crate) fn of_max_flow(counts: &Operations) -> Vec<Bound> {
    let (Some([k, l]), m) = (balance(counts), counts.get("unit_arcs")) else { return Vec::new() };
    // The vertices are counted only where the balance is that for no multiple arcs.
    let (paths, formula) = match counts.get("nodes") {
        0 => (m / k, "m/k + l, lemma 5.4.11"),
        n => ((m / k).min(4 * n * n / (k - 1).pow(2)), "min(m/k, (2n/(k - 1))^2) + l, lemma 5.4.14"),
    };
    vec![
        at_most(counts, "most_rounds", 2 * m * (k + 1) / l, "2m(k + 1)/l, ours; lemma 5.4.9 has O(mk/l)"),
        at_most(counts, "most_paths", paths + l, formula),
    ]
}

pub(crate) fn of_min_cost_flow(counts: &Operations, n: usize) -> Vec<Bound> {
    let (Some([k, l]), m) = (balance(counts), counts.get("unit_arcs")) else { return Vec::new() };
    vec![
        phases(counts, n as u64),
        at_most(counts, "most_rounds", 4 * m * k / l, "4mk/l, ours, in the manner of lemma 5.4.9"),
        at_most(counts, "most_paths", 3 * m / k + l, "3m/k + l, ours, in the manner of lemma 5.5.4"),
    ]
}
