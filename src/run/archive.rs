//! A run as one tar.gz file.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use tar::{Archive, Builder, EntryType, Header};

const MOST_GIB: u64 = 2;
const MOST_BYTES: u64 = MOST_GIB << 30;
const MOST_ENTRIES: usize = 200_000;
/// For a long name or other extended header, which the reader holds in memory.
const MOST_HEADER_BYTES: u64 = 1 << 16;
const MOST_DEPTH: usize = 16;

/// The same for every run, so that moving a folder does not change its archive.
const ROOT: &str = "run";
/// 2000-01-01. Some tools warn of a time of zero.
const TIME: u64 = 946_684_800;

/// What an archive has used of the limits.
#[derive(Default)]
struct ArchiveSize {
    bytes: u64,
    entries: usize,
}

impl ArchiveSize {
    fn spend(&mut self, bytes: u64) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.entries += 1;
        ensure!(
            self.bytes <= MOST_BYTES,
            "it unpacks to more than the limit of {MOST_GIB} GiB"
        );
        ensure!(
            self.entries <= MOST_ENTRIES,
            "it has more than the limit of {MOST_ENTRIES} entries"
        );
        Ok(())
    }
}

/// The bytes depend on the files' names and contents alone.
pub fn pack(folder: &Path, files: &BTreeSet<String>, out: impl Write) -> Result<()> {
    let mut builder = Builder::new(GzEncoder::new(BufWriter::new(out), Compression::default()));
    let mut so_far = ArchiveSize::default();
    for name in files {
        let file = File::open(folder.join(name)).with_context(|| format!("cannot read {name}"))?;
        let size = file.metadata()?.len();
        so_far.spend(size).context("keep this run as a folder")?;
        let mut header = Header::new_gnu();
        header.set_entry_type(EntryType::Regular);
        header.set_size(size);
        header.set_mode(0o644);
        header.set_uid(0);
        header.set_gid(0);
        header.set_mtime(TIME);
        builder.append_data(&mut header, format!("{ROOT}/{name}"), file.take(size))?;
    }
    Ok(builder.into_inner()?.finish()?.flush()?)
}

/// Unpacks plain files into the empty folder `into`, and nowhere else.
pub fn unpack(archive: &Path, into: &Path) -> Result<()> {
    survey(archive)?;
    let mut archive = open(archive)?;
    let mut so_far = ArchiveSize::default();
    for entry in archive.entries()? {
        let mut entry = entry?;
        so_far.spend(entry.size())?;
        let name = entry.path()?.into_owned();
        let kind = entry.header().entry_type();
        let path = into.join(confined(&name)?);
        match kind {
            EntryType::Regular => {}
            EntryType::Directory | EntryType::XGlobalHeader => continue,
            EntryType::Link | EntryType::Symlink => bail!("its entry {name:?} is a link"),
            _ => bail!("its entry {name:?} is not a plain file"),
        }
        ensure!(!path.exists(), "its entry {name:?} occurs twice");
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| io::copy(&mut entry, &mut File::create_new(&path)?))
            .with_context(|| format!("cannot unpack its entry {name:?}"))?;
    }
    Ok(())
}

fn open(archive: &Path) -> Result<Archive<io::Take<impl Read + use<>>>> {
    let stream = MultiGzDecoder::new(BufReader::new(File::open(archive)?));
    // Headers and padding, beyond what the entries declare.
    let overhead = 1024 * MOST_ENTRIES as u64;
    Ok(Archive::new(stream.take(MOST_BYTES + overhead)))
}

/// Reads the archive through without writing, so that one past the limits fills no disk.
fn survey(archive: &Path) -> Result<()> {
    const DAMAGED: &str = "it is not a tar.gz file, or is damaged";
    let mut archive = open(archive)?;
    let mut so_far = ArchiveSize::default();
    for entry in archive.entries()?.raw(true) {
        let entry = entry.context(DAMAGED)?;
        so_far.spend(entry.size())?;
        let extends = matches!(
            entry.header().entry_type(),
            EntryType::GNULongName | EntryType::GNULongLink | EntryType::XHeader
        );
        ensure!(
            !extends || entry.size() <= MOST_HEADER_BYTES,
            "it has a header longer than the limit of {MOST_HEADER_BYTES} bytes"
        );
    }
    // The gzip checksum comes last.
    let rest = io::copy(&mut archive.into_inner(), &mut io::sink()).context(DAMAGED)?;
    so_far.entries = 0;
    so_far.spend(rest)
}

fn confined(name: &Path) -> Result<PathBuf> {
    let mut path = PathBuf::new();
    for part in name.components() {
        match part {
            Component::Normal(part) => path.push(part),
            Component::CurDir => {}
            _ => bail!("its entry {name:?} escapes the run's folder"),
        }
    }
    ensure!(
        path.components().count() <= MOST_DEPTH,
        "its entry {name:?} lies deeper than the limit of {MOST_DEPTH} folders"
    );
    Ok(path)
}
