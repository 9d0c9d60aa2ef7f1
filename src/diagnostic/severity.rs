//! How grave a finding is, and the profiles on which that depends.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Off,
    Note,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        ["off", "note", "warning", "error"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Profile {
    Oma,
    #[serde(rename = "3gpp")]
    #[value(name = "3gpp")]
    ThreeGpp,
    Camara,
    Generic,
}

impl Profile {
    pub const ALL: [Profile; 4] = [
        Profile::Oma,
        Profile::ThreeGpp,
        Profile::Camara,
        Profile::Generic,
    ];

    pub fn name(self) -> &'static str {
        ["oma", "3gpp", "camara", "generic"][self as usize]
    }
}
