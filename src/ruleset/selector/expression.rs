//! Reads a filter: the part of JavaScript that Spectral allows between `[?(` and `)]`.

use super::methods::Method;
use crate::diagnostic::{abbreviate, did_you_mean};
use crate::ruleset::regex::Regex;

/// Bounds the recursion of parsing and of evaluating.
const MAX_OPERANDS: usize = 200;

#[derive(Debug)]
pub enum Expression {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    Regex(Box<Regex>),
    List(Vec<Expression>),
    Variable(Variable),
    /// `@object()` and its like.
    IsOfType(JsonType),
    /// `object.name` or `object[name]`.
    Member(Box<[Expression; 2]>),
    /// The receiver, then the arguments.
    Call(Method, Vec<Expression>),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    /// `test ? this : that`.
    Conditional(Box<[Expression; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Current,
    Property,
    Parent,
    ParentProperty,
    Path,
    Root,
}

const VARIABLES: [(&str, Variable); 6] = [
    ("@", Variable::Current),
    ("@property", Variable::Property),
    ("@parent", Variable::Parent),
    ("@parentProperty", Variable::ParentProperty),
    ("@path", Variable::Path),
    ("@root", Variable::Root),
];

#[derive(Clone, Copy, Debug)]
pub struct JsonType(pub &'static str);

impl JsonType {
    /// Reads a test such as `@string()`, and gives the text after it.
    pub fn read(text: &str) -> Option<(JsonType, &str)> {
        let text = text.strip_prefix('@')?;
        let names = [
            "object", "array", "string", "number", "integer", "boolean", "null", "scalar",
        ];
        names.into_iter().find_map(|name| {
            let rest = text.strip_prefix(name)?.strip_prefix("()")?;
            Some((JsonType(name), rest))
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Negate,
    ToNumber,
    TypeOf,
    Void,
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Or,
    And,
    Identical,
    NotIdentical,
    Equal,
    NotEqual,
    Matches,
    AtMost,
    AtLeast,
    Less,
    Greater,
    In,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// With their precedence. An operator comes before those that it starts with.
const OPERATORS: [(&str, Binary, u8); 17] = [
    ("||", Binary::Or, 1),
    ("&&", Binary::And, 2),
    ("===", Binary::Identical, 3),
    ("!==", Binary::NotIdentical, 3),
    ("==", Binary::Equal, 3),
    ("!=", Binary::NotEqual, 3),
    ("~=", Binary::Matches, 3),
    ("<=", Binary::AtMost, 4),
    (">=", Binary::AtLeast, 4),
    ("<", Binary::Less, 4),
    (">", Binary::Greater, 4),
    ("in", Binary::In, 4),
    ("+", Binary::Add, 5),
    ("-", Binary::Subtract, 5),
    ("*", Binary::Multiply, 6),
    ("/", Binary::Divide, 6),
    ("%", Binary::Remainder, 6),
];

impl Expression {
    pub fn uses(&self, variables: &[Variable]) -> bool {
        let parts: &[Expression] = match self {
            Expression::Variable(variable) => return variables.contains(variable),
            Expression::List(parts) | Expression::Call(_, parts) => parts,
            Expression::Member(parts) | Expression::Binary(_, parts) => &**parts,
            Expression::Conditional(parts) => &**parts,
            Expression::Unary(_, operand) => std::slice::from_ref(operand),
            _ => &[],
        };
        parts.iter().any(|part| part.uses(variables))
    }

    /// Compiles a text that stands where a pattern is meant.
    fn into_regex(self) -> Result<Expression, String> {
        match self {
            Expression::Text(source) => Ok(Expression::Regex(Box::new(Regex::new(&source, "")?))),
            Expression::Regex(_) => Ok(self),
            _ => Err("a pattern in a filter must be a regular expression or a text".to_owned()),
        }
    }
}

/// Reads the expression at the start of `text`, and gives the text after it.
pub fn parse(text: &str) -> Result<(Expression, &str), String> {
    let mut parser = Parser {
        rest: text,
        operands: 0,
    };
    Ok((parser.conditional()?, parser.rest))
}

struct Parser<'a> {
    rest: &'a str,
    operands: usize,
}

type Parsed = Result<Expression, String>;

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

impl<'a> Parser<'a> {
    fn eat(&mut self, expected: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(expected) else {
            return false;
        };
        if expected.ends_with(is_word_character) && rest.starts_with(is_word_character) {
            return false;
        }
        self.rest = rest;
        true
    }

    fn expect(&mut self, expected: &str) -> Result<(), String> {
        if self.eat(expected) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{expected}`")))
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.rest {
            "" => format!("expected {wanted} at the end of the filter"),
            rest if rest.starts_with("=>") => "a filter cannot hold a function (`=>`)".to_owned(),
            rest => format!("expected {wanted} before `{}`", abbreviate(rest, 30)),
        }
    }

    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|character| !is_part(character));
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn count_operand(&mut self) -> Result<(), String> {
        self.operands += 1;
        if self.operands > MAX_OPERANDS {
            return Err(format!("a filter has at most {MAX_OPERANDS} operands"));
        }
        Ok(())
    }

    fn conditional(&mut self) -> Parsed {
        let test = self.binary(0)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let when_true = self.conditional()?;
        self.expect(":")?;
        let when_false = self.conditional()?;
        Ok(Expression::Conditional(Box::new([
            test, when_true, when_false,
        ])))
    }

    /// Takes the operators that bind tighter than `above`.
    fn binary(&mut self, above: u8) -> Parsed {
        let mut left = self.unary()?;
        loop {
            let mut tighter = OPERATORS
                .iter()
                .filter(|(_, _, precedence)| *precedence > above);
            let Some(&(_, operator, precedence)) = tighter.find(|(sign, ..)| self.eat(sign)) else {
                return Ok(left);
            };
            let mut right = self.binary(precedence)?;
            if matches!(operator, Binary::Matches) {
                right = right.into_regex()?;
            }
            left = Expression::Binary(operator, Box::new([left, right]));
        }
    }

    fn unary(&mut self) -> Parsed {
        self.count_operand()?;
        for (sign, operator) in [
            ("!", Unary::Not),
            ("-", Unary::Negate),
            ("+", Unary::ToNumber),
            ("typeof", Unary::TypeOf),
            ("void", Unary::Void),
        ] {
            if self.eat(sign) {
                return Ok(Expression::Unary(operator, Box::new(self.unary()?)));
            }
        }
        let mut operand = self.primary()?;
        loop {
            if self.eat(".") {
                self.count_operand()?;
                operand = self.member_or_call(operand)?;
            } else if self.eat("[") {
                let name = self.conditional()?;
                self.expect("]")?;
                operand = Expression::Member(Box::new([operand, name]));
            } else if self.rest.starts_with("?.") {
                return Err("a filter cannot use `?.`; write `@.a && @.a.b`".to_owned());
            } else {
                return Ok(operand);
            }
        }
    }

    fn member_or_call(&mut self, receiver: Expression) -> Parsed {
        let name = self.take_while(is_word_character);
        if name.is_empty() {
            return Err(self.unexpected("a name"));
        }
        if !self.eat("(") {
            let name = Expression::Text(name.to_owned());
            return Ok(Expression::Member(Box::new([receiver, name])));
        }
        let method = Method::named(name)?;
        let mut parts = vec![receiver];
        for argument in self.list_until(")")? {
            if matches!(method, Method::Match | Method::Search) {
                parts.push(argument.into_regex()?);
            } else {
                parts.push(argument);
            }
        }
        Ok(Expression::Call(method, parts))
    }

    fn list_until(&mut self, end: &str) -> Result<Vec<Expression>, String> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(self.conditional()?);
        }
        Ok(items)
    }

    fn primary(&mut self) -> Parsed {
        if self.eat("(") {
            let inner = self.conditional()?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.eat("[") {
            return Ok(Expression::List(self.list_until("]")?));
        }
        if let Some((json_type, rest)) = JsonType::read(self.rest) {
            self.rest = rest;
            return Ok(Expression::IsOfType(json_type));
        }
        match self.rest.chars().next() {
            Some(quote @ ('\'' | '"')) => self.text(quote),
            Some('/') => self.regex(),
            Some('0'..='9') => {
                let digits = self.take_while(|next| next.is_ascii_alphanumeric() || next == '.');
                let number = digits.parse().map(Expression::Number);
                number.map_err(|_| format!("`{digits}` is no number"))
            }
            _ => self.word(),
        }
    }

    fn word(&mut self) -> Parsed {
        let word = self.take_while(|next| next == '@' || is_word_character(next));
        if let Some((_, variable)) = VARIABLES.iter().find(|(name, _)| *name == word) {
            return Ok(Expression::Variable(*variable));
        }
        match word {
            "undefined" => Ok(Expression::Undefined),
            "null" => Ok(Expression::Null),
            "true" => Ok(Expression::Bool(true)),
            "false" => Ok(Expression::Bool(false)),
            "" => Err(self.unexpected("a value")),
            _ if self.rest.trim_start().starts_with("=>") => {
                self.rest = self.rest.trim_start();
                Err(self.unexpected("a value"))
            }
            _ => {
                let advice = did_you_mean(word, VARIABLES.map(|(name, _)| name));
                let advice = advice.unwrap_or_else(|| "a text needs quotes".to_owned());
                Err(format!("a filter does not know `{word}`; {advice}"))
            }
        }
    }

    fn text(&mut self, quote: char) -> Parsed {
        let mut text = String::new();
        let mut characters = self.rest[1..].chars();
        while let Some(character) = characters.next() {
            if character == quote {
                self.rest = characters.as_str();
                return Ok(Expression::Text(text));
            }
            if character != '\\' {
                text.push(character);
                continue;
            }
            text.extend(characters.next().map(|escaped| match escaped {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                literal => literal,
            }));
        }
        Err(format!("a `{quote}` is never closed"))
    }

    fn regex(&mut self) -> Parsed {
        let body = &self.rest[1..];
        let mut is_in_class = false;
        let mut characters = body.char_indices();
        while let Some((offset, character)) = characters.next() {
            match character {
                '\\' => _ = characters.next(),
                '[' => is_in_class = true,
                ']' => is_in_class = false,
                '/' if !is_in_class => {
                    self.rest = &body[offset + 1..];
                    let flags = self.take_while(|flag| flag.is_ascii_lowercase());
                    return Ok(Expression::Regex(Box::new(Regex::new(
                        &body[..offset],
                        flags,
                    )?)));
                }
                _ => {}
            }
        }
        Err("a regular expression is never closed".to_owned())
    }
}
