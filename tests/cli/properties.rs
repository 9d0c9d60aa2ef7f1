//! Seeded properties of both comparers, judged by oracles that share no code with them. Each test
//! is one run over many specs.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex::Regex;
use serde_json::{Value, json};

use crate::support::{Folder, Report, api, loan, schema};

const CASES: usize = 150;

/// Compares `old/N` with `new/N` for each pair.
fn compare(ending: &str, pairs: impl Iterator<Item = (String, String)>) -> Report {
    let folder = Folder::with(&[]);
    for (number, (old, new)) in pairs.enumerate() {
        folder.write(&format!("old/{number}/a.{ending}"), old);
        folder.write(&format!("new/{number}/a.{ending}"), new);
    }
    folder.report("diff old new")
}

fn breaking_findings(report: &Report) -> impl Iterator<Item = &Value> {
    let findings = report.findings().iter();
    findings.filter(|finding| finding["breaking"] == true)
}

/// The `N` of `new/N/a.xsd`.
fn case_number(finding: &Value) -> usize {
    let path = finding["location"]["path"].as_str().unwrap();
    path.split('/').nth(1).unwrap().parse().unwrap()
}

/// The numbers of the cases without a break. Some must have one, and some not.
fn compatible_cases(report: &Report) -> Vec<usize> {
    let broken: BTreeSet<usize> = breaking_findings(report).map(case_number).collect();
    assert!(!broken.is_empty() && broken.len() < CASES);
    (0..CASES)
        .filter(|number| !broken.contains(number))
        .collect()
}

#[derive(Clone)]
struct Particle {
    /// An element's name, or `,` for a sequence and `|` for a choice.
    kind: char,
    occurs: (u32, u32),
    members: Vec<Particle>,
}

impl Particle {
    fn occurs(random: &mut Rng) -> (u32, u32) {
        random
            .choice([(1, 1), (1, 1), (0, 1), (0, 2), (1, 2), (2, 3)])
            .unwrap()
    }

    fn random(random: &mut Rng, names: &[char]) -> Self {
        let (first, rest) = names.split_at(random.usize(1..names.len().max(2)));
        match names {
            [name] => Particle {
                kind: *name,
                occurs: Self::occurs(random),
                members: Vec::new(),
            },
            _ => Particle {
                kind: random.choice([',', '|']).unwrap(),
                occurs: Self::occurs(random),
                members: [first, rest]
                    .map(|names| Self::random(random, names))
                    .into(),
            },
        }
    }

    fn mutated(mut self, random: &mut Rng) -> Self {
        match (random.u8(..5), self.members.is_empty()) {
            (0, _) | (_, true) => self.occurs = Self::occurs(random),
            (1, _) => self.kind = if self.kind == ',' { '|' } else { ',' },
            (2, _) => self.members.reverse(),
            (side, _) => {
                self.members[side as usize - 3] =
                    self.members[side as usize - 3].clone().mutated(random)
            }
        }
        self
    }

    /// The same language: each count moves to a new sequence around its particle, and choices are
    /// turned round.
    fn regrouped(&self) -> Self {
        let mut members: Vec<Particle> = self.members.iter().map(Self::regrouped).collect();
        if self.kind == '|' {
            members.reverse();
        }
        Particle {
            kind: ',',
            occurs: self.occurs,
            members: vec![Particle {
                kind: self.kind,
                occurs: (1, 1),
                members,
            }],
        }
    }

    fn markup(&self) -> String {
        let (min, max) = self.occurs;
        let occurs = format!("minOccurs=\"{min}\" maxOccurs=\"{max}\"");
        let members: String = self.members.iter().map(Self::markup).collect();
        match self.kind {
            ',' => format!("<xs:sequence {occurs}>{members}</xs:sequence>"),
            '|' => format!("<xs:choice {occurs}>{members}</xs:choice>"),
            name => format!("<xs:element name=\"{name}\" type=\"xs:string\" {occurs}/>"),
        }
    }

    fn document(&self) -> String {
        schema("1.0", &loan(&self.markup()))
    }

    fn expression(&self) -> String {
        let members: Vec<String> = self.members.iter().map(Self::expression).collect();
        let inner = if members.is_empty() {
            self.kind.to_string()
        } else {
            members.join(if self.kind == '|' { "|" } else { "" })
        };
        format!("({inner}){{{},{}}}", self.occurs.0, self.occurs.1)
    }

    fn accepts(&self) -> Regex {
        Regex::new(&format!("^{}$", self.expression())).unwrap()
    }

    fn word(&self, random: &mut Rng) -> String {
        let rounds = 0..random.u32(self.occurs.0..=self.occurs.1);
        let once = |_| match self.kind {
            ',' => self
                .members
                .iter()
                .map(|member| member.word(random))
                .collect(),
            '|' => self.members[random.usize(..self.members.len())].word(random),
            name => name.to_string(),
        };
        rounds.map(once).collect()
    }
}

#[test]
fn regrouping_a_content_model_is_silent() {
    let mut random = Rng::with_seed(1);
    let models = (0..CASES).map(|_| Particle::random(&mut random, &['a', 'b', 'c', 'd']));
    let report = compare(
        "xsd",
        models.map(|model| (model.document(), model.regrouped().document())),
    );
    assert_eq!(report.rules(), Vec::<&str>::new());
}

#[test]
fn a_compatible_content_model_accepts_every_old_document_and_witnesses_separate_the_others() {
    let mut random = Rng::with_seed(2);
    let mut pairs = Vec::new();
    for _ in 0..CASES {
        let old = Particle::random(&mut random, &['a', 'b', 'c']);
        pairs.push((old.clone(), old.mutated(&mut random)));
    }
    let documents = pairs
        .iter()
        .map(|(old, new)| (old.document(), new.document()));
    let report = compare("xsd", documents);

    for number in compatible_cases(&report) {
        let (old, new) = &pairs[number];
        let accepts = new.accepts();
        for _ in 0..50 {
            let word = old.word(&mut random);
            assert!(
                accepts.is_match(&word),
                "{word} is lost in {}",
                new.expression()
            );
        }
    }
    for finding in breaking_findings(&report) {
        let (old, new) = &pairs[case_number(finding)];
        let word = children_of(finding["witness"]["body"].as_str().unwrap());
        assert!(
            old.accepts().is_match(&word) && !new.accepts().is_match(&word),
            "{word}"
        );
    }
}

/// The one-letter names of the elements in a document.
fn children_of(document: &str) -> String {
    let initials = document.split('<').filter_map(|tag| tag.chars().next());
    initials.filter(|name| ('a'..='c').contains(name)).collect()
}

fn random_schema(random: &mut Rng, depth: usize) -> Value {
    let (low, high) = (random.u8(..2), random.u8(2..4));
    match random.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => json!({"type": "integer", "minimum": low, "maximum": high}),
        1 => json!({"type": "string", "minLength": low, "maxLength": high}),
        2 => {
            let items = random_schema(random, depth - 1);
            json!({"type": "array", "items": items, "minItems": low, "maxItems": high})
        }
        3 => json!({"anyOf": [random_schema(random, 0), random_schema(random, depth - 1)]}),
        _ => {
            let required = random.choice(["a", "b"]);
            let a = random_schema(random, depth - 1);
            let b = random_schema(random, 0);
            json!({"type": "object", "required": [required], "properties": {"a": a, "b": b}})
        }
    }
}

/// Changes some of the bounds and required names.
fn mutated(schema: &Value, random: &mut Rng) -> Value {
    match schema {
        Value::Number(bound) if random.u8(..4) == 0 => (bound.as_u64().unwrap() ^ 1).into(),
        Value::String(name) if name == "a" && random.u8(..4) == 0 => "b".into(),
        Value::Array(items) => items.iter().map(|item| mutated(item, random)).collect(),
        Value::Object(fields) => fields
            .iter()
            .map(|(key, field)| (key.clone(), mutated(field, random)))
            .collect(),
        _ => schema.clone(),
    }
}

/// The same values: each keyword becomes a part of an `allOf`, and alternatives are turned round.
fn refactored(schema: &Value) -> Value {
    let part = |(key, field): (&String, &Value)| match key.as_str() {
        "items" => json!({key: refactored(field)}),
        "anyOf" => {
            json!({key: field.as_array().unwrap().iter().rev().map(refactored).collect::<Value>()})
        }
        "properties" => json!({key: {"b": refactored(&field["b"]), "a": refactored(&field["a"])}}),
        _ => json!({key: field}),
    };
    json!({"allOf": schema.as_object().unwrap().iter().map(part).collect::<Value>()})
}

fn bounds(schema: &Value) -> std::ops::RangeInclusive<u64> {
    let bound = |start| {
        schema
            .as_object()
            .unwrap()
            .iter()
            .find(|(key, _)| key.starts_with(start))
            .and_then(|(_, bound)| bound.as_u64())
            .unwrap_or(0)
    };
    bound("min")..=bound("max")
}

fn value_of(schema: &Value, random: &mut Rng) -> Value {
    let size = random.u64(bounds(schema));
    match schema["type"].as_str() {
        Some("integer") => size.into(),
        Some("string") => "x".repeat(size as usize).into(),
        Some("array") => (0..size)
            .map(|_| value_of(&schema["items"], random))
            .collect(),
        Some(_) => {
            let names: Vec<&str> = ["a", "b"]
                .into_iter()
                .filter(|name| schema["required"][0] == *name || random.bool())
                .collect();
            names
                .into_iter()
                .map(|name| (name, value_of(&schema["properties"][name], random)))
                .collect()
        }
        None => value_of(&schema["anyOf"][random.usize(..2)], random),
    }
}

fn fits(schema: &Value, value: &Value) -> bool {
    match (schema["type"].as_str(), value) {
        (Some("integer"), Value::Number(number)) => number
            .as_u64()
            .is_some_and(|number| bounds(schema).contains(&number)),
        (Some("string"), Value::String(text)) => bounds(schema).contains(&(text.len() as u64)),
        (Some("array"), Value::Array(items)) => {
            bounds(schema).contains(&(items.len() as u64))
                && items.iter().all(|item| fits(&schema["items"], item))
        }
        (Some("object"), Value::Object(members)) => {
            members.contains_key(schema["required"][0].as_str().unwrap())
                && members
                    .iter()
                    .all(|(name, member)| fits(&schema["properties"][name], member))
        }
        (None, _) => schema["anyOf"]
            .as_array()
            .unwrap()
            .iter()
            .any(|branch| fits(branch, value)),
        _ => false,
    }
}

#[test]
fn refactoring_a_json_schema_is_silent() {
    let mut random = Rng::with_seed(3);
    let document = |schema: &Value| api("1.0.0", &schema.to_string(), &schema.to_string());
    let report = compare(
        "yaml",
        (0..CASES)
            .map(|_| random_schema(&mut random, 2))
            .map(|schema| (document(&schema), document(&refactored(&schema)))),
    );
    assert_eq!(report.rules(), Vec::<&str>::new());
}

#[test]
fn a_compatible_json_schema_accepts_every_value_that_is_sent() {
    let mut random = Rng::with_seed(4);
    let mut pairs = Vec::new();
    for _ in 0..CASES {
        let sent = random_schema(&mut random, 2);
        pairs.push((mutated(&sent, &mut random), sent));
    }
    let taking = |schema: &Value| api("1.0.0", &schema.to_string(), "{}");
    let answering = |schema: &Value| api("1.0.0", "{}", &schema.to_string());
    let requests = pairs
        .iter()
        .map(|(received, sent)| (taking(sent), taking(received)));
    let responses = pairs
        .iter()
        .map(|(received, sent)| (answering(received), answering(sent)));

    for report in [compare("yaml", requests), compare("yaml", responses)] {
        for number in compatible_cases(&report) {
            let (received, sent) = &pairs[number];
            for _ in 0..50 {
                let value = value_of(sent, &mut random);
                assert!(
                    fits(received, &value),
                    "{value} is lost from {sent} to {received}"
                );
            }
        }
    }
}
