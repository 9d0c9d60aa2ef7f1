//! Why a document cannot be read. Each message says what to do about it.

/// The most that all parts of a document may hold together, once unpacked.
pub(super) const MAX_UNPACKED_BYTES: u64 = 256 << 20;
pub(super) const MAX_PARTS: usize = 10_000;
/// About 16,000 pages. An empty line takes six bytes of a part and far more of memory.
pub(super) const MAX_LINES: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DocumentError {
    #[error("this is Word's old binary format; save it as .docx in Word, without a password")]
    OldFormat,
    #[error("the document is encrypted; remove its password in Word and save it as .docx")]
    Encrypted,
    #[error("this is not a Word document; open it in Word and save it as .docx")]
    OtherFormat,
    #[error("the document is truncated or damaged ({0}); fetch it again, or save it again in Word")]
    Damaged(String),
    #[error(
        "the document unpacks to more than the limit of {} MiB; split it, or remove its pictures",
        MAX_UNPACKED_BYTES >> 20
    )]
    TooLarge,
    #[error("the document has more parts than the limit of {MAX_PARTS}; split it")]
    TooManyParts,
    #[error("the document has more lines than the limit of {MAX_LINES}; split it")]
    TooManyLines,
}

impl DocumentError {
    pub(super) fn damaged(cause: impl ToString) -> Self {
        DocumentError::Damaged(crate::diagnostic::abbreviate(&cause.to_string(), 120))
    }
}
