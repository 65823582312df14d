//! Keeping a spreadsheet from calculating the text in a CSV file. Quotes do not stop it, but a
//! leading apostrophe does.

/// The text as a CSV cell, with a leading apostrophe if a spreadsheet would calculate it.
pub fn guard_formula(text: &str) -> String {
    if needs_guard(text) {
        format!("'{text}")
    } else {
        text.into()
    }
}

/// The text that [`guard_formula`] turned into this cell.
pub fn unguard_formula(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|text| needs_guard(text))
        .unwrap_or(cell)
}

/// Text that looks guarded already is guarded again, so that no two texts give the same cell.
fn needs_guard(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = text
        .strip_prefix(['+', '-'])
        .is_some_and(|number| number.splitn(2, '.').all(is_digits));
    let starts_formula = text
        .trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@', '\t', '\r']);
    starts_formula && !is_number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_would_be_calculated_is_guarded() {
        for text in ["=1+1", "+A1", "-1-1", "-", "@SUM(A1)", "\tx", "\rx", "'=1"] {
            assert_eq!(guard_formula(text), format!("'{text}"));
        }
        for text in ["", "-5", "+1.25", "a=b", "'t Harde", "'", "23:45"] {
            assert_eq!((&*guard_formula(text), unguard_formula(text)), (text, text));
        }
    }

    proptest::proptest! {
        #[test]
        fn the_guard_is_undone_exactly(text in "['=+@\t\r.1a-]{0,5}") {
            let cell = guard_formula(&text);
            assert_eq!(unguard_formula(&cell), text);
        }
    }
}
