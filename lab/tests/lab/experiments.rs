use std::sync::{Arc, Mutex};

use graphwire_graph::generate;
use graphwire_lab::{
    Abort, EngineName, Environment, Experiment, Instance, Options, SearchOptions, Sweep, Trace, Variable,
    explore, replay, run, solve, sweep,
};

use crate::CATALOG;

#[test]
fn typed_fields_and_named_options_make_the_same_run() {
    let graph = generate::from_spec("ring:n=9").unwrap();
    let mut typed = Experiment::new("gossip", graph.clone());
    typed.options = Options::default().with("rounds", 2);
    (typed.engine.network.drop, typed.settings.reliable, typed.settings.seed) = (Some(0.2), true, 4);
    let options = typed.options.clone().with("drop", 0.2).with("reliable", true).with("seed", 4);
    let named = Experiment::from_options(&CATALOG, "gossip", graph, options).unwrap();
    let [typed, named] = [typed, named].map(|experiment| {
        let metrics = run(&CATALOG, experiment, &Environment::default()).unwrap().metrics().unwrap().clone();
        (metrics.layer("gossip"), metrics.dropped, metrics.by_kind)
    });
    assert!(typed == named && typed.0 == 36 && typed.1 > 0, "{typed:?} {named:?}");
}

#[test]
fn values_that_make_no_sense_are_refused() {
    type Change = fn(&mut Experiment);
    let changes: [(Change, _); 6] = [
        (|it| it.protocol = "ecco".into(), "there is no protocol `ecco`; there are max-flow"),
        (|it| it.options = Options::default().with("hops", 1), "echo has no option --hops"),
        (|it| it.engine.network.drop = Some(f64::NAN), "from 0 to 1"),
        (|it| it.engine.network.starve_link = vec!["1".into()], "two ends"),
        (|it| it.engine.round_time = Some(0), "a round takes some time"),
        (|it| it.engine.engine = Some(EngineName::Tcp), "worker_program"),
    ];
    for (change, cause) in changes {
        let mut experiment = Experiment::new("echo", "gen:ring:n=3");
        change(&mut experiment);
        let refusal = run(&CATALOG, experiment, &Environment::default()).unwrap_err();
        assert!(matches!(refusal, Abort::Refused(_)) && refusal.to_string().contains(cause), "{refusal}");
    }
    let mut experiment = Experiment::new("echo", "gen:ring:n=3");
    experiment.engine.network.reorder = true;
    assert!(explore(&CATALOG, experiment, SearchOptions::default(), &Environment::default()).is_err());
}

#[test]
fn one_thread_can_solve_again_and_again() {
    for threads in [Some(1), Some(2), None] {
        let mut instance = Instance::new("color", "gen:ring:n=8");
        (instance.threads, instance.algorithm) = (threads, Some("planar7".into()));
        instance.options = Options::default().with("threshold", 2);
        assert!(solve(instance, &Environment::default()).unwrap().field("colors").is_some());
    }
}

#[test]
fn a_failing_schedule_is_a_trace_that_can_be_stored() {
    let mut experiment = Experiment::new("token", "gen:ring:n=3");
    experiment.settings.max_bits = Some(1);
    let found = explore(&CATALOG, experiment, SearchOptions::default(), &Environment::default()).unwrap();
    let mut file = tempfile::NamedTempFile::new().unwrap();
    found.trace().unwrap().write(&mut file).unwrap();
    let again = replay(&CATALOG, Trace::open(&file).unwrap(), &Environment::default()).unwrap();
    assert!(found.status().is_failure() && again.reason().unwrap().ends_with(found.reason().unwrap()));
}

#[test]
fn a_sweep_warns_once_and_its_refusal_cancels_nothing_else() {
    let (file, warnings) = (tempfile::NamedTempFile::new().unwrap(), Arc::new(Mutex::new(Vec::new())));
    std::fs::write(&file, "p edge 2 7\ne 1 2\n").unwrap();
    let (mut environment, heard) = (Environment::default(), Arc::clone(&warnings));
    environment.on_warning = Arc::new(move |warning| heard.lock().unwrap().push(warning.to_owned()));
    let over = |roots: [u8; 2]| {
        let mut sweep = Sweep::new("echo", file.path().to_str().unwrap());
        sweep.over.push(Variable::new("root", roots));
        sweep
    };
    assert!(matches!(sweep(&CATALOG, over([1, 9]), &environment), Err(Abort::Refused(_))));
    let report = sweep(&CATALOG, over([1, 2]), &environment).unwrap();
    assert!(report.rows().map(|row| row.count("messages")).eq([Some(2_u64.into()); 2]));
    assert_eq!(warnings.lock().unwrap().len(), 2);

    environment.monitor.cancel();
    assert!(matches!(sweep(&CATALOG, over([1, 2]), &environment), Err(Abort::Interrupted)));
}
