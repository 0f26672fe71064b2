//! The binary format: a magic number, a version, and bincode frames under a running CRC-32.
//!
//! A gate is a tag byte and two distances back to its operands, of one to four bytes each. The tag
//! holds both lengths, so a gate decodes without a branch.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

use super::Sink;
use crate::{Element, Error, ErrorKind, Field, Netlist, Op, Port, Result, Wire, limits};

/// The high byte and the line endings show a transfer that took the file for text.
pub(super) const MAGIC: [u8; 8] = *b"\x89LNC\r\n\x1a\n";
const VERSION: u32 = 1;
const MAX_FRAME: usize = 1 << 26;
const ITEMS_PER_FRAME: usize = 1 << 15;
/// Zeros after the distances, so that the last one too can be read as a whole word.
const PADDING: usize = 8;
const OPS: [Op; 6] = [Op::Add, Op::Sub, Op::Mul, Op::Neg, Op::Scale, Op::Const];

#[derive(Serialize, Deserialize)]
enum Frame<'a> {
    Header {
        field: &'a str,
        #[serde(borrow)]
        inputs: Vec<(&'a str, u64)>,
        #[serde(borrow)]
        outputs: Vec<(&'a str, u64)>,
        gates: u64,
        /// JSON, which can gain keys where bincode cannot.
        metadata: &'a str,
    },
    Gates {
        #[serde(with = "serde_bytes")]
        tags: &'a [u8],
        #[serde(with = "serde_bytes")]
        distances: &'a [u8],
        #[serde(with = "serde_bytes")]
        constants: &'a [u8],
    },
    OutputWires(Vec<u32>),
    End,
}

/// With no limit, since bincode's counts what a value takes in memory, and so refuses frames that fit.
///
/// A forged length still reserves next to nothing: text is borrowed, and serde grows lists as they fill.
fn config() -> impl bincode::config::Config {
    bincode::config::standard()
}

fn pairs(ports: &[Port]) -> Vec<(&str, u64)> {
    ports
        .iter()
        .map(|port| (port.name.as_str(), port.width as u64))
        .collect()
}

fn ports(pairs: Vec<(&str, u64)>) -> Result<Vec<Port>> {
    limits::check_ports(pairs.len())?;
    Ok(pairs
        .into_iter()
        .map(|(name, width)| Port::new(name, width.try_into().unwrap_or(usize::MAX)))
        .collect())
}

fn constant_bytes(field: &Field) -> usize {
    field.bits().div_ceil(8)
}

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>) -> Result<()> {
    let preamble = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
    sink.write_all(&preamble)?;
    let mut crc = crc32fast::Hasher::new();
    crc.update(&preamble);
    let mut put = |frame: Frame<'_>| -> Result<()> {
        let payload = bincode::serde::encode_to_vec(frame, config()).map_err(io::Error::other)?;
        limits::check("bytes of port names", payload.len() as u64, MAX_FRAME)?;
        for part in [&(payload.len() as u32).to_le_bytes()[..], &payload] {
            crc.update(part);
            sink.write_all(part)?;
        }
        Ok(sink.write_all(&crc.clone().finalize().to_le_bytes())?)
    };
    let flat = netlist.flat();

    put(Frame::Header {
        field: &netlist.field().to_string(),
        inputs: pairs(netlist.inputs()),
        outputs: pairs(netlist.outputs()),
        gates: flat.ops.len() as u64,
        metadata: &serde_json::to_string(netlist.metadata()).map_err(io::Error::other)?,
    })?;
    let mut wire = netlist.input_width() as u32;
    let mut tags = Vec::new();
    let mut constants = Vec::new();
    let mut distances = vec![0; 8 * ITEMS_PER_FRAME + PADDING];
    for (ops, operands) in flat
        .ops
        .chunks(ITEMS_PER_FRAME)
        .zip(flat.operands.chunks(ITEMS_PER_FRAME))
    {
        let mut end = 0;
        for (&op, &[a, b]) in ops.iter().zip(operands) {
            if op >= Op::Scale {
                let bytes = flat.constants[b as usize].0.to_le_bytes::<32>();
                constants.extend_from_slice(&bytes[..constant_bytes(netlist.field())]);
            }
            let back = [
                if op == Op::Const { 0 } else { wire - a },
                if op <= Op::Mul { wire - b } else { 0 },
            ];
            let [first, second] = back.map(|distance| {
                let extra_bytes = (distance | 1).ilog2() / 8;
                distances[end..end + 4].copy_from_slice(&distance.to_le_bytes());
                end += 1 + extra_bytes as usize;
                extra_bytes as u8
            });
            tags.push(op as u8 | first << 4 | second << 6);
            wire += 1;
        }
        distances[end..end + PADDING].fill(0);
        put(Frame::Gates {
            tags: &tags,
            distances: &distances[..end + PADDING],
            constants: &constants,
        })?;
        tags.clear();
        constants.clear();
    }
    for wires in netlist.output_wires().chunks(ITEMS_PER_FRAME) {
        put(Frame::OutputWires(
            wires.iter().map(|wire| wire.0).collect(),
        ))?;
    }
    put(Frame::End)
}

fn damaged(cause: &str) -> Error {
    Error::malformed(format!("the binary netlist is {cause}"))
        .with_remedy("copy or generate it again")
}

struct Frames<R> {
    source: R,
    crc: crc32fast::Hasher,
    payload: Vec<u8>,
    offset: u64,
}

impl<R: Read> Frames<R> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.source
            .read_exact(&mut bytes)
            .map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => {
                    damaged(&format!("cut short after byte {}", self.offset))
                }
                _ => error.into(),
            })?;
        self.offset += N as u64;
        Ok(bytes)
    }

    fn next(&mut self) -> Result<Frame<'_>> {
        let start = self.offset;
        let altered = || damaged(&format!("altered in the frame at byte {start}"));
        let length = self.bytes::<4>()?;
        if u32::from_le_bytes(length) as usize > MAX_FRAME {
            return Err(altered());
        }
        self.payload.clear();
        self.offset += self
            .source
            .by_ref()
            .take(u32::from_le_bytes(length).into())
            .read_to_end(&mut self.payload)? as u64;
        self.crc.update(&length);
        self.crc.update(&self.payload);
        if self.bytes::<4>()? != self.crc.clone().finalize().to_le_bytes() {
            return Err(altered());
        }
        match bincode::serde::borrow_decode_from_slice(&self.payload, config()) {
            Ok((frame, used)) if used == self.payload.len() => Ok(frame),
            _ => Err(altered()),
        }
    }
}

pub(super) fn read(source: impl Read, size: Option<u64>) -> Result<Netlist> {
    let mut frames = Frames {
        source,
        crc: crc32fast::Hasher::new(),
        payload: Vec::new(),
        offset: 0,
    };
    let magic = frames.bytes::<8>()?;
    let version = frames.bytes::<4>()?;
    if magic != MAGIC {
        return Err(damaged(
            "altered in its first bytes, as by a transfer in text mode",
        ));
    }
    if version != VERSION.to_le_bytes() {
        let cause = format!(
            "version {} of the binary format is unknown",
            u32::from_le_bytes(version)
        );
        return Err(ErrorKind::Unsupported
            .error(cause, "a newer lincirc may read it, if it is not damaged"));
    }
    frames.crc.update(&magic);
    frames.crc.update(&version);
    let invalid = || damaged("not valid, though its checksums hold");
    let Frame::Header {
        field,
        inputs,
        outputs,
        gates,
        metadata,
    } = frames.next()?
    else {
        return Err(invalid());
    };
    let outputs = ports(outputs)?;
    let mut netlist = Netlist::new(field.parse()?, ports(inputs)?)?;
    *netlist.metadata_mut() = serde_json::from_str(metadata).map_err(|_| invalid())?;
    limits::check("gates", gates, limits::MAX_WIRES)?;
    netlist.reserve(gates.min(size.unwrap_or(0) / 3) as usize)?;
    let mut wires = Vec::new();
    loop {
        match frames.next()? {
            Frame::Gates {
                tags,
                distances,
                constants,
            } => {
                netlist.reserve(tags.len())?;
                decode_gates(&mut netlist, tags, distances, constants).ok_or_else(invalid)?;
            }
            Frame::OutputWires(more) => {
                limits::reserve(&mut wires, more.len())?;
                wires.extend(more.into_iter().map(Wire));
            }
            Frame::End => break,
            Frame::Header { .. } => return Err(invalid()),
        }
    }
    if netlist.flat().ops.len() as u64 != gates {
        return Err(invalid());
    }
    if frames.source.read(&mut [0])? > 0 {
        return Err(damaged(&format!(
            "followed by stray data from byte {}",
            frames.offset
        )));
    }
    netlist.set_outputs(outputs, wires)?;
    Ok(netlist)
}

/// Decodes every gate as if it had two operands. Returns whether those that do have valid ones.
fn decode_operands(
    operands: &mut [[u32; 2]],
    first_wire: u32,
    tags: &[u8],
    distances: &[u8],
) -> Option<bool> {
    const MASKS: [u32; 4] = [0xff, 0xffff, 0xff_ffff, 0xffff_ffff];
    let word = |at: usize| {
        Some(u32::from_le_bytes(
            *distances.get(at..at + 4)?.first_chunk()?,
        ))
    };
    let mut at = 0;
    let mut valid = true;
    for ((operands, &tag), wire) in operands.iter_mut().zip(tags).zip(first_wire..) {
        let first = usize::from(tag >> 4 & 3);
        let second = usize::from(tag >> 6);
        let back = [
            word(at)? & MASKS[first],
            word(at + first + 1)? & MASKS[second],
        ];
        at += first + second + 2;
        *operands = back.map(|back| wire.wrapping_sub(back));
        valid &= (operands[0].max(operands[1]) < wire) | (tag & 15 > Op::Mul as u8);
    }
    (at + PADDING == distances.len()).then_some(valid)
}

/// Appends one frame's gates. After `None` the netlist is no longer valid, and must be dropped.
fn decode_gates(
    netlist: &mut Netlist,
    tags: &[u8],
    distances: &[u8],
    constants: &[u8],
) -> Option<()> {
    let first_wire = netlist.wire_count() as u32;
    let first_gate = netlist.flat.ops.len();
    netlist.flat.ops.extend(
        tags.iter()
            .map(|&tag| OPS[usize::from(tag & 15).min(OPS.len() - 1)]),
    );
    netlist
        .flat
        .operands
        .resize(first_gate + tags.len(), [0; 2]);
    let mut valid = decode_operands(
        &mut netlist.flat.operands[first_gate..],
        first_wire,
        tags,
        distances,
    )?;
    let mut constants = constants.chunks(constant_bytes(netlist.field()));
    // Gates of fewer than two operands are mended in a second pass, which most frames skip.
    if tags.iter().fold(0, |most, tag| (tag & 15).max(most)) > Op::Mul as u8 {
        for (offset, &tag) in tags
            .iter()
            .enumerate()
            .filter(|(_, tag)| *tag & 15 > Op::Mul as u8)
        {
            let op = *OPS.get(usize::from(tag & 15))?;
            let a = if op == Op::Const {
                0
            } else {
                netlist.flat.operands[first_gate + offset][0]
            };
            valid &= op == Op::Const || a < first_wire + offset as u32;
            let b = match op {
                Op::Neg => a,
                _ => netlist
                    .store_constant(Element(ruint::Uint::try_from_le_slice(constants.next()?)?))
                    .ok()?,
            };
            netlist.flat.operands[first_gate + offset] = [a, b];
        }
    }
    if !valid || constants.next().is_some() {
        return None;
    }
    Some(())
}
