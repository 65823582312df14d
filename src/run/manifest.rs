//! `manifest.json`: the seal on a run. Written last.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::contents::SolveSummary;
use super::files::{Hashes, hex};
use super::header::Header;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    #[serde(flatten)]
    pub header: Header,
    pub solves: Vec<SolveSummary>,
    /// The [`checksum`] of `result.json`; null if the run failed before it had a result.
    pub result_checksum: Option<String>,
    /// The [`checksum`] of each certificate, by name.
    pub certificates: BTreeMap<String, String>,
    /// Every file but this one.
    pub files: Hashes,
}

/// A short digest of the values in a JSON file, whatever their layout. Recomputation cannot see
/// an edit that leaves a claim true, nor tell which of two files was edited; this can.
pub fn checksum(json: &[u8]) -> Result<String> {
    fn feed(hasher: &mut Sha256, value: &Value) {
        match value {
            Value::Null => hasher.update("null,"),
            Value::Bool(flag) => hasher.update(format!("{flag},")),
            Value::Number(number) => match (number.as_i128(), number.as_f64()) {
                (Some(whole), _) if whole.abs() > 1 << 53 => hasher.update(format!("{whole},")),
                // By bits, since libraries print the same number differently.
                (_, real) => hasher.update((real.unwrap_or(f64::NAN) + 0.0).to_le_bytes()),
            },
            Value::String(text) => hasher.update(format!("{}:{text},", text.len())),
            Value::Array(items) => {
                hasher.update(format!("[{},", items.len()));
                items.iter().for_each(|item| feed(hasher, item));
            }
            Value::Object(fields) => {
                hasher.update(format!("{{{},", fields.len()));
                for (key, field) in fields.iter().collect::<BTreeMap<_, _>>() {
                    hasher.update(format!("{}:{key},", key.len()));
                    feed(hasher, field);
                }
            }
        }
    }
    let mut hasher = Sha256::new();
    feed(&mut hasher, &serde_json::from_slice(json)?);
    Ok(hex(&hasher.finalize()[..8]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_sees_values_and_not_layout() {
        let of = |json: &str| checksum(json.as_bytes()).unwrap();
        let plain = of(r#"{"a":[1,2.5e-7],"b":9007199254740993}"#);
        assert_eq!(
            plain,
            of(r#"{ "b": 9007199254740993, "a": [1.0, 0.00000025] }"#)
        );
        assert_ne!(plain, of(r#"{"a":[2.5e-7,1],"b":9007199254740993}"#));
        assert_ne!(plain, of(r#"{"a":[1,2.5e-7],"b":9007199254740994}"#));
    }
}
