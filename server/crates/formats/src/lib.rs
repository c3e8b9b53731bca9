//! Other people's files as TL, and back: DMN, spreadsheets and TFORTRAN.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

pub mod edit;
pub mod export;
mod finding;
pub mod import;
mod model_sheets;
mod naming;
mod origin;
pub mod test_cases;
pub mod text;
pub mod tfortran;
mod writer;
