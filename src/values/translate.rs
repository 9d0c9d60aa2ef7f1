//! Rewrites the regular expressions of XML Schema and ECMA-262 in the syntax of `regex-syntax`.

use std::iter::Peekable;
use std::str::Chars;

use super::unicode;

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

const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}",
    r"\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}"
);
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";
/// `regex-syntax` has no empty class, but it has intersections.
const NO_CHARACTER: &str = "a&&b";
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
                '\\' => out.push_str(&self.escape()?.spelled()),
                _ => out.push_str(&Atom::Char(character).spelled()),
            }
        }
        if depth == 0 {
            Ok(out)
        } else {
            Err(Untranslatable::Malformed("a `(` is never closed"))
        }
    }

    /// Skips the `?:` or `?<name>` after a `(`.
    fn group_prefix(&mut self) -> Result<(), Untranslatable> {
        if !self.eat('?') || self.eat(':') {
            return Ok(());
        }
        let is_named = self.eat('<') && self.rest.peek().is_some_and(|next| next.is_alphabetic());
        if !is_named {
            return Err(Untranslatable::Unsupported);
        }
        self.until('>');
        Ok(())
    }

    /// A brace that starts no count is an ordinary character.
    fn at_quantifier(&self) -> bool {
        let mut ahead = self.rest.clone();
        let starts_with_digit = ahead.peek().is_some_and(char::is_ascii_digit);
        starts_with_digit && ahead.find(|&next| !next.is_ascii_digit() && next != ',') == Some('}')
    }

    /// Reads what follows a `[`. `depth` counts the subtractions around it, as in `[a-z-[aeiou]]`.
    fn class(&mut self, depth: usize) -> Translation {
        let unclosed = Untranslatable::Malformed("a `[` is never closed");
        let may_subtract = self.flavour == Flavour::Xsd && depth < MAX_CLASS_DEPTH;
        let negation = if self.eat('^') { "^" } else { "" };
        let mut members = String::new();
        let mut subtracted = None;
        loop {
            let first = match self.rest.next().ok_or(unclosed)? {
                ']' => break,
                '-' if may_subtract && self.eat('[') => {
                    subtracted = Some(self.class(depth + 1)?);
                    continue;
                }
                character => self.class_member(character)?,
            };
            let is_range = matches!(first, Atom::Char(_)) && self.at_range_dash();
            members.push_str(&first.spelled());
            if is_range {
                self.eat('-');
                let character = self.rest.next().ok_or(unclosed)?;
                let last = self.class_member(character)?;
                // In `[a-\d]` the dash stands for itself.
                members.push_str(match last {
                    Atom::Char(_) => "-",
                    Atom::Class(_) => r"\-",
                });
                members.push_str(&last.spelled());
            }
        }
        if members.is_empty() {
            members.push_str(NO_CHARACTER);
        }
        Ok(match subtracted {
            Some(subtracted) => format!("[[{negation}{members}]--{subtracted}]"),
            None => format!("[{negation}{members}]"),
        })
    }

    fn class_member(&mut self, first: char) -> Result<Atom, Untranslatable> {
        match first {
            '\\' if self.eat('b') => Ok(Atom::Char('\x08')),
            '\\' => self.escape(),
            character => Ok(Atom::Char(character)),
        }
    }

    /// Whether a dash comes next that neither ends the class nor starts a subtraction.
    fn at_range_dash(&self) -> bool {
        let mut ahead = self.rest.clone();
        match (ahead.next(), ahead.next()) {
            (Some('-'), Some('[')) => self.flavour == Flavour::Ecma,
            (Some('-'), Some(next)) => next != ']',
            _ => false,
        }
    }

    /// Reads what follows a backslash. A capital letter negates a class.
    fn escape(&mut self) -> Result<Atom, Untranslatable> {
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
                let character = self.escaped_character(letter);
                return character.map(Atom::Char).ok_or(Untranslatable::Unsupported);
            }
        };
        let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
        Ok(Atom::Class(format!("[{negation}{members}]")))
    }

    fn escaped_character(&mut self, letter: char) -> Option<char> {
        let from_hex = |digits: String| char::from_u32(u32::from_str_radix(&digits, 16).ok()?);
        match letter {
            'u' if self.eat('{') => from_hex(self.until('}')),
            'u' => from_hex(self.rest.by_ref().take(4).collect()),
            'x' => from_hex(self.rest.by_ref().take(2).collect()),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'f' => Some('\x0c'),
            'v' => Some('\x0b'),
            '0' => Some('\0'),
            _ if letter.is_ascii_alphanumeric() => None,
            _ => Some(letter),
        }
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
    let block = unicode::block(block_name).ok_or(Untranslatable::Unsupported)?;
    Ok(format!(
        r"\x{{{:X}}}-\x{{{:X}}}",
        block.start(),
        block.end()
    ))
}
