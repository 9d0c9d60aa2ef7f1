//! The Unicode blocks, by the names that XML Schema gives them.

use std::ops::RangeInclusive;

/// XML Schema 1.0 has the names of Unicode 3.1. These have been renamed since, or hold no
/// characters and so cannot be found by one.
const OLD_BLOCKS: [(&str, RangeInclusive<u32>); 7] = [
    ("Greek", 0x370..=0x3FF),
    ("CyrillicSupplementary", 0x500..=0x52F),
    ("CombiningMarksforSymbols", 0x20D0..=0x20FF),
    ("HighSurrogates", 0xD800..=0xDB7F),
    ("HighPrivateUseSurrogates", 0xDB80..=0xDBFF),
    ("LowSurrogates", 0xDC00..=0xDFFF),
    ("PrivateUse", 0xE000..=0xF8FF),
];

/// The code points of a block such as `BasicLatin`.
pub fn block(name: &str) -> Option<RangeInclusive<u32>> {
    if let Some((_, range)) = OLD_BLOCKS.iter().find(|(old, _)| *old == name) {
        return Some(range.clone());
    }
    let letters = |text: &str| text.replace([' ', '-'], "").to_lowercase();
    let wanted = letters(name);
    let mut code = 0;
    while code <= char::MAX as u32 {
        match char::from_u32(code).and_then(unicode_blocks::find_unicode_block) {
            Some(block) if letters(block.name()) == wanted => {
                return Some(block.start()..=block.end());
            }
            Some(block) => code = block.end() + 1,
            // Every block starts at a multiple of 16.
            None => code += 16,
        }
    }
    None
}
