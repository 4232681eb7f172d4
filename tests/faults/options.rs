//! Entries with every kind of option that clap can declare. Each answers with what it was given.

use std::fmt::Debug;
use std::path::Path;

use graphwire::clap::{self, ArgAction};
use graphwire::protocols::echo::Echo;
use graphwire::{Answer, Catalog, Entry, Error, Protocol, Role, Run, Site, Value, Variant, VertexId};
use serde_json::Value as Json;

use crate::support::{Done, command, finish};

pub fn add(catalog: Catalog) -> Catalog {
    catalog.with::<Shows<Odd>>().with::<Shows<Placed>>().with::<Shows<Shadowing>>()
}

trait Named: clap::Args + Debug + Sync + 'static {
    const NAME: &'static str;
    const VARIANT: Option<Variant> = None;
}

#[derive(Debug, clap::Args)]
struct Odd {
    #[arg(short, default_value_t = 1, allow_negative_numbers = true)]
    f: i32,
    #[arg(long = "no-cache", action = ArgAction::SetFalse, overrides_with = "again")]
    cache: bool,
    #[arg(long, overrides_with = "cache")]
    again: bool,
    #[arg(long, num_args = 2)]
    pair: Option<Vec<u8>>,
    #[arg(short, long, action = ArgAction::Count)]
    loud: u8,
    #[arg(long, value_delimiter = ',', default_values_t = [7, 8])]
    list: Vec<u8>,
    #[arg(long, num_args = 0..=1, default_missing_value = "maybe", alias = "perhaps")]
    mood: Option<String>,
    #[arg(long, conflicts_with_all = ["f", "budget"])]
    alone: bool,
    #[arg(long, env = "ODD_LEVEL", default_value_t = 0)]
    level: u8,
    #[command(flatten)]
    group: Option<Group>,
}

#[derive(Debug, clap::Args)]
struct Group {
    #[arg(long, default_value_t = 3)]
    inside: u8,
}

#[derive(Debug, clap::Args)]
struct Placed {
    first: u8,
    #[arg(last = true)]
    rest: Vec<String>,
}

/// Its names, letters and ids are all those of built-in options.
#[derive(Debug, clap::Args)]
struct Shadowing {
    #[arg(long)]
    weight: Option<u8>,
    #[arg(long)]
    crash: bool,
    #[arg(long, default_value = "mine")]
    seed: String,
    #[arg(long = "text")]
    input: Option<String>,
    #[arg(short = 'v', long)]
    variant: Option<u8>,
    #[arg(short = 'h')]
    height: Option<u8>,
}

impl Named for Odd {
    const NAME: &'static str = "odd";
}

impl Named for Placed {
    const NAME: &'static str = "placed";
}

impl Named for Shadowing {
    const NAME: &'static str = "shadowing";
    const VARIANT: Option<Variant> = Variant::form("only", "");
}

struct Shows<O>(O);

impl<O: Named> Entry for Shows<O> {
    type Protocol = Echo;
    type Options = O;
    const NAME: &'static str = O::NAME;
    const VARIANT: Option<Variant> = O::VARIANT;

    fn prepare(_: &Site, options: O) -> Result<Self, Error> {
        Ok(Self(options))
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Role {
        site.role(vertex)
    }

    /// A sweep keeps only numbers, so the text also comes as a checksum.
    fn answer(&self, site: &Site, _: &Run<<Echo as Protocol>::Output>) -> Result<Answer, Error> {
        let text = format!("{:?}, seed {}", self.0, site.seed);
        Ok(Answer::verified("nothing").field("checksum", checksum(&text)).field("given", Value::Text(text)))
    }
}

fn checksum(text: &str) -> u64 {
    text.bytes().fold(0, |sum, byte| (sum * 31 + u64::from(byte)) % 1_000_000_007)
}

fn call(folder: &Path, arguments: &str, level: &str) -> Done {
    let mut command = command(std::env::current_exe().unwrap(), arguments);
    finish(command.current_dir(folder).envs((!level.is_empty()).then_some(("ODD_LEVEL", level))), "")
}

fn words(list: &Json) -> String {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

pub fn every_kind_of_option_reaches_every_command() {
    let folder = tempfile::tempdir().unwrap();
    // In a line, `@` stands for the input and the command's own options.
    for (line, level, expected) in [
        ("odd @", "", "f: 1, cache: true, again: false, pair: None, loud: 0, list: [7, 8], mood: None"),
        (
            "odd @ -f -5 --no-cache --pair 1 2 -lll",
            "",
            "f: -5, cache: false, again: false, pair: Some([1, 2]), loud: 3",
        ),
        (
            "odd @ --again --no-cache --list 1,2 --list 3",
            "",
            "cache: false, again: false, pair: None, loud: 0, list: [1, 2, 3]",
        ),
        ("odd @ --no-cache --again --perhaps --inside 4", "", "cache: true, again: true"),
        ("odd @ --alone --mood=glad", "9", "mood: Some(\"glad\"), alone: true, level: 9, group: None"),
        ("placed 4 @ -- -x y", "", "first: 4, rest: [\"-x\", \"y\"]"),
        (
            "shadowing @ --weight 2 --crash --seed x --graphwire-seed 7 --text t -v 3 -h 4 --graphwire-variant only",
            "",
            "weight: Some(2), crash: true, seed: \"x\", input: Some(\"t\"), variant: Some(3), height: Some(4) }, seed 7",
        ),
    ] {
        let call = |command: &str, more: &str, level| {
            call(
                folder.path(),
                &format!("{command} {}", line.replace('@', &format!("gen:path:n=2 {more}"))),
                level,
            )
        };
        let live = call("run", "--engine sim --trace t --json", level).report(0);
        let given = live["result"]["given"].as_str().unwrap();
        assert!(given.contains(expected), "{line}: {given}");

        let again = self::call(folder.path(), "replay t --json", "5").report(0);
        assert_eq!((&again["result"], &again["arguments"]), (&live["result"], &live["arguments"]), "{line}");
        let explored = call("explore", "--json", level).report(0);
        assert_eq!(words(&explored["arguments"]), words(&live["arguments"]), "{line}");

        let swept = call("sweep", "--csv -", level);
        let row = csv::Reader::from_reader(swept.stdout.as_bytes()).into_records().next();
        let row = row.expect(&swept.stderr).unwrap();
        assert!(row.iter().any(|cell| cell == checksum(given).to_string()), "{line}: {row:?}");
        let (_, repeat) = row[row.len() - 1].split_once(" run ").unwrap();
        let repeat = repeat.replacen(" --engine=sim", " --engine=sim --json", 1);
        assert_eq!(
            self::call(folder.path(), &format!("run {repeat}"), level).report(0)["result"],
            live["result"]
        );
    }
}

pub fn an_option_is_reported_and_refused_as_it_was_declared() {
    let call = |arguments| call(".".as_ref(), arguments, "");
    let report = call("run odd gen:path:n=2 --pair 1 2 -ll --no-cache --engine sim --json").report(0);
    assert_eq!(
        words(&report["arguments"]),
        "-f=1 --no-cache --pair 1 2 --loud --loud --list=7,8 --level=0 --inside=3 --seed=0"
    );
    assert_eq!(
        call("sweep odd gen:path:n=2 --over f=1,2 --over loud=0,3 --json").report(0)["result"]["runs"],
        4
    );
    assert!(call("run shadowing --help").stdout.contains("--graphwire-weight"));
    for (arguments, message) in [
        ("run odd gen:path:n=2 --alone -f 2", "cannot be used with"),
        ("run odd gen:path:n=2 --alone --budget 9", "cannot be used with"),
        ("sweep odd gen:path:n=2 -f x", "invalid value 'x'"),
        ("explore odd gen:path:n=2 --pair 1", "2 values required"),
    ] {
        call(arguments).assert_refused(message);
    }
}
