//! What the rows of bounds measure, and what the verdicts and notes beside them say.

use graphwire_graph::Decimal;
use graphwire_lab::{Abort, Bound, Environment, Experiment, Options, Report, Trace, Value, replay, run};

use crate::CATALOG;

/// Runs in synchronous rounds, with options written as `name=value`.
fn attempt(protocol: &str, input: &str, options: &str) -> Result<Report, Abort> {
    let named = options.split_whitespace().map(|option| option.split_once('=').unwrap());
    let options =
        named.fold(Options::default().with("engine", "sim"), |all, (name, value)| all.with(name, value));
    let mut experiment = Experiment::from_options(&CATALOG, protocol, input, options)?;
    experiment.records = true;
    run(&CATALOG, experiment, &Environment::default())
}

fn row<'a>(report: &'a Report, quantity: &str) -> Option<&'a Bound> {
    report.bounds().iter().find(|bound| bound.quantity() == quantity)
}

fn measured(report: &Report, quantity: &str) -> Decimal {
    row(report, quantity).unwrap().measured()
}

#[test]
fn links_that_only_carry_invitations_change_no_row_of_a_controller() {
    let variants = ["main", "basic", "naive", "halving", "doubling"]
        .map(|name| ("controller", format!("variant={name}")));
    for (protocol, options) in
        variants.into_iter().chain([("bank", String::new()), ("naming", String::new())])
    {
        // Either way every vertex becomes a child of the first.
        let [star, complete] =
            ["gen:star:n=20", "gen:complete:n=20"].map(|input| attempt(protocol, input, &options).unwrap());
        assert_eq!(star.bounds(), complete.bounds(), "{protocol} {options}");
        assert_eq!(complete.metrics().unwrap().messages - star.metrics().unwrap().messages, 19 * 18);
    }
    let [path, complete] = ["gen:path:n=12", "gen:complete:n=12"]
        .map(|input| attempt("controller", input, "variant=shrinking").unwrap());
    assert_eq!(path.bounds(), complete.bounds());
}

#[test]
fn a_controllers_bits_are_shown_unless_a_layers_are_among_them() {
    // One request and its permit, and an application and its welcome.
    let options = "variant=basic requests=1 waste=0";
    let report = attempt("controller", "gen:path:n=2", options).unwrap();
    assert_eq!(
        [measured(&report, "messages"), measured(&report, "bits")],
        [4_u64, 16 + 8 + 8 + 32].map(Decimal::from)
    );
    assert!(row(&report, "bits").unwrap().formula().ends_with("corollary 3.4.4"));
    let layered = attempt("controller", "gen:path:n=2", &format!("{options} reliable=true")).unwrap();
    assert!(row(&layered, "bits").is_none() && measured(&layered, "messages") == 4_u64.into());
}

#[test]
fn a_minimum_cost_flow_shows_all_its_messages_and_rounds() {
    for variant in ["variant=atomic", "variant=lean"] {
        let report = attempt("min-cost-flow", "gen:netgen:n=6,m=10", variant).unwrap();
        let metrics = report.metrics().unwrap();
        assert_eq!(measured(&report, "messages"), metrics.messages.into());
        assert_eq!(Some(measured(&report, "rounds")), metrics.rounds);
    }
}

#[test]
fn a_constant_of_ours_and_a_check_of_totals_say_so() {
    let naming = attempt("naming", "gen:path:n=9", "").unwrap();
    let largest = row(&naming, "largest_name").unwrap();
    assert!(largest.bound() == 35_u64.into() && largest.formula().contains("ours"));
    let mut summary = Vec::new();
    attempt("bank", "gen:path:n=3", "").unwrap().write_summary(&mut summary).unwrap();
    assert!(String::from_utf8(summary).unwrap().contains("the final balance is not negative"));
}

#[test]
fn shrinking_knows_the_least_bound_unless_it_is_given_a_larger_one() {
    let star = |options| attempt("controller", "gen:star:n=40", &format!("variant=shrinking {options}"));
    let fields =
        |report: Report| ["most_active", "iterations"].map(|name| report.field(name).unwrap().clone());
    assert_eq!(fields(star("").unwrap()), [2_u64, 6].map(Value::from));
    assert_eq!(fields(star("bound=4294967295").unwrap()), [u64::from(u32::MAX), 1].map(Value::from));
    assert!(star("bound=1").unwrap_err().to_string().contains("--bound 1 is below the 2 vertices"));
}

#[test]
fn the_planar_sets_refuse_a_graph_that_does_not_peel() {
    for protocol in ["mis", "maximal-matching"] {
        let refusal = attempt(protocol, "gen:complete:n=8", "algorithm=planar7").unwrap_err();
        assert!(refusal.to_string().contains("the graph is not planar"), "{refusal}");
    }
}

#[test]
fn a_trace_keeps_its_revision_and_one_from_the_future_is_refused() {
    let live = attempt("controller", "gen:star:n=9", "variant=shrinking").unwrap();
    let (mut packed, file) = (Vec::new(), tempfile::NamedTempFile::new().unwrap());
    Trace::of(&live).unwrap().write(&mut packed).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(&packed[..])).unwrap();
    let as_revision = |revision: u32| {
        std::fs::write(&file, text.replace(r#""revision":2"#, &format!(r#""revision":{revision}"#))).unwrap();
        replay(&CATALOG, Trace::open(&file).unwrap(), &Environment::default())
    };
    assert_eq!(as_revision(2).unwrap().bounds(), live.bounds());
    assert!(as_revision(1).is_err());
    assert!(as_revision(3).unwrap_err().to_string().contains("that was revision 3, and this has up to 2"));
}
