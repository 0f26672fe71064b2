//! The messages of one step, and their files.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use lincirc_formats::{
    ErrorKind, Result, Vector, create_private_folder,
    protocol::{Address, Message, Origins, Record},
    write_private_copy,
};

use super::{
    replay::{Replay, show},
    script::Script,
};

/// What the party `index` sends in `step`.
pub(super) fn messages(
    script: &Script<'_>,
    replay: &mut Replay<'_>,
    step: usize,
    index: usize,
    record: &Record,
) -> Result<Vec<Message>> {
    let manifest = script.part.manifest();
    let field = &manifest.field;
    let tagged = |name: String| record.origins.get(&name).cloned().map(|tag| (name, tag));
    let origins: Origins = script.origins_of(step).filter_map(tagged).collect();
    let mut messages = Vec::new();
    for sending in script.sendings(step) {
        let receivers = if sending.parties == script.parties() {
            index..index + 1
        } else {
            0..sending.parties
        };
        let count = receivers.len();
        let mut values: Vec<(&str, Vector)> = Vec::new();
        for (&port, &place) in &sending.ports {
            let repeat = manifest.steps[step].repeat;
            let value = replay.value(place)?;
            let by_receiver = match count {
                1 => value.clone(),
                _ => value.transposed(field, repeat, place.width / count),
            };
            values.push((port, by_receiver));
        }
        for (piece, receiver) in receivers.enumerate() {
            let own = |(port, value): &(&str, Vector)| {
                let len = value.len() / count;
                (
                    port.to_string(),
                    show(field, &value.slice(piece * len, len)),
                )
            };
            messages.push(Message {
                protocol: record.owner.protocol.clone(),
                function: manifest.function().map(String::from),
                run: record.owner.run.clone(),
                address: Address {
                    from: record.owner.party.clone(),
                    to: manifest.party_name(sending.role, receiver),
                    step: script.name_of(step).into(),
                    query: record.owner.query,
                },
                origins: origins.clone(),
                values: values.iter().map(own).collect(),
            });
        }
    }
    Ok(messages)
}

fn path_of(mail: &Path, address: &Address) -> PathBuf {
    mail.join(&address.to).join(address.file_name())
}

/// Refuses to write over another message. One that is cut, or was put in the wrong place, may go.
pub(super) fn check_free(mail: &Path, message: &Message) -> Result<()> {
    let path = path_of(mail, &message.address);
    let old = path.is_file().then(|| Message::read(File::open(&path)?));
    match old {
        Some(Ok(old)) if old.address == message.address && old != *message => Err(ErrorKind::Mismatch.error("this message of another run is in the way, and the two runs would mix", "remove it, or take a new mail folder; to go on with the old run, give its state folder")
        .concerning("mail")
        .concerning("state")
        .in_file(&path)),
        _ => Ok(()),
    }
}

pub(super) fn write(mail: &Path, message: &Message) -> Result<PathBuf> {
    let path = path_of(mail, &message.address);
    let mut contents = Vec::new();
    message.write(&mut contents)?;
    create_private_folder(&mail.join(&message.address.to))?;
    write_private_copy(&path, &contents)?;
    Ok(path)
}
