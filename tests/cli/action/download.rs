//! The download of a released binary, from a server on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::{Step, step};
use crate::support::{Folder, finish, isolated};

const NAME: &str = "speclint-v1.2.3-x86_64-unknown-linux-gnu";
const ASSETS: &str = "/owner/tool/releases/download/v1.2.3/";

/// What the release workflow attaches to a tag, around a script in place of the binary. `None` on
/// a machine without curl, where the Action would build.
fn release(script: &str) -> Option<Folder> {
    let program = format!("{NAME}/speclint");
    let assets = Folder::with(&[(&program, script)]);
    isolated("curl", assets.root())
        .arg("--version")
        .output()
        .ok()?;
    fs::set_permissions(assets.path(&program), fs::Permissions::from_mode(0o755)).unwrap();
    let pack = format!(
        "tar -czf {NAME}.tar.gz {NAME} && echo wheel > speclint.whl && \
         (sha256sum *.whl *.gz || shasum -a 256 *.whl *.gz) > SHA256SUMS"
    );
    assert_eq!(
        finish(isolated("sh", assets.root()).args(["-c", &pack])).code,
        0
    );
    Some(assets)
}

/// Like GitHub, it sends a client on to where the assets are stored.
fn answer(mut client: TcpStream, assets: &Path) {
    let lines = BufReader::new(&client).lines().map_while(Result::ok);
    let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    let target = request[0].split(' ').nth(1).unwrap();
    let (status, body) = if let Some(name) = target.strip_prefix(ASSETS) {
        (format!("302 Found\r\nLocation: /stored/{name}"), Vec::new())
    } else if let Some(name) = target.strip_prefix("/stored/")
        && let Ok(bytes) = fs::read(assets.join(name))
    {
        ("200 OK".to_owned(), bytes)
    } else {
        ("404 Not Found".to_owned(), Vec::new())
    };
    let length = body.len();
    write!(
        client,
        "HTTP/1.0 {status}\r\nContent-Length: {length}\r\n\r\n"
    )
    .unwrap();
    client.write_all(&body).unwrap();
}

fn download(assets: &Folder, variables: &[(&str, &str)]) -> Step {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = format!("http://{}", listener.local_addr().unwrap());
    let served = assets.root().to_owned();
    std::thread::spawn(move || {
        for client in listener.incoming() {
            answer(client.unwrap(), &served);
        }
    });
    let temp = assets.path("temp");
    let runner = [
        ("GITHUB_SERVER_URL", server.as_str()),
        ("no_proxy", "*"),
        ("ACTION_REPOSITORY", "owner/tool"),
        ("ACTION_REF", "v1.2.3"),
        ("RUNNER_OS", "Linux"),
        ("RUNNER_ARCH", "X64"),
        ("RUNNER_TEMP", temp.to_str().unwrap()),
    ];
    step(assets, &["download.sh"], &[&runner, variables].concat())
}

const WORKING: &str = "#!/bin/sh\necho the released binary\n";

#[test]
fn the_archive_of_the_actions_own_tag_is_used() {
    let Some(assets) = release(WORKING) else {
        return;
    };
    let step = download(&assets, &[]);
    assert_eq!(step.run.code, 0, "{}", step.run.stderr);
    assert_eq!(fs::read_to_string(step.output("binary")).unwrap(), WORKING);
}

#[test]
fn without_a_usable_archive_the_build_takes_over() {
    let Some(assets) = release("#!/bin/sh\nexit 127\n") else {
        return;
    };
    for (variable, reason) in [
        (("ACTION_REF", "main"), "not pinned"),
        (("ACTION_REF", ""), "not pinned"),
        (("ACTION_REF", "v1.2.4"), "v1.2.4 has no"),
        (("RUNNER_ARCH", "ARM64"), "has no speclint-v1.2.3-aarch64"),
        (("RUNNER_ARCH", "X86"), "this kind of runner"),
        (("RUNNER_ARCH", "X64"), "does not run here"),
    ] {
        let step = download(&assets, &[variable]);
        assert_eq!((step.run.code, step.outputs.as_str()), (0, ""));
        assert!(step.run.stdout.contains(reason), "{}", step.run.stdout);
    }
}

#[test]
fn a_wrong_or_missing_checksum_fails_the_step_before_anything_runs() {
    let Some(assets) = release(WORKING) else {
        return;
    };
    let assert_fails = |cause: &str| {
        let step = download(&assets, &[]);
        assert_eq!((step.run.code, step.outputs.as_str()), (2, ""));
        assert!(step.commands()[0].contains(cause), "{}", step.run.stdout);
        assert!(!step.run.stdout.contains("the released binary"));
    };
    assets.write("SHA256SUMS", format!("{}  {NAME}.tar.gz\n", "0".repeat(64)));
    assert_fails("but SHA256SUMS gives 0000");
    assets.write("SHA256SUMS", "");
    assert_fails("but SHA256SUMS gives none");
    fs::remove_file(assets.path("SHA256SUMS")).unwrap();
    assert_fails("has no checksum");
}
