//! Every decision of a repair and its reasons, as one file.

use std::path::Path;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::repair::Repair;

/// Refuses a path whose extension names no kind of report.
pub(crate) fn check_path(_path: &Path) -> Result<()> {
    Err(Error::usage("reports are not built yet"))
}

pub(crate) fn render(_repair: &Repair, _path: &Path, _control: &Control) -> Result<Vec<u8>> {
    Err(Error::usage("reports are not built yet"))
}
