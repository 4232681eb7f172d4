//! `graphwire list`: the protocols, problems, wait-free objects and generators.

use std::io::{self, Write};

use clap::{Arg, ArgAction, ArgMatches, Command};
use graphwire_graph::generate::FAMILIES;
use graphwire_lab::support::{Description, SCHEMA};
use graphwire_lab::{Abort, Catalog};
use serde_json::json;

use super::terminal::print;

pub(super) fn command() -> Command {
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print the list as JSON");
    Command::new("list")
        .about("List the protocols, the problems, the wait-free objects and the graph generators")
        .arg(json)
}

pub(super) fn list(catalog: &Catalog, matches: &ArgMatches) -> Result<(), Abort> {
    print(&mut |out| {
        if matches.get_flag("json") { write_json(catalog, out) } else { write_text(catalog, out) }
    })
}

/// A name, one line on it, and each variant's option, name and line.
type Item = (&'static str, String, Vec<[&'static str; 3]>);

fn item(Description { name, about, variants, .. }: Description) -> Item {
    (name, about.into(), variants.iter().map(|variant| variant.parts()).collect())
}

/// The protocols, the problems and the wait-free objects.
fn items(catalog: &Catalog) -> [Vec<Item>; 3] {
    let [problems, objects] = built_in();
    [catalog.protocols().into_iter().map(item).collect(), problems, objects]
}

#[cfg(feature = "built-in")]
fn built_in() -> [Vec<Item>; 2] {
    use clap::ValueEnum;
    use graphwire_lab::wait_free::Object;

    let about = |object: &Object| Some(object.to_possible_value()?.get_help()?.to_string());
    let object = |object: &Object| (object.name(), about(object).unwrap_or_default(), Vec::new());
    let problems = graphwire_lab::support::problems();
    [problems.into_iter().map(item).collect(), Object::value_variants().iter().map(object).collect()]
}

#[cfg(not(feature = "built-in"))]
fn built_in() -> [Vec<Item>; 2] {
    Default::default()
}

fn write_text(catalog: &Catalog, out: &mut dyn Write) -> io::Result<()> {
    let [protocols, problems, objects] = items(catalog);
    let sections = [
        ("Protocols (graphwire run PROTOCOL INPUT)", protocols),
        ("\nProblems (graphwire solve PROBLEM INPUT)", problems),
        ("\nWait-free objects (graphwire wait-free --object NAME)", objects),
    ];
    for (heading, items) in sections.into_iter().filter(|(_, items)| !items.is_empty()) {
        writeln!(out, "{heading}")?;
        for (name, about, variants) in items {
            writeln!(out, "  {name:<18} {about}")?;
            for (at, [option, name, about]) in variants.into_iter().enumerate() {
                let default = if at == 0 { " [default]" } else { "" };
                writeln!(out, "  {:<18}   --{option} {name}: {about}{default}", "")?;
            }
        }
    }
    writeln!(out, "\nGenerators (each also takes seed=S, and weights=W for random weights from 1 to W)")?;
    let specs =
        FAMILIES.iter().map(|family| (format!("gen:{}:{}", family.name, family.parameters), family.about));
    let width = specs.clone().map(|(spec, _)| spec.len()).max().unwrap_or(0);
    specs.into_iter().try_for_each(|(spec, about)| writeln!(out, "  {spec:<width$}  {about}"))
}

fn write_json(catalog: &Catalog, out: &mut dyn Write) -> io::Result<()> {
    let describe = |(name, about, variants): &Item| {
        let variants = variants
            .iter()
            .map(|[option, name, about]| json!({"option": option, "name": name, "about": about}));
        json!({"name": name, "about": about, "variants": variants.collect::<Vec<_>>()})
    };
    let [protocols, problems, objects] =
        items(catalog).map(|items| items.iter().map(describe).collect::<Vec<_>>());
    let generators = FAMILIES
        .iter()
        .map(|family| json!({"name": family.name, "parameters": family.parameters, "about": family.about}));
    let generators: Vec<_> = generators.collect();
    writeln!(
        out,
        "{}",
        json!({"schema": SCHEMA, "protocols": protocols, "problems": problems, "objects": objects, "generators": generators})
    )
}
