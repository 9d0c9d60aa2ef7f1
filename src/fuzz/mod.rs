//! Seeded mutation of our own readers and the comparers. Each target runs a fixed number of inputs,
//! or for `SPECLINT_FUZZ_SECONDS`; `SPECLINT_FUZZ_SEED` picks another sequence.

mod mutate;
mod pipeline;
mod rulesets;
mod word;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use self::mutate::{ANY_FILE, Mutation, mutate_structure, mutate_text};
use crate::diagnostic::{Profile, Registry};
use crate::syntax::{json, prose, url, yaml};
use crate::values::{Flavour, Pattern, Search, TextSet};
use crate::versioning::Version;

const QUICK_INPUTS: usize = 300;
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

/// The examples in the rule pages that are in one of these languages.
fn examples(languages: &[&str]) -> Vec<String> {
    let mut found = Vec::new();
    for rule in Registry::built_in().all() {
        for block in rule.explanation.split("```").skip(1).step_by(2) {
            if let Some((info, text)) = block.split_once('\n')
                && languages.iter().any(|language| info.starts_with(language))
            {
                found.push(text.to_owned());
            }
        }
    }
    found
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.parse().ok()
}

/// Calls `check` with a seed and a mutation of it. A panic or, in a long run, a hang prints both.
fn fuzz(seeds: &[String], mutate: Mutation, check: impl Fn(&str, &str) + Sync) {
    let deadline = setting("SPECLINT_FUZZ_SECONDS")
        .map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let current = Mutex::new((String::new(), String::new()));
    let (progress, watch) = mpsc::channel();
    let work = |progress: mpsc::Sender<()>| {
        let mut random = fastrand::Rng::with_seed(setting("SPECLINT_FUZZ_SEED").unwrap_or(1));
        for round in 0.. {
            let is_over = match deadline {
                Some(deadline) => Instant::now() >= deadline,
                None => round == QUICK_INPUTS,
            };
            if is_over {
                break;
            }
            let mut old = seeds[random.usize(..seeds.len())].clone();
            for _ in 0..random.usize(..6) {
                old = mutate(&mut random, &old, seeds);
            }
            let mut new = old.clone();
            for _ in 0..random.usize(1..4) {
                new = mutate(&mut random, &new, seeds);
            }
            *current.lock().unwrap() = (old.clone(), new.clone());
            check(&old, &new);
            progress.send(()).unwrap();
        }
    };
    // The same room for recursion as the command line gives.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(64 << 20);
    let pool = pool.build().unwrap();
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| pool.install(|| work(progress)));
        let mut inputs = 0;
        loop {
            match watch.recv_timeout(deadline.map_or(Duration::MAX, |_| LONGEST_SILENCE)) {
                Ok(()) => inputs += 1,
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {
                    eprintln!("no end with {:#?}", current.lock().unwrap());
                    std::process::exit(1);
                }
            }
        }
        assert!(
            worker.join().is_ok(),
            "failed with {:#?}",
            current.lock().unwrap()
        );
        println!("{inputs} inputs");
    });
}

fn words(list: &str) -> Vec<String> {
    list.split_whitespace().map(str::to_owned).collect()
}

#[test]
fn span_tree() {
    let block_style = "a:\n  - b: 'c''d' # e\n    f:\n  - - [1, \"g\"]\n\
        h: >\n\n  i\n  j\n\n   k\nl: m\n  n\n\n  o\n'p':\n- |-\n q\n- {}\nr:\n  s\n";
    let pieces = [
        block_style,
        &block_style.replace('\n', "\r\n"),
        "a: b\n",
        "a:\n- b\n",
        "a: |\n  b\n",
        "a: [b]\n",
    ]
    .map(str::to_owned);
    let mut seeds: Vec<String> = examples(&["yaml"])
        .into_iter()
        .chain(pieces.iter().cycle().take(300).cloned())
        .collect();
    seeds.push(
        "a: &x {b: [1, 'é'], c: \"q\\n\"}\nd:\n  <<: *x\n  e: |\n    text\n? k\n: !!str 1\n"
            .to_owned(),
    );
    seeds.push(r#"{"a": [1, -2.5e3, null, true], "é\u00e9": {"b": "\"\\"}}"#.to_owned());
    let read_fast = AtomicUsize::new(0);
    fuzz(&seeds, mutate_text, |_, text| {
        if yaml::tests::is_read_fast(text) {
            read_fast.fetch_add(1, Ordering::Relaxed);
        }
        for result in [yaml::parse(text).map(|(tree, _)| tree), json::parse(text)] {
            match result {
                Ok(tree) => {
                    for node in tree.root(ANY_FILE).descendants() {
                        assert!(text.get(node.span().range()).is_some());
                        assert!(text.get(node.entry_span().range()).is_some());
                    }
                }
                Err(error) => assert!(text.get(error.range).is_some()),
            }
        }
    });
    // A reader that gave up on everything would never disagree.
    let read_fast = read_fast.into_inner();
    assert!(read_fast >= QUICK_INPUTS / 20, "it took only {read_fast}");
}

#[test]
fn prose_examples() {
    let mut seeds = examples(&["http"]);
    let multipart = "```\nPOST /a/v1/b HTTP/1.1\n\
        Content-Type: multipart/form-data; boundary=“x”\n\n--x\nContent-Type: application/xml\n\n\
        <a xmlns='urn:oma:xml:rest:a:1'>\u{a0}é</a>\n--x--\n```\n";
    let form = "PUT //{serverRoot}/a/v1\r\nHTTP/1.1\r\n\
        Content-Type: application/x-www-form-urlencoded\r\n\r\na=tel:+1&\r\nb=é@c.de\r\n";
    seeds.extend([multipart, form].map(str::to_owned));
    fuzz(&seeds, mutate_text, |_, text| {
        for is_markdown in [false, true] {
            for body in prose::parse(text, is_markdown).all_bodies() {
                assert!(text.get(body.range.clone()).is_some());
            }
        }
        pipeline::lint(&[("a.md", text), ("a.txt", text)]);
    });
}

#[test]
fn versions() {
    fuzz(
        &words("1.0 1.10.2 1.0.0.alpha-1 2.3.0-alpha.10 0.11.0-rc.1 1.0.3+acme.7 1.0.3.x.y wip"),
        mutate_text,
        |_, text| {
            Version::is_botched_draft(text);
            for scheme in Profile::ALL {
                let Some(version) = Version::parse(text, scheme) else {
                    continue;
                };
                assert_eq!(
                    Version::parse(&version.to_string(), scheme).as_ref(),
                    Some(&version)
                );
                assert!(version.next() != version && version.next_major() > version);
            }
        },
    );
}

#[test]
fn url_templates() {
    let seeds = words(
        "{apiRoot}/a/v1/{id} https://{host}:80/a/<v>/:b?x=tel:+1&y=%41#z \
         //{serverRoot}/é/{{a}}/v1.2/[ResourceRelPath]",
    );
    fuzz(&seeds, mutate_text, |_, text| {
        let template = url::template(text);
        assert!(
            template
                .variables
                .into_iter()
                .chain(template.faults.into_iter().map(|fault| fault.0))
                .all(|range| text.get(range).is_some())
        );
        assert!(
            url::segments(text)
                .chain(url::version_segment(text))
                .all(|(at, segment)| text[at..].starts_with(segment))
        );
        let quoted = serde_json::Value::from(text);
        let document = format!(
            "{{openapi: 3.0.3, info: {{x-note: '{{serverRoot}}', version: '1.0'}}, \
             servers: [{{url: {quoted}}}], paths: {{{quoted}: {{get: {{}}}}}}}}"
        );
        pipeline::lint(&[
            ("a.yaml", &document),
            ("a.txt", &format!("GET {text} HTTP/1.1\nLocation: {text}\n")),
        ]);
    });
}

#[test]
fn pattern_translation() {
    let seeds = words(
        r"^[a-f0-9]{2,4}$ (a|b+)*c? [\w-.]\d{3} [a-z-[aeiou]] \p{Lu}\P{IsBasicLatin}
          ^(?!a)(?:x|\u0041)\b \i\c* [^\s\]]+",
    );
    fuzz(&seeds, mutate_text, |old, new| {
        for flavour in [Flavour::Xsd, Flavour::Ecma] {
            let [old, new] = [old, new].map(|source| Pattern::uncached(source, flavour));
            if let Search::Found(text) =
                TextSet::matching(old.clone()).outside(&[TextSet::matching(new.clone())])
            {
                assert_eq!(
                    (old.matches(&text), new.matches(&text)),
                    (Some(true), Some(false))
                );
            }
        }
    });
}

#[test]
fn xsd_comparer() {
    let seeds = [
        examples(&["xml"]),
        vec![include_str!("rich.xsd").to_owned(); 30],
    ]
    .concat();
    fuzz(&seeds, mutate_structure, |old, new| {
        pipeline::compare("a.xsd", old, new)
    });
}

#[test]
fn wsdl_comparer() {
    let seeds = [include_str!("../../tests/keywords/library.wsdl").to_owned()];
    fuzz(&seeds, mutate_structure, |old, new| {
        pipeline::compare("a.wsdl", old, new)
    });
}

#[test]
fn openapi_comparer() {
    let seeds = [
        examples(&["yaml"]),
        vec![include_str!("rich.yaml").to_owned(); 60],
    ]
    .concat();
    fuzz(&seeds, mutate_structure, |old, new| {
        pipeline::compare("a.yaml", old, new)
    });
}
