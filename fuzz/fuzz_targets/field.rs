#![no_main]

use lincirc_formats::{Element, Field};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(field) = text.parse::<Field>() {
        assert_eq!(
            field
                .to_string()
                .parse::<Field>()
                .expect("it is read again"),
            field
        );
        let element = field.neg(Element::ONE);
        assert_eq!(field.mul(element, element), Element::ONE);
    }
});
