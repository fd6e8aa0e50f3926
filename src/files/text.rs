//! From bytes as people save them to text.

use super::Source;
use crate::error::Result;

/// Reads, unpacks and decodes a source. What had to be assumed goes to `warnings`.
pub(crate) fn read_text(source: &Source, _warnings: &mut Vec<String>) -> Result<String> {
    let bytes = match &source.bytes {
        Some(bytes) => bytes.clone(),
        None => std::fs::read(&source.name).map_err(|e| crate::Error::in_file(&source.name, e))?,
    };
    String::from_utf8(bytes).map_err(|e| crate::Error::in_file(&source.name, e))
}
