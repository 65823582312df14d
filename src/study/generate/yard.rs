//! Which of a depot's tracks are for washing, maintenance and stabling.

use anyhow::{Result, bail, ensure};

use crate::input::{Layout, Track};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrackUse {
    Washing,
    Maintenance,
    Stabling,
}

impl TrackUse {
    const ALL: [Self; 3] = [Self::Washing, Self::Maintenance, Self::Stabling];

    fn name(self) -> &'static str {
        match self {
            Self::Washing => "washing",
            Self::Maintenance => "maintenance",
            Self::Stabling => "stabling",
        }
    }

    /// Reads the first word of a track's name, as in the paper's `w1`, `m3` and `s9`.
    fn of_track(name: &str) -> Option<Self> {
        let word = name.split(|letter: char| !letter.is_alphabetic()).next()?;
        match word.to_lowercase().as_str() {
            "w" | "wash" | "washing" => Some(Self::Washing),
            "m" | "maint" | "maintenance" => Some(Self::Maintenance),
            "s" | "stabling" | "storage" | "siding" => Some(Self::Stabling),
            _ => None,
        }
    }
}

/// Tracks that the user names for each kind, in place of those whose own names tell.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Kinds of track")]
pub struct TrackKinds {
    /// The washing tracks [default: those named like w1]
    #[arg(long, value_name = "TRACKS", value_delimiter = ',')]
    pub washing: Vec<String>,
    /// The maintenance tracks [default: those named like m1]
    #[arg(long, value_name = "TRACKS", value_delimiter = ',')]
    pub maintenance: Vec<String>,
    /// The stabling tracks [default: those named like s1, or else all others]
    #[arg(long, value_name = "TRACKS", value_delimiter = ',')]
    pub stabling: Vec<String>,
}

/// A depot's tracks, sorted by kind.
pub struct Yard<'a> {
    pub tracks: &'a [Track],
    kinds: [Vec<usize>; 3],
}

impl<'a> Yard<'a> {
    pub fn new(layout: &'a Layout, named: &TrackKinds) -> Result<Self> {
        let tracks = &layout.tracks[..];
        let names: Vec<_> = tracks.iter().map(|track| track.name.as_str()).collect();
        ensure!(
            !tracks.is_empty(),
            "the depot has no tracks; add `tracks:`, a table of track, start_point and end_point, \
             to its instance.yaml"
        );
        let lists = [&named.washing, &named.maintenance, &named.stabling];
        let mut kind_of = vec![None; tracks.len()];
        for (kind, list) in TrackUse::ALL.into_iter().zip(lists) {
            for name in list {
                let Some(track) = names.iter().position(|known| *known == name.trim()) else {
                    bail!(
                        "--{}: there is no track \"{name}\"; the tracks are {}",
                        kind.name(),
                        names.join(", ")
                    );
                };
                if let Some(other) = kind_of[track].replace(kind).filter(|&other| other != kind) {
                    bail!(
                        "track \"{name}\" is in both --{} and --{}; give it one kind",
                        other.name(),
                        kind.name()
                    );
                }
            }
        }
        for (kind, name) in kind_of.iter_mut().zip(&names) {
            *kind =
                kind.or(TrackUse::of_track(name).filter(|&kind| lists[kind as usize].is_empty()));
        }
        let spare = (!kind_of.contains(&Some(TrackUse::Stabling))).then_some(TrackUse::Stabling);
        let kinds = TrackUse::ALL.map(|kind| {
            let is_of_kind = |&track: &usize| kind_of[track].or(spare) == Some(kind);
            (0..tracks.len()).filter(is_of_kind).collect::<Vec<_>>()
        });
        if let Some(kind) = TrackUse::ALL
            .into_iter()
            .find(|&kind| kinds[kind as usize].is_empty())
        {
            let kind = kind.name();
            bail!(
                "no {kind} track is known among {}; name them with --{kind}",
                names.join(", ")
            );
        }
        Ok(Self { tracks, kinds })
    }

    pub fn of_kind(&self, kind: TrackUse) -> &[usize] {
        &self.kinds[kind as usize]
    }

    /// A line for each kind with its tracks, and one for the tracks that stay empty.
    pub fn describe(&self) -> Vec<String> {
        let used = self.kinds.concat();
        let unused: Vec<_> = (0..self.tracks.len())
            .filter(|track| !used.contains(track))
            .collect();
        let groups = TrackUse::ALL.map(|kind| (kind.name(), self.of_kind(kind)));
        groups
            .into_iter()
            .chain([("unused", &unused[..])])
            .filter(|(_, tracks)| !tracks.is_empty())
            .map(|(kind, tracks)| {
                let names: Vec<_> = tracks
                    .iter()
                    .map(|&track| self.tracks[track].name.as_str())
                    .collect();
                format!("{kind} tracks: {}", names.join(", "))
            })
            .collect()
    }
}
