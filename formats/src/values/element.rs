//! One element, as text.

use crate::{Element, Field, Result, text::number};

pub(super) fn parse_element(field: &Field, text: &str) -> Result<Element> {
    let parse = |text: &str| {
        let mut limbs = [0; 4];
        number::parse(text.as_bytes(), &mut limbs)
            .map_err(|fault| fault.into_error(&field.name()))?;
        let element = Element::from_limbs(limbs);
        field.check_contains(element).map(|()| element)
    };
    parse(text).or_else(|error| {
        // `1e2` is a power of ten wherever it cannot be hexadecimal.
        let is_power = text.contains(['e', 'E']) && parse(&format!("0x{text}")).is_err();
        if is_power {
            parse(&text.replace(['e', 'E'], "e+")).or(Err(error))
        } else {
            Err(error)
        }
    })
}
