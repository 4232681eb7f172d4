//! Text with `{name}` in it.

/// Replaces each `{name}` by what `value_of` gives, each `{4*name}` by the product, and `{{` by `{`.
pub(super) fn fill(
    template: &str,
    value_of: &mut impl FnMut(&str) -> Option<String>,
) -> Result<String, String> {
    let (mut filled, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('{') {
        filled.push_str(before);
        if let Some(after) = after.strip_prefix('{') {
            filled.push('{');
            rest = after;
            continue;
        }
        let (inside, after) = after
            .split_once('}')
            .ok_or_else(|| format!("a brace in {template} is not closed; write {{{{ for a plain one"))?;
        filled.push_str(&evaluate(inside, value_of)?);
        rest = after;
    }
    Ok(filled + rest)
}

fn evaluate(inside: &str, value_of: &mut impl FnMut(&str) -> Option<String>) -> Result<String, String> {
    let mut value = |name: &str| {
        value_of(name).ok_or_else(|| format!("{{{inside}}} has no value: give --over {name}=VALUES"))
    };
    if !inside.contains('*') {
        return value(inside.trim());
    }
    let mut product = 1_u64;
    for factor in inside.split('*').map(str::trim) {
        let text = if factor.starts_with(char::is_alphabetic) { value(factor)? } else { factor.into() };
        let factor = text.parse().map_err(|_| format!("`{text}` in {{{inside}}} is no whole number"))?;
        product = product.checked_mul(factor).ok_or_else(|| format!("{{{inside}}} is past 2^64"))?;
    }
    Ok(product.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_put_in_once_and_never_read_again() {
        let mut value_of = |name: &str| Some(if name == "n" { "5" } else { "{n}" }.into());
        assert_eq!(fill("{n},{4*n*n},{other},{{n}", &mut value_of).unwrap(), "5,100,{n},{n}");
        assert!(["{n", "{2*other}", "{n*}"].iter().all(|bad| fill(bad, &mut value_of).is_err()));
    }
}
