//! How a message travels, and so which side must accept the values of the other.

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
