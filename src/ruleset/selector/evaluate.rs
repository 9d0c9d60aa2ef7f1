//! Evaluates a filter on a node, with no JavaScript engine.

use std::cmp::Ordering;

use super::expression::{Binary, Expression, JsonType, Unary, Variable};
use super::operand::{Operand, Outcome, Thrown, UNDEFINED, number, truth};
use super::route::Stop;
use crate::ruleset::documents::View;
use crate::ruleset::regex::GaveUp;
use crate::ruleset::value::{Key, Value};

/// A child that a filter is asked about.
pub struct Candidate<'a, 'r> {
    pub key: Key<'a>,
    pub value: Value<'a>,
    /// Ends with the collection that holds the child.
    pub route: &'r [Stop<'a>],
    pub view: View<'a>,
}

impl<'a> Candidate<'a, '_> {
    pub fn passes(&self, test: &'a Expression) -> Result<bool, GaveUp> {
        match self.evaluate(test) {
            Ok(result) => Ok(result.is_truthy()),
            Err(Thrown::TypeError) => Ok(false),
            Err(Thrown::GaveUp(gave_up)) => Err(gave_up),
        }
    }

    fn evaluate(&self, expression: &'a Expression) -> Outcome<'a> {
        Ok(match expression {
            Expression::Undefined => UNDEFINED,
            Expression::Null => Operand::Value(Value::Null),
            Expression::Bool(constant) => truth(*constant),
            Expression::Number(constant) => number(*constant),
            Expression::Text(constant) => Operand::Value(Value::Text(constant)),
            Expression::Regex(regex) => Operand::Regex(regex),
            Expression::List(items) => Operand::NewList(self.evaluate_all(items)?),
            Expression::Variable(variable) => self.variable(*variable),
            Expression::IsOfType(json_type) => truth(self.is_of_type(*json_type)),
            Expression::Member(parts) => match &**parts {
                [object, Expression::Text(name)] => self.evaluate(object)?.member(name)?,
                [object, name] => self
                    .evaluate(object)?
                    .member(&self.evaluate(name)?.to_text())?,
            },
            Expression::Call(method, parts) => {
                let parts = self.evaluate_all(parts)?;
                method.call(&parts[0], &parts[1..])?
            }
            Expression::Unary(operator, operand) => unary(*operator, &self.evaluate(operand)?),
            Expression::Binary(operator, operands) => {
                let left = self.evaluate(&operands[0])?;
                match operator {
                    Binary::And if !left.is_truthy() => left,
                    Binary::Or if left.is_truthy() => left,
                    _ => binary(*operator, &left, self.evaluate(&operands[1])?)?,
                }
            }
            Expression::Conditional(parts) => {
                let [test, when_true, when_false] = &**parts;
                let holds = self.evaluate(test)?.is_truthy();
                self.evaluate(if holds { when_true } else { when_false })?
            }
        })
    }

    fn evaluate_all(&self, expressions: &'a [Expression]) -> Result<Vec<Operand<'a>>, Thrown> {
        expressions.iter().map(|each| self.evaluate(each)).collect()
    }

    fn is_of_type(&self, JsonType(name): JsonType) -> bool {
        match name {
            "object" => self.value.collection().is_some(),
            "scalar" => self.value.collection().is_none(),
            _ => self.value.is_of_type(name),
        }
    }

    fn variable(&self, variable: Variable) -> Operand<'a> {
        // `@parent` is not the collection that holds the child, but the one above that.
        Operand::Value(match (variable, self.route) {
            (Variable::Current, _) => self.value,
            (Variable::Property, _) => self.key.value(),
            (Variable::Root, [root, ..]) => Value::of(root.node, self.view),
            (Variable::Parent, [.., above, _]) => Value::of(above.node, self.view),
            (Variable::ParentProperty, [.., _, holder]) => holder.key.value(),
            (Variable::Path, _) => return Operand::NewText(self.path()),
            _ => Value::Null,
        })
    }

    /// `$['tags'][0]`.
    fn path(&self) -> String {
        let mut path = "$".to_owned();
        for key in self.route[1..]
            .iter()
            .map(|stop| stop.key)
            .chain([self.key])
        {
            match key {
                Key::Name(name) => path.extend(["['", name, "']"]),
                Key::Index(index) => path.push_str(&format!("[{index}]")),
            }
        }
        path
    }
}

fn unary<'a>(operator: Unary, operand: &Operand) -> Operand<'a> {
    match operator {
        Unary::Not => truth(!operand.is_truthy()),
        Unary::Negate => number(-operand.to_number()),
        Unary::ToNumber => number(operand.to_number()),
        Unary::TypeOf => Operand::Value(Value::Text(operand.type_name())),
        Unary::Void => UNDEFINED,
    }
}

/// `&&` and `||` only get here when the left side does not decide.
fn binary<'a>(operator: Binary, left: &Operand, right: Operand<'a>) -> Outcome<'a> {
    let ordered = |holds: fn(Ordering) -> bool| truth(left.compare(&right).is_some_and(holds));
    Ok(match operator {
        Binary::And | Binary::Or => right,
        Binary::Identical => truth(left.is_identical(&right)),
        Binary::NotIdentical => truth(!left.is_identical(&right)),
        Binary::Equal => truth(left.is_equal(&right)),
        Binary::NotEqual => truth(!left.is_equal(&right)),
        Binary::Less => ordered(Ordering::is_lt),
        Binary::AtMost => ordered(Ordering::is_le),
        Binary::Greater => ordered(Ordering::is_gt),
        Binary::AtLeast => ordered(Ordering::is_ge),
        Binary::Matches => match right {
            Operand::Regex(regex) => truth(regex.is_match(&left.to_text())?),
            _ => return Err(Thrown::TypeError),
        },
        // With a list, Spectral looks among the items, where JavaScript would look at the indexes.
        Binary::In => match (right.items(), right) {
            (Some(items), _) => truth(items.iter().any(|item| item.is_identical(left))),
            (None, Operand::Value(map @ Value::Map(..))) => truth(map.has(&left.to_text())),
            _ => return Err(Thrown::TypeError),
        },
        Binary::Add if left.is_textual() || right.is_textual() => {
            Operand::NewText(format!("{}{}", left.to_text(), right.to_text()))
        }
        Binary::Add => number(left.to_number() + right.to_number()),
        Binary::Subtract => number(left.to_number() - right.to_number()),
        Binary::Multiply => number(left.to_number() * right.to_number()),
        Binary::Divide => number(left.to_number() / right.to_number()),
        Binary::Remainder => number(left.to_number() % right.to_number()),
    })
}
