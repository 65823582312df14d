//! `pack`, and the archives that every command refuses.

use std::fs::{self, File};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use predicates::str::contains;
use tar::{Builder, EntryType, Header};

use crate::common::{project, shuntcrew};
use crate::support::{Bench, assert_verifies};

fn pack(run: &Path, out: &Path) -> assert_cmd::assert::Assert {
    shuntcrew()
        .arg("pack")
        .arg(run)
        .arg("--out")
        .arg(out)
        .assert()
}

/// Headers alone, with names exactly as given.
fn write_archive(path: &Path, entries: &[(&str, EntryType, u64)]) {
    let mut builder = Builder::new(GzEncoder::new(
        File::create(path).unwrap(),
        Compression::fast(),
    ));
    for &(name, kind, size) in entries {
        let mut header = Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        header.set_size(size);
        header.set_cksum();
        builder.append(&header, std::io::empty()).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap();
}

/// Written by `shuntcrew pack`; docs/architecture.md says how. Once released, one
/// is never replaced: a new format adds a fixture of its own.
#[test]
fn a_stored_run_of_each_format_still_verifies() {
    for name in ["format-1", "proof-1", "proof-1-plain"] {
        assert_verifies(&project(&format!("tests/fixtures/run/{name}.tar.gz")));
    }
}

#[test]
fn a_moved_run_packs_to_the_same_bytes_and_verifies() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let [first, second, third] =
        ["a.tar.gz", "new folder/b.tar.gz", "c.tar.gz"].map(|name| bench.path(name));
    pack(&run, &first).success();
    pack(&bench.copy(&run), &second).success();
    pack(&first, &third).success();
    assert_eq!(fs::read(&first).unwrap(), fs::read(&second).unwrap());
    assert_eq!(fs::read(&first).unwrap(), fs::read(&third).unwrap());

    pack(&run, &run.join("self.tar.gz"))
        .code(1)
        .stderr(contains("inside the run"));
    pack(&run, &bench.path("night/tasks.csv"))
        .code(1)
        .stderr(contains("already exists"));
    for folder in [run, bench.path("night")] {
        fs::remove_dir_all(folder).unwrap();
    }
    assert_verifies(&second);
}

#[test]
fn escaping_linked_and_oversized_entries_are_refused() {
    let bench = Bench::new();
    let (archive, scratch) = (bench.path("bad.tar.gz"), bench.path("scratch"));
    fs::create_dir(&scratch).unwrap();
    let absolute = scratch.join("escaped");
    for (entry, words) in [
        (("../escaped", EntryType::Regular, 0), "escapes"),
        (("run/../../escaped", EntryType::Regular, 0), "escapes"),
        (
            (absolute.to_str().unwrap(), EntryType::Regular, 0),
            "escapes",
        ),
        (("run/link", EntryType::Symlink, 0), "is a link"),
        (("run/link", EntryType::Link, 0), "is a link"),
        (("run/pipe", EntryType::Fifo, 0), "not a plain file"),
        (("run/manifest.json", EntryType::Regular, 0), "twice"),
        (("run/huge", EntryType::Regular, 3 << 30), "limit of 2 GiB"),
        (("name", EntryType::GNULongName, 1 << 30), "header longer"),
    ] {
        write_archive(
            &archive,
            &[("run/manifest.json", EntryType::Regular, 0), entry],
        );
        for command in [&["verify"][..], &["replay"], &["diff", "bad.tar.gz"]] {
            let mut shuntcrew = shuntcrew();
            shuntcrew
                .current_dir(bench.path(""))
                .env("TMPDIR", &scratch)
                .args(command)
                .arg(&archive);
            shuntcrew.assert().code(1).stderr(contains(words));
        }
        assert_eq!(fs::read_dir(&scratch).unwrap().count(), 0);
    }
}

#[test]
fn damaged_archives_and_other_files_are_refused() {
    let bench = Bench::new();
    let whole = fs::read(project("tests/fixtures/run/format-1.tar.gz")).unwrap();
    let archive = bench.path("bad.tar.gz");
    for bytes in [
        &whole[..whole.len() / 2],
        &whole[..whole.len() - 3],
        b"id,start_point\n",
        b"",
    ] {
        fs::write(&archive, bytes).unwrap();
        shuntcrew()
            .arg("verify")
            .arg(&archive)
            .assert()
            .code(1)
            .stderr(contains("damaged"));
    }
    shuntcrew()
        .arg("verify")
        .arg(bench.path("night"))
        .assert()
        .code(1)
        .stderr(contains("is not a run"));
}
