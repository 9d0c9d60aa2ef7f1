//! How a message travels, and so which side must accept the values of the other.

use super::recipe::Step;

/// Who writes the message: the client of the API, or the API. Callbacks swap the two.
///
/// Clients are the ones that lag behind. So the old schema sends a request and the new one
/// receives it, and for a response it is the other way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Request,
    Response,
}

/// How a value is written in a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Carrier {
    Json,
    /// In a parameter, header or form field, where `5` and `"5"` are the same.
    Text,
}

/// What a pair of schemas takes from the message that they are used in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Channel {
    /// Decides which properties `readOnly` and `writeOnly` leave out.
    pub direction: Direction,
    pub carrier: Carrier,
    /// Whether a text is a field of a form or of an exploded object.
    is_field: bool,
}

impl Channel {
    pub fn new(direction: Direction, carrier: Carrier) -> Self {
        Channel {
            direction,
            carrier,
            is_field: false,
        }
    }

    /// The channel of a value inside. The fields of a form are text, but an object in one of them
    /// is JSON again.
    pub fn inside(self, step: &Step) -> Self {
        match step {
            Step::Item(_) | Step::Same => self,
            Step::Property(_) if self.carrier == Carrier::Text && !self.is_field => Channel {
                is_field: true,
                ..self
            },
            Step::Property(_) | Step::Content => Channel::new(self.direction, Carrier::Json),
        }
    }
}

impl Direction {
    pub fn swapped(self) -> Self {
        match self {
            Direction::Request => Direction::Response,
            Direction::Response => Direction::Request,
        }
    }

    /// The flag of the properties that such a message leaves out.
    pub(super) fn hiding_flag(self) -> &'static &'static str {
        match self {
            Direction::Request => &"readOnly",
            Direction::Response => &"writeOnly",
        }
    }

    pub(super) fn sender_and_receiver<T>(self, old: T, new: T) -> (T, T) {
        match self {
            Direction::Request => (old, new),
            Direction::Response => (new, old),
        }
    }

    pub(super) fn old_and_new<T>(self, sender: T, receiver: T) -> (T, T) {
        // Swapping twice changes nothing.
        self.sender_and_receiver(sender, receiver)
    }
}
