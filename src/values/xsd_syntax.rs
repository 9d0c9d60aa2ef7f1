//! Holds a pattern to the grammar of XML Schema (Part 2, Appendix F).
//!
//! That grammar is much smaller than Perl's, and most mistakes are habits from there, so each comes
//! with advice. The translator is more lenient: a pattern with a mistake can still be compared.

use super::unicode;

/// The characters that a backslash may stand before, besides letters.
const ESCAPABLE: &str = r"\|.?*+(){}-[]^";
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
    Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

#[derive(Debug)]
pub struct PatternMistake {
    pub problem: String,
    pub advice: String,
}

type Reading<T = ()> = Result<T, PatternMistake>;

fn mistake<T>(problem: impl Into<String>, advice: impl Into<String>) -> Reading<T> {
    Err(PatternMistake {
        problem: problem.into(),
        advice: advice.into(),
    })
}

/// XSD 1.1 allows a dash anywhere in a class, and blocks that it does not know.
pub fn check(pattern: &str, is_version_1_1: bool) -> Result<(), PatternMistake> {
    let mut reader = PatternReader {
        rest: pattern,
        is_version_1_1,
    };
    reader.expression()
}

/// What stands before a quantifier.
#[derive(Clone, Copy)]
enum Preceding {
    Nothing,
    Atom,
    Quantifier,
}

struct PatternReader<'a> {
    rest: &'a str,
    is_version_1_1: bool,
}

impl PatternReader<'_> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn expression(&mut self) -> Reading {
        let mut open_groups = 0_usize;
        let mut preceding = Preceding::Nothing;
        while let Some(character) = self.next() {
            preceding = match character {
                '(' => {
                    self.refuse_group_options()?;
                    open_groups += 1;
                    Preceding::Nothing
                }
                ')' if open_groups > 0 => {
                    open_groups -= 1;
                    Preceding::Atom
                }
                ')' | ']' | '}' => {
                    let advice = format!("write `\\{character}` for the character itself");
                    return mistake(format!("a `{character}` closes nothing"), advice);
                }
                '|' => Preceding::Nothing,
                '?' | '*' | '+' | '{' => {
                    self.quantifier(character, preceding)?;
                    Preceding::Quantifier
                }
                '[' => {
                    self.class()?;
                    Preceding::Atom
                }
                '\\' => {
                    self.escape()?;
                    Preceding::Atom
                }
                _ => Preceding::Atom,
            };
        }
        if open_groups > 0 {
            return mistake("a `(` is never closed", r"close it, or write `\(`");
        }
        Ok(())
    }

    fn refuse_group_options(&mut self) -> Reading {
        if !self.eat("?") {
            return Ok(());
        }
        if self.eat(":") {
            return mistake("it has no `(?:`", "write `(`: no group captures anything");
        }
        for look_around in ["=", "!", "<=", "<!"] {
            if self.eat(look_around) {
                let advice = "put a second condition into a pattern of a derived type";
                return mistake(format!("it has no look-around `(?{look_around}`"), advice);
            }
        }
        if self.rest.starts_with(['<', 'P', '\'']) {
            return mistake("it has no named groups", "write a plain `(`");
        }
        let advice = "remove it; to ignore case, list both letters, as in `[Aa]`";
        mistake("it has no options such as `(?i)`", advice)
    }

    fn quantifier(&mut self, sign: char, preceding: Preceding) -> Reading {
        match (preceding, sign) {
            (Preceding::Atom, '{') => self.count(),
            (Preceding::Atom, _) => Ok(()),
            (Preceding::Quantifier, '?' | '+') => mistake(
                "it has no lazy or possessive quantifiers",
                format!("remove the `{sign}` after the quantifier: the whole value must match"),
            ),
            (Preceding::Quantifier, _) => mistake(
                "one quantifier follows another",
                "put the first into a group, as in `(a+){2}`",
            ),
            (Preceding::Nothing, _) => mistake(
                format!("a `{sign}` has nothing to repeat"),
                format!("write `\\{sign}` for the character itself"),
            ),
        }
    }

    /// Reads what follows a `{`.
    fn count(&mut self) -> Reading {
        let advice = r"write `{n}`, `{n,}` or `{n,m}`, or `\{` for the character itself";
        let Some((inside, rest)) = self.rest.split_once('}') else {
            return mistake("a `{` is never closed", advice);
        };
        self.rest = rest;
        let (min, max) = inside.split_once(',').unwrap_or((inside, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        if min.is_empty() || !is_digits(min) || !is_digits(max) {
            return mistake(format!("`{{{inside}}}` is not a count"), advice);
        }
        if let (Ok(least), Ok(most)) = (min.parse::<u128>(), max.parse::<u128>())
            && least > most
        {
            let problem = format!("the count `{{{inside}}}` runs backwards");
            return mistake(problem, format!("write `{{{max},{min}}}`"));
        }
        Ok(())
    }

    /// Reads what follows a `[`. A subtraction ends its class, so all brackets close together.
    fn class(&mut self) -> Reading {
        let mut open_classes = 1;
        self.members()?;
        while self.eat("-[") {
            open_classes += 1;
            self.members()?;
        }
        for _ in 0..open_classes {
            if self.rest.is_empty() {
                return mistake("a `[` is never closed", r"close it, or write `\[`");
            }
            if !self.eat("]") {
                let advice = "put it last, as in `[a-z0-9-[aeiou]]`";
                return mistake("a subtraction does not end its class", advice);
            }
        }
        Ok(())
    }

    fn at_end_of_members(rest: &str) -> bool {
        rest.is_empty() || rest.starts_with(']') || rest.starts_with("-[")
    }

    fn members(&mut self) -> Reading {
        self.eat("^");
        if !self.rest.is_empty() && Self::at_end_of_members(self.rest) {
            let advice = r"list at least one character; write `\]` for the bracket itself";
            return mistake("a class is empty", advice);
        }
        self.eat("-");
        while !Self::at_end_of_members(self.rest) {
            if !self.eat("-") {
                self.member_or_range()?;
            } else if !Self::at_end_of_members(self.rest) && !self.is_version_1_1 {
                let problem = "a `-` inside a class is not part of a range";
                return mistake(problem, r"write `\-`, or put it last in the class");
            }
        }
        Ok(())
    }

    fn member_or_range(&mut self) -> Reading {
        let Some(first) = self.member()? else {
            return Ok(());
        };
        let is_range = !Self::at_end_of_members(self.rest)
            && self.rest.starts_with('-')
            && !Self::at_end_of_members(&self.rest[1..]);
        if !is_range {
            return Ok(());
        }
        self.eat("-");
        let advice = r"write `\-` if the dash is meant as a character";
        match self.member()? {
            None => mistake("a range ends in a class of characters", advice),
            Some(last) if last < first => {
                mistake(format!("the range `{first}-{last}` runs backwards"), advice)
            }
            Some(_) => Ok(()),
        }
    }

    /// `None` for a class such as `\d`.
    fn member(&mut self) -> Reading<Option<char>> {
        match self.next() {
            Some('\\') => self.escape(),
            Some('[') if self.rest.starts_with(':') => mistake(
                "it has no POSIX classes such as `[:alpha:]`",
                r"write a range such as `a-z`, or a category such as `\p{L}`",
            ),
            Some('[') => mistake("a `[` stands inside a class", r"write `\[`"),
            character => Ok(character),
        }
    }

    /// Reads what follows a backslash. `None` for a class such as `\d`.
    fn escape(&mut self) -> Reading<Option<char>> {
        let Some(letter) = self.next() else {
            return mistake("it ends in a backslash", r"write `\\` for a backslash");
        };
        let advice = match letter {
            'n' => return Ok(Some('\n')),
            'r' => return Ok(Some('\r')),
            't' => return Ok(Some('\t')),
            's' | 'S' | 'i' | 'I' | 'c' | 'C' | 'd' | 'D' | 'w' | 'W' => return Ok(None),
            'p' | 'P' => return self.property().map(|()| None),
            _ if ESCAPABLE.contains(letter) => return Ok(Some(letter)),
            'A' | 'Z' | 'z' | 'b' | 'B' | 'G' => {
                "remove it: a pattern always matches the whole value".to_owned()
            }
            'x' | 'u' | 'f' | 'v' | 'e' | 'a' | '0' => {
                "write the character itself, or a reference such as `&#xE9;`".to_owned()
            }
            '1'..='9' | 'k' => "there are no back-references; spell out the cases".to_owned(),
            _ => format!("write `{letter}` without the backslash"),
        };
        mistake(format!("it has no escape `\\{letter}`"), advice)
    }

    /// Reads what follows a `\p`.
    fn property(&mut self) -> Reading {
        let advice = r"write a category such as `\p{Lu}`, or a block such as `\p{IsBasicLatin}`";
        let braced = self.rest.strip_prefix('{');
        let Some((name, rest)) = braced.and_then(|inside| inside.split_once('}')) else {
            return mistake(r"a `\p` has no name in braces", advice);
        };
        self.rest = rest;
        let is_known = match name.strip_prefix("Is") {
            Some("") => false,
            Some(block) => self.is_version_1_1 || unicode::block(block).is_some(),
            None => CATEGORIES.split(' ').any(|category| category == name),
        };
        if !is_known {
            return mistake(format!("`{name}` is no Unicode category or block"), advice);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn patterns_of_the_grammar_pass() {
        for pattern in [
            "",
            "a|",
            "^(ab?){2,}$",
            r"[-+]?[0-9a-f-]{1,3}\.\{\}",
            r"[^\s-[\t-[x]]]",
            r"[a-z--[m]]",
            r"[\[-\]^]",
            r"\p{Lu}\P{IsLatin-1Supplement}\p{IsPrivateUse}",
        ] {
            assert!(check(pattern, false).is_ok(), "{pattern}");
        }
    }

    #[test]
    fn each_mistake_is_named() {
        for (pattern, expected) in [
            ("(?:a)", "no `(?:`"),
            ("(?!a).", "look-around"),
            ("(?i)a", "options"),
            ("a+?", "lazy"),
            ("a{2}{3}", "follows another"),
            ("(*)", "nothing to repeat"),
            ("a{,3}", "not a count"),
            ("a{3,2}", "backwards"),
            ("a)", "closes nothing"),
            ("(a", "never closed"),
            ("[a", "never closed"),
            ("[]", "empty"),
            ("[z-a]", "backwards"),
            (r"[a-\d]", "ends in a class"),
            ("[a-[b]c]", "does not end"),
            ("[[:digit:]]", "POSIX"),
            (r"a\/b", r"no escape `\/`"),
            (r"\p{Alpha}", "no Unicode category"),
        ] {
            let problem = check(pattern, false).expect_err(pattern).problem;
            assert!(problem.contains(expected), "{pattern}: {problem}");
        }
    }

    #[test]
    fn version_1_1_allows_loose_dashes_and_unknown_blocks() {
        for pattern in [r"[\w-.]", "[a-z-_]", r"\p{IsElvish}"] {
            assert!(check(pattern, false).is_err(), "{pattern}");
            assert!(check(pattern, true).is_ok(), "{pattern}");
        }
    }
}
