//! Draws a key from the operating system. Not a stable interface.

use lincirc_formats::{ErrorKind, KEY_PORT, Key, Outline, Port, Result, limits};

use crate::{Entropy, Randomness};

/// A uniform key, and the port that it is for: the one named, or `key`, or the only one for a key.
pub fn draw_key<'a>(outline: &'a Outline, name: Option<&str>) -> Result<(Key, &'a Port)> {
    let Outline {
        field,
        inputs,
        metadata,
        ..
    } = outline;
    let has_one_other = metadata.key_ports.len() == 1 && !inputs.iter().any(Port::is_named_key);
    let only_key_port = metadata.key_ports.keys().next().filter(|_| has_one_other);
    let name = name
        .or(only_key_port.map(String::as_str))
        .unwrap_or(KEY_PORT);
    let port = &inputs[Port::find(inputs, name).map_err(|error| error.concerning("port"))?];
    let key_port = metadata.key_port(&port.name);
    if key_port.as_ref().is_some_and(|key| key.is_scrambled) {
        let cause = format!(
            "`{}` has bits of elements modulo an odd prime in no known layout, and uniform bits are no uniform key",
            port.name
        );
        return Err(ErrorKind::Unsupported.error(
            cause,
            "draw the key for the netlist that this one was made of",
        ));
    }
    limits::check("key elements", port.width as u64, limits::MAX_WIDTH)?;
    limits::check_memory(
        "this key",
        (port.width * field.bits().div_ceil(8)) as u64 * 8,
    )?;
    let value = Randomness::from_os()?.value_in(field, metadata, port);
    let family = key_port.map_or(metadata.key_family.clone(), |key| key.family);
    Ok((Key::in_family(field, family.as_deref(), value), port))
}
