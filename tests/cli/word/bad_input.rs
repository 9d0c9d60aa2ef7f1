//! Documents that cannot be read, or that hold nothing to check.

use super::*;

const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

#[test]
fn lock_files_old_formats_and_minutes_in_a_folder_are_skipped() {
    let folder = Folder::with(&[("ferry.yaml", FERRY), ("minutes.docx", "> Agreed.\n")]);
    folder.write("~$spec.docx", "\x06Editor");
    folder.write("old.doc", COMPOUND_FILE);
    let report = folder.report("check");
    assert_eq!(report.rules(), [""; 0]);
    assert_eq!(report.0["summary"]["files"], 1);
}

/// An archive whose directory declares that its last part unpacks to 2 GiB.
fn declared_huge(mut archive: Vec<u8>) -> Vec<u8> {
    let entry = memchr::memmem::rfind(&archive, b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 31).to_le_bytes());
    archive
}

#[test]
fn each_unreadable_document_gets_one_error_that_says_what_to_do() {
    let sound = docx::document(&annex(FERRY));
    let stream = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes);
    let encrypted = COMPOUND_FILE.iter().copied().chain(stream).collect();
    let many: Vec<_> = (0..10_001)
        .map(|it| (it.to_string(), String::new()))
        .collect();
    let with_body = |body: &str| docx::archive(&docx::parts(body));
    let entity = r#"<!DOCTYPE d [<!ENTITY e SYSTEM "ferry.yaml">]><w:document>&e;</w:document>"#;
    let cases = [
        ("old.doc", COMPOUND_FILE.to_vec(), "save it as .docx"),
        ("a.docx", encrypted, "remove its password"),
        ("a.docx", sound[..sound.len() / 2].to_vec(), "truncated"),
        ("a.docx", Vec::new(), "empty"),
        ("a.docx", declared_huge(sound), "256 MiB"),
        ("a.docx", docx::archive(&many), "limit of 10000"),
        ("a.docx", with_body("<w:document><w:body>"), "damaged"),
        ("a.docx", with_body(entity), "DOCTYPE"),
    ];
    for (name, bytes, expected) in cases {
        let folder = Folder::with(&[("ferry.yaml", FERRY)]);
        folder.write(name, bytes);
        let report = folder.report(&format!("check {name} ferry.yaml"));
        assert_eq!(report.rules(), ["syntax"], "{expected}");
        let message = message(&report, "syntax");
        assert!(message.contains(expected), "{message}");
        assert_eq!(report.0["summary"]["files"], 2);
    }
}

#[test]
fn a_document_that_breaks_is_not_taken_for_a_removed_api() {
    let folder = Folder::with(&[("old/spec.docx", &annex(FERRY))]);
    folder.write("new/spec.docx", "PK");
    assert_eq!(folder.report("check new --base old").rules(), ["syntax"]);
}

#[test]
fn a_pointer_of_git_lfs_is_named_as_one() {
    let oid = "0".repeat(64);
    let pointer = format!("version https://git-lfs.github.com/spec/v1\noid sha256:{oid}\nsize 9\n");
    let folder = Folder::with(&[("ferry.yaml", FERRY)]);
    folder.write("spec.docx", pointer);
    let run = folder.run("check");
    assert!(
        run.code == 0 && run.stderr.contains("git lfs pull"),
        "{}",
        run.stdout
    );
}
