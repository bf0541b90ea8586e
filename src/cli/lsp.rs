//! `conatus lsp`.

use conatus_lsp::Ending;

use super::Status;
use crate::languages;

pub(super) fn serve() -> Status {
    match conatus_lsp::serve_standard_streams(languages::in_editor()) {
        Ending::Orderly => Status::Success,
        Ending::Abrupt => Status::Failure,
    }
}
