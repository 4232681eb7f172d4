//! Options as the words of a command line.

use std::ffi::OsString;

use clap::{Arg, ArgAction};
use graphwire_graph::InputError;

/// What an option goes by: its long name, or else its letter, or else its id.
pub(crate) fn name_of(option: &Arg) -> String {
    let letter = || option.get_short().map_or_else(|| option.get_id().to_string(), String::from);
    option.get_long().map_or_else(letter, String::from)
}

/// The words that give each option its values, with `more` after the named ones. The options are those of a
/// command that has been built, and the positional ones are in their order.
pub(crate) fn spell(items: &[(&Arg, Vec<OsString>)], more: &[String]) -> Result<Vec<OsString>, InputError> {
    let (mut words, mut named, mut greedy, mut escaped) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (option, values) in items {
        if !option.is_positional() {
            // One that takes any number of any words would take the options after it too.
            let is_greedy = values.len() != 1 && option.is_allow_hyphen_values_set();
            if is_greedy { &mut greedy } else { &mut named }.extend(spell_named(option, values)?);
        } else if escaped.is_empty() && is_plain(option, values) {
            words.extend_from_slice(values);
        } else {
            escaped.extend_from_slice(values);
        }
    }
    words.append(&mut named);
    words.extend(more.iter().map(OsString::from));
    words.append(&mut greedy);
    words.extend((!escaped.is_empty()).then(|| "--".into()));
    words.append(&mut escaped);
    Ok(words)
}

pub(crate) fn lossy(words: Vec<OsString>) -> Vec<String> {
    words.iter().map(|word| word.to_string_lossy().into()).collect()
}

/// Whether positional values can stand before the options.
fn is_plain(option: &Arg, values: &[OsString]) -> bool {
    let is_open =
        option.is_last_set() || option.is_trailing_var_arg_set() || option.is_allow_hyphen_values_set();
    !is_open && !values.iter().any(|value| value.as_encoded_bytes().starts_with(b"-"))
}

fn spell_named(option: &Arg, values: &[OsString]) -> Result<Vec<OsString>, InputError> {
    let dashes = if option.get_long().is_some() { "--" } else { "-" };
    let flag = OsString::from(format!("{dashes}{}", name_of(option)));
    // This form is safe for any value, but holds only one.
    let attached = |value: &OsString| OsString::from_iter([&*flag, "=".as_ref(), value]);
    let arity = option.get_num_args().unwrap_or_default();
    Ok(match (values, option.get_value_delimiter()) {
        ([], _) => vec![flag],
        ([value], _) if !arity.takes_values() => vec![flag; occurrences(option, &value.to_string_lossy())?],
        ([value], _) => vec![attached(value)],
        (_, Some(delimiter)) if values.len() > arity.max_values() => {
            vec![attached(&values.join(delimiter.to_string().as_ref() as &std::ffi::OsStr))]
        }
        _ if values.len() > arity.max_values() => values.iter().map(attached).collect(),
        _ => {
            let end = option.get_value_terminator().filter(|_| values.len() < arity.max_values());
            [&[flag], values, end.map(OsString::from).as_slice()].concat()
        }
    })
}

/// How often a flag with this value is given.
fn occurrences(option: &Arg, value: &str) -> Result<usize, InputError> {
    let is_counted = matches!(option.get_action(), ArgAction::Count);
    match (value.parse::<u8>(), value.to_lowercase().as_str()) {
        (Ok(count), _) if is_counted || count <= 1 => Ok(count.into()),
        (_, "yes" | "y" | "true" | "t" | "on") => Ok(1),
        (_, "no" | "n" | "false" | "f" | "off") => Ok(0),
        _ => {
            let values = if is_counted { "0 to 255" } else { "yes and no" };
            Err(InputError::new(format!(
                "--{} is a flag, so its values are {values}, not {value}",
                name_of(option)
            )))
        }
    }
}
