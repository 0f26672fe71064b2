//! The seal on the released editions.

mod prices;

pub(crate) const SECOND_CODES: &crate::schemes::CodeSearch = &super::second::CODES;
pub(crate) const SECOND_FORMS: &crate::schemes::forms::FormsSearch = &super::second::FORMS;
