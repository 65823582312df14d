//! Decimal numbers, read exactly under either decimal mark.

use unicode_normalization::UnicodeNormalization;

/// Decimal places kept. Later ones cannot change a centimetre or a second.
const PLACES: u32 = 18;
const ONE: i128 = 10_i128.pow(PLACES);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// A number in units of `10^-PLACES`. It saturates far beyond every limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(i128);

/// What a text means under each decimal mark.
#[derive(Clone, Copy, Debug)]
pub struct Readings {
    pub point: Option<Decimal>,
    pub comma: Option<Decimal>,
}

impl Readings {
    /// The value, unless there is none or, as for `1,234`, there are two.
    pub fn unambiguous(self) -> Option<Decimal> {
        match (self.point, self.comma) {
            (Some(point), Some(comma)) if point != comma => None,
            (point, comma) => point.or(comma),
        }
    }
}

impl Decimal {
    pub fn readings(text: &str) -> Readings {
        Self::plain_readings(text).unwrap_or_else(|| Readings {
            point: Self::parse(text, Mark::Point),
            comma: Self::parse(text, Mark::Comma),
        })
    }

    /// A short cut for digits with at most one mark, since a square table has millions of them.
    fn plain_readings(text: &str) -> Option<Readings> {
        let (mut digits, mut mark) = (0_u64, None);
        if text.len() > 18 || !text.as_bytes().first()?.is_ascii_digit() {
            return None;
        }
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
                b'.' | b',' if mark.is_none() => mark = Some((byte, text.len() - at - 1)),
                _ => return None,
            }
        }
        let (byte, places) = mark.unwrap_or_default();
        let value = Self(i128::from(digits) * i128::from(10_u64.pow(PLACES - places as u32)));
        // Before three digits, the mark may also group thousands.
        (places != 3).then_some(Readings {
            point: (byte != b',').then_some(value),
            comma: (byte != b'.').then_some(value),
        })
    }

    pub fn parse(text: &str, mark: Mark) -> Option<Self> {
        let narrow: String;
        let text = if text.is_ascii() {
            text
        } else {
            // Full-width digits and no-break spaces become plain ones; "5²" must not become 52.
            narrow = text
                .chars()
                .flat_map(|c| match c {
                    '−' => vec!['-'],
                    '’' => vec!['\''],
                    '\u{ff01}'..='\u{ff5e}' | '\u{a0}' | '\u{2009}' | '\u{202f}' => {
                        c.nfkc().collect()
                    }
                    _ => vec![c],
                })
                .collect();
            &narrow
        };
        let (mark, grouping) = match mark {
            Mark::Point => ('.', [',', ' ', '\'']),
            Mark::Comma => (',', ['.', ' ', '\'']),
        };
        let negative = text.starts_with('-');
        let text = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent.parse::<i16>().ok()?)),
            None => (text, None),
        };
        let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
        if whole.contains(grouping) {
            let mut groups = whole.split(grouping);
            let first = groups.next()?;
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !leads || exponent.is_some() || groups.any(|group| group.len() != 3) {
                return None;
            }
        }
        let digits = || {
            whole
                .chars()
                .filter(|c| !grouping.contains(c))
                .chain(fraction.chars())
        };
        if digits().next().is_none() || !digits().all(|c| c.is_ascii_digit()) {
            return None;
        }
        let shift = i64::from(PLACES) + i64::from(exponent.unwrap_or(0)) - fraction.len() as i64;
        let kept = (digits().count() as i64 + shift.min(0)).max(0) as usize;
        let value = digits()
            .take(kept)
            .fold(0_i128, |value, c| {
                value
                    .saturating_mul(10)
                    .saturating_add(i128::from(c as u8 - b'0'))
            })
            .saturating_mul(10_i128.saturating_pow(shift.max(0) as u32));
        Some(Self(if negative { -value } else { value }))
    }

    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The nearest integer to this number times `factor`, and whether it is exact. Halves round
    /// away from zero.
    pub fn times(self, factor: i64) -> (i64, bool) {
        let product = self.0.abs().saturating_mul(factor.into());
        let quotient = product.saturating_add(ONE / 2) / ONE;
        let nearest = i64::try_from(quotient).unwrap_or(i64::MAX);
        (
            if self.is_negative() {
                -nearest
            } else {
                nearest
            },
            quotient * ONE == product,
        )
    }
}

/// Centimetres as metres, or any other hundredths, without trailing zeros.
pub fn hundredths(value: i64) -> String {
    let mut text = String::new();
    push_hundredths(&mut text, value);
    text
}

/// The same, added to a text. `format!` is too slow for the millions in a square table.
pub fn push_hundredths(text: &mut String, value: i64) {
    fn push_whole(text: &mut String, value: u64) {
        if value >= 10 {
            push_whole(text, value / 10);
        }
        text.push(char::from(b'0' + (value % 10) as u8));
    }
    if value < 0 {
        text.push('-');
    }
    let value = value.unsigned_abs();
    push_whole(text, value / 100);
    if !value.is_multiple_of(100) {
        text.push('.');
        push_whole(text, value / 10 % 10);
    }
    if !value.is_multiple_of(10) {
        push_whole(text, value % 10);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact() {
        for (text, expected) in [
            ("180.5", (18_050, true)),
            ("180,5", (18_050, true)),
            ("0.125", (13, false)),
            ("1.0050", (101, false)),
            ("1.234,56", (123_456, true)),
            ("1,234.56", (123_456, true)),
            ("1\u{202f}234", (123_400, true)),
            ("1'234.5", (123_450, true)),
            ("1.805E+02", (18_050, true)),
            ("４８０", (48_000, true)),
            ("−3", (-300, true)),
            (".5", (50, true)),
            ("1e-400", (0, true)),
        ] {
            assert_eq!(
                Decimal::readings(text).unambiguous().unwrap().times(100),
                expected,
                "{text}"
            );
        }
        assert_eq!(
            Decimal::parse("1e400", Mark::Point).unwrap().times(100).0,
            i64::MAX
        );
    }

    proptest::proptest! {
        #[test]
        fn the_short_cut_reads_like_the_full_parser(text in "[0-9]{1,14}[.,]?[0-9]{0,5}") {
            let Readings { point, comma } = Decimal::readings(&text);
            assert_eq!([point, comma], [Mark::Point, Mark::Comma].map(|mark| Decimal::parse(&text, mark)));
        }

        #[test]
        fn hundredths_are_written_like_floats(value in -100_000..100_000_i64) {
            assert_eq!(hundredths(value), (value as f64 / 100.0).to_string());
        }
    }

    #[test]
    fn what_is_no_number_or_two_numbers_has_no_value() {
        for text in [
            "", "-", ".", "NaN", "inf", "1,234", "1.234", "1,2,3", "12 5", "5²", "1e", "0x10",
            "--1",
        ] {
            assert_eq!(Decimal::readings(text).unambiguous(), None, "{text}");
        }
    }
}
