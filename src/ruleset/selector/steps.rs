//! A selector as a list of steps.

use super::expression::{Expression, Variable};

#[derive(Debug)]
pub enum Step {
    /// `.a`, `[a,b]` or `[0]`.
    Names(Vec<String>),
    /// `*`.
    Children,
    /// `[?(…)]`: the children that pass.
    Filter(Expression),
    /// `[start:end:stride]`. A negative bound counts from the end.
    Slice {
        start: i64,
        end: Option<i64>,
        stride: usize,
    },
    /// `..`: the node itself and each collection below it.
    Descendants,
    /// `^`.
    Parent,
    /// `~`: the key in place of the value. It is always the last step.
    Key,
}

#[derive(Debug)]
pub struct Selector {
    pub(super) steps: Vec<Step>,
    /// Per step, and for the end: how many of the last stops of the route the rest depends on.
    pub(super) lookback: Vec<usize>,
    /// Whether the steps themselves can lead to a node twice, as in `$..a..b`.
    pub(super) revisits: bool,
}

impl Selector {
    pub(super) fn new(steps: Vec<Step>) -> Self {
        let mut lookback: Vec<usize> = vec![0];
        for step in steps.iter().rev() {
            let after = lookback[lookback.len() - 1];
            lookback.push(match step {
                Step::Key => 1,
                Step::Parent => after + 1,
                Step::Descendants => after,
                Step::Filter(test) if test.uses(&[Variable::Parent, Variable::ParentProperty]) => {
                    after.saturating_sub(1).max(1)
                }
                Step::Names(_) | Step::Children | Step::Filter(_) | Step::Slice { .. } => {
                    after.saturating_sub(1)
                }
            });
        }
        lookback.reverse();
        let count = |is_wanted: fn(&Step) -> bool| steps.iter().filter(|s| is_wanted(s)).count();
        let revisits = count(|step| matches!(step, Step::Descendants)) > 1
            || count(|step| matches!(step, Step::Parent)) > 0;
        Selector {
            steps,
            lookback,
            revisits,
        }
    }

    /// Whether a node may match on one route and not on another, however alike their ends are.
    pub fn depends_on_route(&self) -> bool {
        self.steps.iter().any(|step| match step {
            Step::Filter(test) => test.uses(&[Variable::Path, Variable::Root]),
            _ => false,
        })
    }
}
