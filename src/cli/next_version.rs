//! `next-version`.

use clap::ValueEnum;
use serde_json::json;

use super::arguments::{NextVersion, PlanFormat};
use super::error::Error;
use super::terminal;
use crate::diagnostic::{Profile, list};
use crate::report::{plain, to_json};
use crate::versioning::Version;
use crate::versioning::planner::{self, ApiInRelease, ChangeKind, ChangeRequest};

pub(super) fn next_version(arguments: &NextVersion) -> Result<(), Error> {
    let releases = releases(arguments)?;
    for name in &arguments.open {
        position(name, &releases)?;
    }
    let mut changes = Vec::new();
    for written in &arguments.change {
        changes.push(change_request(written, &releases)?);
    }
    let freezes = freezes(&arguments.freeze, &releases)?;
    let latest_draft = releases
        .iter()
        .rfind(|release| release.version.is_prerelease());
    let style = arguments
        .draft_style
        .or(latest_draft.map(|release| release.version.style));
    let plans = planner::plan(&releases, &changes, &freezes, style.unwrap_or_default());

    let mut lines = String::new();
    let mut objects = Vec::new();
    for ((release, written), mut planned) in releases.iter().zip(&arguments.release).zip(plans) {
        let name = &release.name;
        let previous = &written[name.len() + 1..];
        planned.version.style = arguments.draft_style.unwrap_or(planned.version.style);
        // A version that stays keeps its spelling and an operator's fields.
        let version = if planned.version == release.version {
            previous.to_owned()
        } else {
            planned.version.to_string()
        };
        let reason = planned.reason;
        terminal::remark(&format!("{name}: {reason}"));
        lines += &(plain(&format!("{name}={version}")) + "\n");
        objects.push(
            json!({"name": name, "previous": previous, "version": version, "reason": reason}),
        );
    }
    match arguments.format {
        PlanFormat::Text => terminal::print(&lines),
        PlanFormat::Json => {
            terminal::print(&to_json(&json!({"format_version": 1, "releases": objects})))
        }
    }
}

fn releases(arguments: &NextVersion) -> Result<Vec<ApiInRelease>, Error> {
    let mut releases: Vec<ApiInRelease> = Vec::new();
    for written in &arguments.release {
        let (name, text) = match written.split_once('=') {
            Some((name, text)) if !name.is_empty() => (name, text),
            _ => return Err(Error::Usage(format!("`{written}` is not NAME=VERSION"))),
        };
        let Some(version) = Version::parse(text, Profile::ThreeGpp) else {
            let form = Version::form(Profile::ThreeGpp);
            return Err(Error::Usage(format!(
                "`{text}` is not a 3GPP version: {form}"
            )));
        };
        if releases.iter().any(|earlier| earlier.name == name) {
            return Err(Error::Usage(format!("the Release `{name}` is given twice")));
        }
        releases.push(ApiInRelease {
            name: name.to_owned(),
            is_open: version.is_prerelease() || arguments.open.iter().any(|open| open == name),
            version,
        });
    }
    Ok(releases)
}

fn position(name: &str, releases: &[ApiInRelease]) -> Result<usize, Error> {
    releases
        .iter()
        .position(|release| release.name == name.trim())
        .ok_or_else(|| {
            let known = list(releases.iter().map(|release| &release.name));
            Error::Usage(format!(
                "unknown Release `{name}`; the Releases are {known}"
            ))
        })
}

fn change_request(written: &str, releases: &[ApiInRelease]) -> Result<ChangeRequest, Error> {
    let Some((kind, names)) = written.split_once(':') else {
        return Err(Error::Usage(format!("`{written}` is not KIND:NAME")));
    };
    let Ok(kind) = ChangeKind::from_str(kind, true) else {
        return Err(Error::Usage(format!(
            "unknown kind of change `{kind}`; the kinds are breaking, feature and correction"
        )));
    };
    let positions = names.split(',').map(|name| position(name, releases));
    Ok(ChangeRequest {
        kind,
        releases: positions.collect::<Result<_, _>>()?,
    })
}

fn freezes(names: &[String], releases: &[ApiInRelease]) -> Result<Vec<usize>, Error> {
    let mut positions = Vec::new();
    for name in names {
        let position = position(name, releases)?;
        let release = &releases[position];
        if !release.is_open {
            return Err(Error::Usage(format!(
                "the Release `{}` is frozen already",
                release.name
            )));
        }
        positions.push(position);
    }
    Ok(positions)
}
