//! Published files. These tests run only when `SPECLINT_CORPUS` names the folder that holds them.

use std::path::PathBuf;

use crate::support::report;

pub fn corpus() -> PathBuf {
    std::env::var_os("SPECLINT_CORPUS")
        .expect("SPECLINT_CORPUS names the corpus")
        .into()
}

#[test]
#[ignore = "needs SPECLINT_CORPUS"]
fn sound_published_files_have_no_errors() {
    for folder in [
        "oma",
        "camara",
        "etsi",
        "bluevia",
        "cyclonedx",
        "lwm2m",
        "jakarta",
    ] {
        assert_eq!(
            report(&corpus(), &format!("check {folder}")).0["summary"]["errors"],
            0,
            "{folder}"
        );
    }
}

#[test]
#[ignore = "needs SPECLINT_CORPUS"]
fn every_3gpp_file_is_read_and_linked() {
    let found = report(&corpus(), "check 5gc --select syntax,unresolved-reference");
    assert_eq!(
        (found.0["summary"]["files"].as_u64(), found.rules()),
        (Some(1138), vec![])
    );
}

#[test]
#[ignore = "needs SPECLINT_CORPUS"]
fn a_break_in_a_frozen_release_is_found_once() {
    let found = report(&corpus(), "diff 5gc/rel-17-2023-09 5gc/rel-17-2023-12");
    let about_it = found
        .of("member-removed")
        .into_iter()
        .filter(|finding| finding["subject"] == "N2MbsSmInfo/randId");
    assert_eq!(about_it.count(), 1);
    assert_eq!(
        found.api("TS29518_Namf_MBSBroadcast.yaml")["required_version"],
        "2.0.0"
    );
    assert!(found.of("compat-undecided").is_empty());
}
