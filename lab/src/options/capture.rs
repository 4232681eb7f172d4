//! Taking options off a command line as they were typed, beside built-in ones that give way to them.
//!
//! A captured option has the names, the arity and the help of its declaration, and none of its checks. Those
//! apply when the [`Options`] are parsed, by which time a sweep has filled in its variables.

use std::ffi::{OsStr, OsString};

use clap::builder::{PossibleValue, Resettable, TypedValueParser, ValueRange};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::spelling::name_of;
use super::{Given, Options};
use crate::order::sort_by_number;

/// Starts the id of a captured option, so that it is no built-in one's.
const CAPTURED: &str = "captured:";

/// Starts the name that a built-in option has where an entry has taken its own.
const SHADOWED: &str = "graphwire-";

/// Stands for no value at all. No argument of a process can hold it.
const NOTHING: &str = "\0";

/// Gives `command` an entry's `own` options, and then those that `builtin` adds, which give up any name that is
/// taken. Required positional options come before the built-in ones, and the others after.
pub fn combine(command: Command, own: &[Arg], builtin: &dyn Fn(Command) -> Command) -> Command {
    let mut positional: Vec<_> = own.iter().filter(|option| option.is_positional()).collect();
    sort_by_number(&mut positional, |option| option.get_index().unwrap_or(0) as u64);
    let (first, last) = positional.split_at(leading(&positional));
    let named = own.iter().filter(|option| !option.is_positional());
    let command =
        command.args(named.map(declare)).args(first.iter().map(|option| declare(option).required(true)));
    let command = builtin(command).next_help_heading(None).mut_args(|option| match is_captured(&option) {
        true => option,
        false => shadow(option, own),
    });
    command.args(last.iter().map(|option| declare(option)))
}

/// How many of these positional options come before the input.
pub(crate) fn leading(positional: &[&Arg]) -> usize {
    let is_single = |option: &Arg| {
        matches!(option.get_action(), ArgAction::Set)
            && option.get_num_args().is_none_or(|arity| arity == 1.into())
    };
    positional
        .iter()
        .take_while(|option| option.is_required_set() && !option.is_last_set() && is_single(option))
        .count()
}

/// The option that captures `option`.
pub fn declare(option: &Arg) -> Arg {
    let text = |name: Option<&str>| Resettable::from(name.map(|name| name.to_owned().into()));
    let owned = |names: Option<Vec<&str>>| names.into_iter().flatten().map(String::from).collect::<Vec<_>>();
    let visible = owned(option.get_visible_aliases());
    let hidden = owned(option.get_all_aliases()).into_iter().filter(|alias| !visible.contains(alias));
    let captured = Arg::new(format!("{CAPTURED}{}", name_of(option)))
        .long(text(option.get_long()))
        .short(option.get_short())
        .aliases(hidden.collect::<Vec<_>>())
        .visible_aliases(visible)
        .short_aliases(option.get_all_short_aliases().into_iter().flatten())
        .help(Resettable::from(option.get_help().cloned()))
        .long_help(Resettable::from(option.get_long_help().cloned()))
        .help_heading(text(option.get_help_heading()))
        .hide(option.is_hide_set());
    let collecting = |captured: Arg| {
        let choices = AnyText(if option.get_action().takes_values() {
            option.get_possible_values()
        } else {
            Vec::new()
        });
        captured.action(ArgAction::Append).default_missing_value(NOTHING).value_parser(choices)
    };
    match option.get_action() {
        ArgAction::SetTrue | ArgAction::SetFalse | ArgAction::Count => {
            return collecting(captured).num_args(0);
        }
        ArgAction::Set | ArgAction::Append => {}
        help => return captured.action(help.clone()),
    }
    let captured = collecting(captured).num_args(Resettable::<ValueRange>::from(option.get_num_args()));
    if option.get_num_args().is_some_and(|arity| !arity.takes_values()) {
        return captured;
    }
    let captured =
        if option.is_positional() { captured.action(option.get_action().clone()) } else { captured };
    captured
        .value_names(
            option.get_value_names().map_or_else(|| vec![option.get_id().to_string().into()], Vec::from),
        )
        .default_values(option.get_default_values())
        .hide_default_value(option.is_hide_default_value_set())
        .hide_possible_values(option.is_hide_possible_values_set())
        .allow_hyphen_values(option.is_allow_hyphen_values_set())
        .allow_negative_numbers(option.is_allow_negative_numbers_set())
        .require_equals(option.is_require_equals_set())
        .value_terminator(Resettable::from(option.get_value_terminator().cloned()))
        .last(option.is_last_set())
        .trailing_var_arg(option.is_trailing_var_arg_set())
}

/// `option` without its checks, which may name other options. It is spelled as `option` is.
pub(crate) fn unchecked(option: &Arg) -> Arg {
    let captured = declare(option).default_missing_value(Resettable::Reset);
    // Only a positional option goes by its id.
    let captured = if option.is_positional() { captured.id(option.get_id()) } else { captured };
    let captured = captured.action(option.get_action().clone()).value_parser(Resettable::Reset);
    captured
        .value_delimiter(option.get_value_delimiter())
        .required(option.is_positional() && option.is_required_set())
}

/// Whether [`declare`] made it.
pub fn is_captured(option: &Arg) -> bool {
    option.get_id().as_str().starts_with(CAPTURED)
}

/// The options that were captured, in the order of typing.
pub fn captured(matches: &ArgMatches) -> Options {
    let mut found = Vec::new();
    for id in matches.ids().map(clap::Id::as_str) {
        let Some(name) = id.strip_prefix(CAPTURED) else { continue };
        if matches.value_source(id) == Some(ValueSource::DefaultValue) {
            continue;
        }
        let mut places = matches.indices_of(id).into_iter().flatten();
        for values in matches.get_raw_occurrences(id).into_iter().flatten() {
            let place = places.by_ref().take(values.len()).last();
            let values = values.filter(|&value| value != NOTHING).map(OsString::from).collect();
            found.push((place, Given { name: name.into(), values }));
        }
    }
    sort_by_number(&mut found, |(place, _)| place.unwrap_or(0) as u64);
    Options { given: found.into_iter().map(|(_, given)| given).collect(), defaults: None }
}

/// What the built-in option `name` is called beside an entry's `own`.
pub(crate) fn unshadowed(name: &str, own: &[Arg]) -> String {
    let has = |option: &Arg| {
        name_of(option) == name || option.get_all_aliases().is_some_and(|all| all.contains(&name))
    };
    if own.iter().any(has) { format!("{SHADOWED}{name}") } else { name.into() }
}

/// A built-in option without the names that are among `own`. It is then known by an alias, if it has one left.
pub fn shadow(option: Arg, own: &[Arg]) -> Arg {
    let has_letter = |other: &Arg| {
        let letters = other.get_all_short_aliases().into_iter().flatten().chain(other.get_short());
        letters.map(Some).any(|letter| letter == option.get_short())
    };
    let letter = option.get_short().filter(|_| !own.iter().any(has_letter));
    let names = option.get_long().into_iter().chain(option.get_all_aliases().into_iter().flatten());
    let mut names: Vec<_> = names.map(|name| unshadowed(name, own)).collect();
    sort_by_number(&mut names, |name| name.starts_with(SHADOWED).into());
    match names.split_first() {
        Some((long, aliases)) => option.short(letter).long(long).alias(Resettable::Reset).aliases(aliases),
        None => option,
    }
}

/// A flag with a built-in option's id, so that an entry's declaration can name that in `conflicts_with`.
pub(crate) fn stand_in(id: &str) -> Arg {
    Arg::new(id.to_owned()).long(format!("{SHADOWED}id-{id}")).action(ArgAction::SetTrue)
}

pub(super) fn is_stand_in(option: &Arg) -> bool {
    option.get_long().and_then(|name| name.strip_prefix(SHADOWED)).is_some_and(|name| name.starts_with("id-"))
}

/// Takes any text, and still lists an option's choices in the help.
#[derive(Clone)]
struct AnyText(Vec<PossibleValue>);

impl TypedValueParser for AnyText {
    type Value = ();

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, _: &OsStr) -> Result<(), clap::Error> {
        Ok(())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        if self.0.is_empty() { None } else { Some(Box::new(self.0.iter().cloned())) }
    }
}
