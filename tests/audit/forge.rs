//! Hides an edit to a run as a careful forger would, so that only recomputing can find it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::common::read_json;
use crate::support::{Bench, assert_names, edit_json, faults, files};

fn sha256(bytes: &[u8]) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The hash of each file in `folder` that `covers` takes.
fn hashes(folder: &Path, covers: impl Fn(&str) -> bool) -> Value {
    let covered = files(folder).into_iter().filter(|(name, _)| covers(name));
    covered
        .map(|(name, bytes)| (name, sha256(&bytes)))
        .collect()
}

/// The manifest's checksum of the values in a JSON file.
fn checksum(path: &Path) -> String {
    fn spell(value: &Value) -> Vec<u8> {
        match value {
            Value::Null | Value::Bool(_) => format!("{value},").into(),
            Value::Number(number) => match number.as_i128() {
                Some(whole) if whole.abs() > 1 << 53 => format!("{whole},").into(),
                _ => (number.as_f64().unwrap() + 0.0).to_le_bytes().into(),
            },
            Value::String(text) => format!("{}:{text},", text.len()).into(),
            Value::Array(items) => {
                let start = format!("[{},", items.len());
                start.bytes().chain(items.iter().flat_map(spell)).collect()
            }
            Value::Object(fields) => {
                let start = format!("{{{},", fields.len());
                let sorted = BTreeMap::from_iter(fields).into_iter();
                let fields = sorted.flat_map(|(key, field)| [spell(&json!(key)), spell(field)]);
                start.bytes().chain(fields.flatten()).collect()
            }
        }
    }
    sha256(&spell(&read_json(path)))[..16].to_owned()
}

/// Renews the manifest's hashes of files, and nothing else.
pub fn reseal(run: &Path) {
    edit_json(run.join("manifest.json"), |manifest| {
        manifest["files"] = hashes(run, |name| name != "manifest.json");
    });
}

/// The total with which a certificate's prices are stored.
pub fn renew_total(pricing: &mut Value) {
    let prices = pricing["prices"].as_array().unwrap().iter();
    let sum: f64 = prices.map(|price| price.as_f64().unwrap()).sum();
    pricing["total"] = json!(sum + pricing["centre"].as_f64().unwrap());
}

/// What `verify` finds in a resealed run that poses as one stored without `proof.txt`, so that no stale
/// proof gives it away.
pub fn forged_faults(run: &Path) -> Vec<String> {
    let _ = fs::remove_file(run.join("proof.txt"));
    edit_json(run.join("result.json"), |result| {
        result.as_object_mut().unwrap().remove("on_solvers_word");
    });
    resealed_faults(run)
}

/// What `verify` finds once every hash and checksum of a run in LP format is renewed.
pub fn resealed_faults(run: &Path) -> Vec<String> {
    for solve in fs::read_dir(run.join("solves"))
        .unwrap()
        .map(Result::unwrap)
    {
        let model = run.join("models").join(solve.file_name());
        edit_json(solve.path().join("record.json"), |record| {
            record["model_sha256"] = json!(sha256(&fs::read(model.with_extension("lp")).unwrap()));
            record["files"] = hashes(&solve.path(), |name| name != "record.json");
        });
    }
    edit_json(run.join("run.json"), |header| {
        let is_source = |name: &str| name.starts_with("inputs/") || name.starts_with("templates/");
        header["sources"] = hashes(run, is_source);
    });
    edit_json(run.join("manifest.json"), |manifest| {
        let folder = run.join("certificates");
        let sum = |name: String| (name.replace(".json", ""), checksum(&folder.join(name)));
        manifest["certificates"] = files(&folder).into_keys().map(sum).collect();
        manifest["result_checksum"] = json!(checksum(&run.join("result.json")));
    });
    reseal(run);
    let faults = faults(run);
    let gives_away = |fault: &String| fault.contains("SHA-256") || fault.contains("checksum");
    assert!(!faults.iter().any(gives_away), "{faults:#?}");
    faults
}

pub type Edit = fn(&mut Value);

pub const UNFOUNDED: &str = "claimed, but";

/// Forges one JSON file in a copy of the run, and expects a fault of that file with these words.
#[track_caller]
pub fn assert_found(
    bench: &Bench,
    run: &Path,
    file: &str,
    edit: impl FnOnce(&mut Value),
    words: &str,
) {
    let copy = bench.copy(run);
    edit_json(copy.join(file), edit);
    assert_names(&forged_faults(&copy), file, words);
}

pub fn remove(list: &mut Value, index: usize) {
    list.as_array_mut().unwrap().remove(index);
}
