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

/// An entry of a table, which over an odd prime may be negative. Over F_2 a table of ±1 would be all ones.
pub(super) fn parse_signed(field: &Field, text: &str) -> Result<Element> {
    match text.strip_prefix(['-', '−']) {
        Some(magnitude) if field.degree() == 1 && !field.is_binary() => {
            Ok(field.neg(parse_element(field, magnitude)?))
        }
        _ => parse_element(field, text),
    }
}
