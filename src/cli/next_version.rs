//! `next-version`.

use clap::ValueEnum;
use serde_json::json;

use super::arguments::{NextVersion, PlanFormat};
use super::terminal;
use crate::diagnostic::{Profile, list};
use crate::report::{self, plain};
use crate::versioning::Version;
use crate::versioning::planner::{self, Change, ChangeKind, Release};

fn releases(arguments: &NextVersion) -> Result<Vec<Release>, String> {
    let mut releases: Vec<Release> = Vec::new();
    for written in &arguments.release {
        let (name, text) = written
            .split_once('=')
            .filter(|(name, _)| !name.is_empty())
            .ok_or_else(|| format!("`{written}` is not NAME=VERSION"))?;
        let version = Version::parse(text, Profile::ThreeGpp).ok_or_else(|| {
            format!(
                "`{text}` is not a 3GPP version: {}",
                Version::form(Profile::ThreeGpp)
            )
        })?;
        if releases.iter().any(|earlier| earlier.name == name) {
            return Err(format!("the Release `{name}` is given twice"));
        }
        releases.push(Release {
            name: name.to_owned(),
            is_open: version.is_prerelease() || arguments.open.iter().any(|open| open == name),
            version,
        });
    }
    Ok(releases)
}

pub(super) fn next_version(arguments: &NextVersion) -> Result<(), String> {
    let releases = releases(arguments)?;
    let position = |name: &str| {
        let unknown = || {
            format!(
                "unknown Release `{name}`; the Releases are {}",
                list(releases.iter().map(|release| &release.name))
            )
        };
        releases
            .iter()
            .position(|release| release.name == name.trim())
            .ok_or_else(unknown)
    };
    arguments
        .open
        .iter()
        .try_for_each(|name| position(name).map(drop))?;
    let change = |written: &String| {
        let (kind, names) = written
            .split_once(':')
            .ok_or_else(|| format!("`{written}` is not KIND:NAME"))?;
        let kind = ChangeKind::from_str(kind, true).map_err(|_| {
            format!(
                "unknown kind of change `{kind}`; the kinds are breaking, feature and correction"
            )
        })?;
        Ok(Change {
            kind,
            releases: names
                .split(',')
                .map(position)
                .collect::<Result<_, String>>()?,
        })
    };
    let changes = arguments
        .change
        .iter()
        .map(change)
        .collect::<Result<Vec<_>, String>>()?;
    let freezes = arguments
        .freeze
        .iter()
        .map(|name| position(name))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(&frozen) = freezes.iter().find(|&&release| !releases[release].is_open) {
        return Err(format!(
            "the Release `{}` is frozen already",
            releases[frozen].name
        ));
    }
    let in_use = releases
        .iter()
        .rfind(|release| release.version.is_prerelease())
        .map(|release| release.version.style);
    let planned = planner::plan(
        &releases,
        &changes,
        &freezes,
        arguments.draft_style.or(in_use).unwrap_or_default(),
    );
    let (mut lines, mut objects) = (String::new(), Vec::new());
    for ((release, written), mut planned) in releases.iter().zip(&arguments.release).zip(planned) {
        planned.version.style = arguments.draft_style.unwrap_or(planned.version.style);
        // A version that stays keeps its spelling and an operator's fields.
        let previous = &written[release.name.len() + 1..];
        let version = if planned.version == release.version {
            previous.to_owned()
        } else {
            planned.version.to_string()
        };
        terminal::remark(&format!("{}: {}", release.name, planned.reason));
        lines += &format!("{}\n", plain(&format!("{}={version}", release.name)));
        objects.push(json!({"name": release.name, "previous": previous, "version": version, "reason": planned.reason}));
    }
    terminal::print(&if arguments.format == PlanFormat::Json {
        report::json(&json!({"format_version": 1, "releases": objects}))
    } else {
        lines
    })
}
