//! Bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252,
};

pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// Neither marked, valid UTF-8 nor named by the user.
    pub guessed: bool,
}

/// `legacy` serves for a file that is not Unicode. Without it the encoding is guessed, and one in
/// which the `expected` words appear wins: a short table gives a detector little to go on.
pub fn decode(
    bytes: &[u8],
    legacy: Option<&'static Encoding>,
    expected: &[String],
) -> Result<Decoded, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("is in UTF-32; save it as UTF-8".into());
    }
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let known = marked
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| mostly_utf8(bytes).then_some(UTF_8))
        .or(legacy);
    let encoding = known.unwrap_or_else(|| guess(bytes, expected));
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    let is_binary =
        |c: &char| c.is_control() && !c.is_whitespace() && !matches!(c, '\0' | '\u{1a}' | '\u{1b}');
    if text.chars().take(1000).filter(is_binary).count() > 10 {
        return Err("is neither text nor a workbook; save it as CSV or .xlsx".into());
    }
    if damaged {
        let line = text
            .split('\u{fffd}')
            .next()
            .unwrap_or("")
            .split('\n')
            .count();
        return Err(format!(
            "line {line} has bytes that are not {}, the encoding of the rest; retype them, or save the file as UTF-8",
            encoding.name()
        ));
    }
    Ok(Decoded {
        text: text.into_owned(),
        encoding,
        guessed: known.is_none(),
    })
}

/// Digits and separators leave a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(2000)];
    let zeros = |offset| {
        head.iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let leads = |these: usize, those: usize| these * 6 > head.len() && these > 4 * those;
    let (even, odd) = (zeros(0), zeros(1));
    leads(odd, even)
        .then_some(UTF_16LE)
        .or(leads(even, odd).then_some(UTF_16BE))
}

/// UTF-8 with a stray byte is damaged UTF-8: a legacy encoding would garble all its other letters.
fn mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good >= 3 * bad
}

fn guess(bytes: &[u8], expected: &[String]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1 << 16)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(head, head.len() == bytes.len());
    let detected = detector.guess(None, Utf8Detection::Deny);
    let misses = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(head).0;
        expected
            .iter()
            .filter(|word| !word.is_ascii() && !text.contains(*word))
            .count()
    };
    let usual = [
        WINDOWS_1252,
        GBK,
        WINDOWS_1250,
        WINDOWS_1251,
        SHIFT_JIS,
        EUC_KR,
        BIG5,
    ];
    [detected]
        .into_iter()
        .chain(usual)
        .min_by_key(misses)
        .unwrap_or(detected)
}
