//! Reads the text of a selector.

use super::expression::{self, Expression, JsonType};
use super::steps::{Selector, Step};
use crate::diagnostic::abbreviate;

const MAX_STEPS: usize = 64;

pub fn parse(text: &str) -> Result<Selector, String> {
    let Some(rest) = text.strip_prefix('$') else {
        return Err("a selector starts with `$`, or with `#` and an alias".to_owned());
    };
    let mut parser = Parser {
        rest,
        steps: Vec::new(),
    };
    while !parser.rest.is_empty() {
        parser.step()?;
        if parser.steps.len() > MAX_STEPS {
            return Err(format!("a selector has at most {MAX_STEPS} steps"));
        }
    }
    let mut steps = parser.steps;
    // To Spectral the star of `$..*.a` may stand for nothing, which makes it `$..a`.
    let is_idle_star = |steps: &[Step]| {
        matches!(
            steps,
            [
                Step::Descendants,
                Step::Children,
                Step::Names(_) | Step::Children | Step::Filter(_)
            ]
        )
    };
    if let Some(position) = steps.windows(3).position(is_idle_star) {
        steps.remove(position + 1);
    }
    Ok(Selector::new(steps))
}

struct Parser<'a> {
    rest: &'a str,
    steps: Vec<Step>,
}

impl Parser<'_> {
    fn eat(&mut self, expected: &str) -> bool {
        match self.rest.strip_prefix(expected) {
            Some(rest) => {
                self.rest = rest;
                true
            }
            None => false,
        }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} before `{}`", abbreviate(rest, 30)),
        }
    }

    fn step(&mut self) -> Result<(), String> {
        if matches!(self.steps.last(), Some(Step::Key)) {
            return Err(self.expected("nothing after `~`"));
        }
        let step = if self.eat(".") {
            // To Spectral the stray dot of `$.a.[b]` means the same as two.
            let descends = self.rest.starts_with(['.', '[']);
            if !descends || matches!(self.steps.last(), Some(Step::Descendants)) {
                return Ok(());
            }
            Step::Descendants
        } else if self.eat("[") {
            let step = self.bracket()?;
            if !self.eat("]") {
                return Err(self.expected("`]`"));
            }
            step
        } else if self.eat("^") {
            Step::Parent
        } else if self.eat("~") {
            // Spectral reads no further, so published rulesets have stray parentheses here.
            self.rest = self.rest.trim_start_matches(')');
            Step::Key
        } else if let Some((json_type, rest)) = JsonType::read(self.rest) {
            self.rest = rest;
            Step::Filter(Expression::IsOfType(json_type))
        } else {
            self.plain_name()?
        };
        self.steps.push(step);
        Ok(())
    }

    fn plain_name(&mut self) -> Result<Step, String> {
        if self.rest.starts_with(['\'', '"']) {
            return Ok(Step::Names(vec![self.quoted()?]));
        }
        let ends_name = |rest: &str| {
            // Inside a name, as in `/~user`, a tilde is a character like any other.
            let rest = match rest.strip_prefix('~') {
                Some(after) => after.trim_start_matches(')'),
                None => rest,
            };
            rest.is_empty()
                || rest.starts_with(['.', '[', ']', '^'])
                || JsonType::read(rest).is_some()
        };
        let mut offsets = self.rest.char_indices().map(|(offset, _)| offset);
        let end = offsets.find(|&offset| ends_name(&self.rest[offset..]));
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        if name.is_empty() {
            return Err(self.expected("a name"));
        }
        self.rest = rest;
        Ok(match name.strip_prefix('`') {
            Some(literal) => Step::Names(vec![literal.to_owned()]),
            None if name == "*" => Step::Children,
            None => Step::Names(name.split(',').map(str::to_owned).collect()),
        })
    }

    fn quoted(&mut self) -> Result<String, String> {
        let (quote, inside) = self.rest.split_at(1);
        let Some((name, rest)) = inside.split_once(quote) else {
            return Err(format!("a `{quote}` is never closed"));
        };
        self.rest = rest;
        Ok(name.to_owned())
    }

    /// What stands between `[` and `]`.
    fn bracket(&mut self) -> Result<Step, String> {
        if self.eat("?") {
            if !self.rest.starts_with('(') {
                return Err(self.expected("`(` after `?`"));
            }
            let (test, rest) = expression::parse(self.rest)?;
            self.rest = rest;
            return Ok(Step::Filter(test));
        }
        let inside = self.rest.split(']').next().unwrap_or_default();
        let simple = if inside.starts_with('(') {
            Some(from_the_end(inside).ok_or("of computed steps, only `[(@.length-N)]` works")?)
        } else if inside.split(',').any(|name| name == "*") {
            Some(Step::Children)
        } else {
            slice(inside)
        };
        match simple {
            Some(step) => {
                self.rest = &self.rest[inside.len()..];
                Ok(step)
            }
            None => self.names(),
        }
    }

    /// Spectral takes a space as part of a name, and matches nothing if one stands beside quotes.
    fn names(&mut self) -> Result<Step, String> {
        let mut names = Vec::new();
        let mut has_stray_space = false;
        loop {
            if self.rest.trim_start().starts_with(['\'', '"']) {
                has_stray_space |= self.skip_spaces();
                names.push(self.quoted()?);
                has_stray_space |= self.skip_spaces();
            } else {
                let name = self.rest.split([',', ']']).next().unwrap_or_default();
                if name.is_empty() {
                    return Err(self.expected("a name"));
                }
                names.push(name.to_owned());
                self.rest = &self.rest[name.len()..];
            }
            if !self.eat(",") {
                break;
            }
        }
        if has_stray_space {
            names.clear();
        }
        Ok(Step::Names(names))
    }

    fn skip_spaces(&mut self) -> bool {
        let before = self.rest.len();
        self.rest = self.rest.trim_start();
        self.rest.len() < before
    }
}

/// `(@.length-1)`.
fn from_the_end(text: &str) -> Option<Step> {
    let text = text.replace(' ', "");
    let distance = text.strip_prefix("(@.length-")?.strip_suffix(')')?;
    let start = -i64::from(distance.parse::<std::num::NonZeroU32>().ok()?.get());
    let end = if start == -1 { None } else { Some(start + 1) };
    let stride = 1;
    Some(Step::Slice { start, end, stride })
}

fn slice(text: &str) -> Option<Step> {
    let mut bounds: Vec<Option<i64>> = Vec::new();
    for part in text.split(':') {
        if part.is_empty() {
            bounds.push(None);
        } else {
            bounds.push(Some(part.parse::<i32>().ok()?.into()));
        }
    }
    let (start, end, stride) = match bounds[..] {
        [start, end] => (start, end, None),
        [start, end, stride] => (start, end, stride),
        _ => return None,
    };
    Some(Step::Slice {
        start: start.unwrap_or(0),
        end,
        stride: stride.unwrap_or(1).max(1) as usize,
    })
}
