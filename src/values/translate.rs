//! Rewrites the regular expressions of XML Schema and ECMA-262 in the syntax of `regex-syntax`.

use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flavour {
    /// Matches the whole value; `^` and `$` are ordinary characters.
    Xsd,
    /// Matches anywhere in the value.
    Ecma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Untranslatable {
    /// No implementation would accept it.
    Malformed(&'static str),
    /// Look-around, back-references and the like.
    Unsupported,
}

type Translation = Result<String, Untranslatable>;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";
const MAX_CLASS_DEPTH: usize = 32;

pub fn translate(pattern: &str, flavour: Flavour) -> Translation {
    let mut translator = Translator {
        rest: pattern.chars().peekable(),
        flavour,
    };
    let body = translator.expression()?;
    Ok(if flavour == Flavour::Xsd {
        format!("(?:{body})$")
    } else {
        format!("(?s:.)*(?:{body})(?s:.)*$")
    })
}

struct Translator<'a> {
    rest: Peekable<Chars<'a>>,
    flavour: Flavour,
}

enum Atom {
    Char(char),
    Class(String),
}

impl Atom {
    fn spelled(self) -> String {
        match self {
            Atom::Char(character) => format!(r"\x{{{:X}}}", character as u32),
            Atom::Class(class) => class,
        }
    }
}

impl Translator<'_> {
    fn eat(&mut self, expected: char) -> bool {
        self.rest.next_if_eq(&expected).is_some()
    }

    fn until(&mut self, end: char) -> String {
        self.rest
            .by_ref()
            .take_while(|&character| character != end)
            .collect()
    }

    fn expression(&mut self) -> Translation {
        let is_ecma = self.flavour == Flavour::Ecma;
        let mut out = String::new();
        let mut depth = 0_usize;
        while let Some(character) = self.rest.next() {
            match character {
                '(' => {
                    depth += 1;
                    self.group_prefix()?;
                    out.push_str("(?:");
                }
                ')' => {
                    depth = depth
                        .checked_sub(1)
                        .ok_or(Untranslatable::Malformed("a `)` closes nothing"))?;
                    out.push(')');
                }
                '|' | '*' | '+' | '?' => out.push(character),
                '^' | '$' if is_ecma => out.push(character),
                '.' => out.push_str(if is_ecma {
                    r"[^\n\r\x{2028}\x{2029}]"
                } else {
                    r"[^\n\r]"
                }),
                '[' => out.push_str(&self.class(0)?),
                '{' if self.at_quantifier() => out.push_str(&format!("{{{}}}", self.until('}'))),
                '\\' => out.push_str(&self.escape(false)?.spelled()),
                _ => out.push_str(&Atom::Char(character).spelled()),
            }
        }
        if depth == 0 {
            Ok(out)
        } else {
            Err(Untranslatable::Malformed("a `(` is never closed"))
        }
    }

    fn group_prefix(&mut self) -> Result<(), Untranslatable> {
        if !self.eat('?') || self.eat(':') {
            return Ok(());
        }
        let is_named = self.eat('<') && self.rest.peek().is_some_and(|next| next.is_alphabetic());
        is_named
            .then(|| drop(self.until('>')))
            .ok_or(Untranslatable::Unsupported)
    }

    /// A brace that starts no count is an ordinary character.
    fn at_quantifier(&self) -> bool {
        let mut ahead = self.rest.clone();
        let starts_with_digit = ahead.peek().is_some_and(char::is_ascii_digit);
        starts_with_digit && ahead.find(|&next| !next.is_ascii_digit() && next != ',') == Some('}')
    }

    fn class(&mut self, depth: usize) -> Translation {
        let unclosed = Untranslatable::Malformed("a `[` is never closed");
        let is_negated = self.eat('^');
        let (mut members, mut subtracted) = (String::new(), None);
        loop {
            let first = match self.rest.next().ok_or(unclosed)? {
                ']' => break,
                '-' if self.flavour == Flavour::Xsd && depth < MAX_CLASS_DEPTH && self.eat('[') => {
                    subtracted = Some(self.class(depth + 1)?);
                    continue;
                }
                '\\' => self.escape(true)?,
                character => Atom::Char(character),
            };
            let mut ahead = self.rest.clone();
            let is_range = matches!(first, Atom::Char(_))
                && ahead.next() == Some('-')
                && ahead.next().is_some_and(|next| {
                    next != ']' && (next != '[' || self.flavour == Flavour::Ecma)
                });
            members.push_str(&first.spelled());
            if is_range {
                let last = match self.rest.nth(1).ok_or(unclosed)? {
                    '\\' => self.escape(true)?,
                    character => Atom::Char(character),
                };
                members.push_str(if matches!(last, Atom::Char(_)) {
                    "-"
                } else {
                    r"\-"
                });
                members.push_str(&last.spelled());
            }
        }
        let class = format!(
            "[{}{}]",
            if is_negated { "^" } else { "" },
            if members.is_empty() { "a&&b" } else { &members }
        );
        Ok(subtracted.map_or_else(
            || class.clone(),
            |subtracted| format!("[{class}--{subtracted}]"),
        ))
    }

    fn escape(&mut self, in_class: bool) -> Result<Atom, Untranslatable> {
        let letter = self
            .rest
            .next()
            .ok_or(Untranslatable::Malformed("it ends in a backslash"))?;
        let members = match (letter.to_ascii_lowercase(), self.flavour) {
            ('d', Flavour::Ecma) => "0-9".to_owned(),
            ('d', Flavour::Xsd) => r"\p{Nd}".to_owned(),
            ('w', Flavour::Ecma) => "0-9A-Za-z_".to_owned(),
            ('w', Flavour::Xsd) => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
            ('s', Flavour::Ecma) => r"\t-\r\p{Zs}\x{2028}\x{2029}\x{FEFF}".to_owned(),
            ('s', Flavour::Xsd) => r"\x20\t\n\r".to_owned(),
            ('i', Flavour::Xsd) => NAME_START.to_owned(),
            ('c', Flavour::Xsd) => format!("{NAME_START}{NAME_REST}"),
            ('p', _) if self.eat('{') => property(&self.until('}'))?,
            _ => {
                return self
                    .escaped_character(letter, in_class)
                    .map(Atom::Char)
                    .ok_or(Untranslatable::Unsupported);
            }
        };
        Ok(Atom::Class(format!(
            "[{}{members}]",
            if letter.is_ascii_uppercase() { "^" } else { "" }
        )))
    }

    fn escaped_character(&mut self, letter: char, in_class: bool) -> Option<char> {
        let digits: String = match letter {
            'u' if self.eat('{') => self.until('}'),
            'u' => self.rest.by_ref().take(4).collect(),
            'x' => self.rest.by_ref().take(2).collect(),
            'b' if in_class => return Some('\x08'),
            _ => {
                let controls = [
                    ('n', '\n'),
                    ('r', '\r'),
                    ('t', '\t'),
                    ('f', '\x0c'),
                    ('v', '\x0b'),
                    ('0', '\0'),
                ];
                let control = controls
                    .iter()
                    .find(|(name, _)| *name == letter)
                    .map(|(_, control)| *control);
                return control.or((!letter.is_ascii_alphanumeric()).then_some(letter));
            }
        };
        char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
    }
}

/// A general category, or in XML Schema a block such as `IsBasicLatin`.
fn property(name: &str) -> Translation {
    let Some(block_name) = name.strip_prefix("Is") else {
        let is_name = name
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "_=".contains(character));
        return if is_name {
            Ok(format!(r"\p{{{name}}}"))
        } else {
            Err(Untranslatable::Unsupported)
        };
    };
    let letters = |text: &str| text.replace([' ', '-'], "").to_lowercase();
    let wanted = letters(if block_name == "Greek" {
        "GreekAndCoptic"
    } else {
        block_name
    });
    let mut blocks = (0..0x20000)
        .step_by(16)
        .filter_map(char::from_u32)
        .filter_map(unicode_blocks::find_unicode_block);
    let block = blocks
        .find(|block| letters(block.name()) == wanted)
        .ok_or(Untranslatable::Unsupported)?;
    Ok(format!(
        r"\x{{{:X}}}-\x{{{:X}}}",
        block.start(),
        block.end()
    ))
}
