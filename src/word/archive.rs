//! The ZIP archive of a document: its parts, and the relationships that lead from one to another.
//!
//! A part is only ever looked up by name in the archive, so nothing outside it can be read.

use std::io::{Cursor, Read, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::error::{DocumentError, MAX_PARTS, MAX_UNPACKED_BYTES};
use super::markup::{self, Token};
use crate::source;

/// The container of `.doc` files, and of encrypted `.docx` files.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

pub(super) struct Archive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
}

impl From<ZipError> for DocumentError {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => DocumentError::Encrypted,
            ZipError::InvalidArchive(_) => DocumentError::damaged("its ZIP archive is incomplete"),
            other => DocumentError::damaged(other),
        }
    }
}

impl<'b> Archive<'b> {
    /// Refuses an archive beyond the limits before anything is unpacked.
    pub fn open(bytes: &'b [u8]) -> Result<Self, DocumentError> {
        if bytes.starts_with(COMPOUND_FILE) {
            return Err(compound_file_error(bytes));
        }
        if bytes.is_empty() {
            return Err(DocumentError::damaged("the file is empty"));
        }
        if !bytes.starts_with(b"PK") {
            return Err(DocumentError::OtherFormat);
        }
        let zip = ZipArchive::new(Cursor::new(bytes))?;
        if zip.len() > MAX_PARTS {
            return Err(DocumentError::TooManyParts);
        }
        let mut unpacked: u64 = 0;
        for index in 0..zip.len() {
            unpacked = unpacked.saturating_add(zip.by_index_data(index)?.size());
        }
        if unpacked > MAX_UNPACKED_BYTES {
            return Err(DocumentError::TooLarge);
        }
        Ok(Archive { zip })
    }

    pub fn text_of(&mut self, name: &str) -> Result<Option<String>, DocumentError> {
        let Some(index) = self.zip.index_for_name(name) else {
            return Ok(None);
        };
        let part = self.zip.by_index(index)?;
        // The limit was held against the declared size, which may be a lie.
        let declared = part.size();
        let mut bytes = Vec::with_capacity(declared as usize);
        part.take(declared + 1)
            .read_to_end(&mut bytes)
            .map_err(DocumentError::damaged)?;
        if bytes.len() as u64 > declared {
            return Err(DocumentError::damaged("a part is larger than it declares"));
        }
        Ok(Some(source::decode(bytes).text))
    }

    /// The name and the XML of the part that holds the body.
    pub fn main_part(&mut self) -> Result<(String, String), DocumentError> {
        let name = self.related("", "officeDocument")?;
        let name = name.unwrap_or_else(|| "word/document.xml".to_owned());
        let xml = self.text_of(&name)?.ok_or(DocumentError::OtherFormat)?;
        Ok((name, xml))
    }

    /// The name of the part that `from` uses as its `kind`, such as its `styles`.
    pub fn related(&mut self, from: &str, kind: &str) -> Result<Option<String>, DocumentError> {
        let Some(xml) = self.text_of(&relationships_of(from))? else {
            return Ok(None);
        };
        let mut target = None;
        markup::walk(&xml, |token, _| {
            if let Token::Open(tag) = token
                && let Some(link) = tag.attribute("Type")
                && link.rsplit('/').next() == Some(kind)
                && tag.attribute("TargetMode").as_deref() != Some("External")
            {
                target = tag.attribute("Target");
            }
            Ok(())
        })?;
        Ok(target.map(|target| part_name(from, &target)))
    }

    /// A copy in which these parts are replaced or added. The others are not even unpacked.
    pub fn copy_with(mut self, parts: &[(String, String)]) -> Result<Vec<u8>, DocumentError> {
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        let write = |copy: &mut ZipWriter<_>, (name, xml): &(String, String)| {
            copy.start_file(name, SimpleFileOptions::default())?;
            copy.write_all(as_utf8(xml).as_bytes())
                .map_err(ZipError::Io)
        };
        let positions: Vec<Option<usize>> = parts
            .iter()
            .map(|(name, _)| self.zip.index_for_name(name))
            .collect();
        for index in 0..self.zip.len() {
            match positions.iter().position(|&at| at == Some(index)) {
                Some(replaced) => write(&mut copy, &parts[replaced])?,
                None => copy.raw_copy_file(self.zip.by_index_raw(index)?)?,
            }
        }
        for (part, position) in parts.iter().zip(positions) {
            if position.is_none() {
                write(&mut copy, part)?;
            }
        }
        Ok(copy.finish()?.into_inner())
    }
}

/// A part that was read from UTF-16 is written as UTF-8, and its declaration must say so.
fn as_utf8(xml: &str) -> String {
    match source::declared_encoding(xml) {
        Some(declared) if !declared.is_empty() => xml.replacen(declared, "UTF-8", 1),
        _ => xml.to_owned(),
    }
}

fn compound_file_error(bytes: &[u8]) -> DocumentError {
    let has_stream = |name: &str| {
        let utf16: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        memchr::memmem::find(bytes, &utf16).is_some()
    };
    if has_stream("EncryptedPackage") || has_stream("EncryptionInfo") {
        DocumentError::Encrypted
    } else {
        DocumentError::OldFormat
    }
}

/// `word/document.xml` has `word/_rels/document.xml.rels`.
pub(super) fn relationships_of(part: &str) -> String {
    let (folder, name) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{name}.rels")
}

/// The part that a `target` in the part `from` means.
pub(super) fn part_name(from: &str, target: &str) -> String {
    let mut segments: Vec<&str> = Vec::new();
    if !target.starts_with('/') {
        segments.extend(from.split('/'));
        segments.pop();
    }
    for segment in target.split('/') {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop(),
            name => segments.push(name),
        }
    }
    segments.join("/")
}
