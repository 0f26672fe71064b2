//! The inner loops, and the choice of instruction set. All of the runtime's `unsafe` is here.
#![allow(unsafe_code, reason = "measured kernels: see each block")]

use std::{array, fmt};

use lincirc_formats::{Arithmetic, Netlist, Op, memory::prefetch};

use crate::program::{ADD, GROUP, MUL, Program, SUB};

/// The vector instructions that a batch is compiled for.
///
/// ```
/// use lincirc_runtime::InstructionSet;
///
/// assert!(InstructionSet::available().contains(&InstructionSet::Portable));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Whatever every processor of the target has.
    Portable,
    /// NEON, which every AArch64 processor has.
    Neon,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

impl InstructionSet {
    /// Those that this processor has, with the fastest last.
    pub fn available() -> Vec<Self> {
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|set| set.is_available())
            .collect()
    }

    /// The fastest that this processor has.
    #[doc(hidden)]
    pub fn best() -> Self {
        let by_speed = [Self::Avx512, Self::Avx2, Self::Neon];
        by_speed
            .into_iter()
            .find(|set| set.is_available())
            .unwrap_or(Self::Portable)
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            Self::Neon => cfg!(target_arch = "aarch64"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("pclmulqdq"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
            }
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
        }
    }

    /// Runs `work`, compiled for these instructions. It must be inlined, all the way down, to gain from them.
    #[doc(hidden)]
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,pclmulqdq")]
            fn avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            #[target_feature(enable = "avx2,pclmulqdq,avx512f,avx512bw,avx512dq,avx512vl")]
            fn avx512<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            match self {
                // SAFETY: the guard has just found each feature that the function enables.
                Self::Avx2 if self.is_available() => return unsafe { avx2(work) },
                // SAFETY: likewise.
                Self::Avx512 if self.is_available() => return unsafe { avx512(work) },
                _ => {}
            }
        }
        work()
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Portable => "plain words",
            Self::Neon => "NEON",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// Fills in the gates of a Boolean netlist after its inputs, one byte of 0 or 1 a wire.
pub(crate) fn run_netlist_bits(netlist: &Netlist, wires: &mut [u8]) {
    assert_eq!(wires.len(), netlist.wire_count());
    let flat = netlist.flat();
    let wires = wires.as_mut_ptr();
    // SAFETY: a netlist keeps each wire operand below its gate, and its gates are its last wires, so
    // only wires that exist are passed. Checks would double the instructions of this loop.
    let (get, set) = unsafe {
        (
            |wire: u32| *wires.add(wire as usize),
            |wire: usize, bit: u8| *wires.add(wire) = bit,
        )
    };
    // XOR is the low bit of the sum and AND the high one. They mix at random, so a branch would miss.
    let of_wires = |op: Op, [a, b]: [u32; 2]| {
        ((u32::from(get(a)) + u32::from(get(b))) >> (op as u32 >> 1)) as u8 & 1
    };
    let of_any = |op: Op, [a, b]: [u32; 2]| match op {
        Op::Const => u8::from(flat.constants[b as usize].bit(0)),
        Op::Scale => u8::from(flat.constants[b as usize].bit(0)) & get(a),
        _ => of_wires(op, [a, b]),
    };
    let (ops, last_ops) = flat.ops.as_chunks::<GROUP>();
    let (operands, last_operands) = flat.operands.as_chunks::<GROUP>();
    let mut wire = netlist.input_width();
    for (ops, operands) in ops.iter().zip(operands) {
        const HAS_CONSTANT: u64 = u64::from_ne_bytes([Op::Scale as u8 & Op::Const as u8; GROUP]);
        match u64::from_ne_bytes(ops.map(|op| op as u8)) {
            0 => (0..GROUP).for_each(|place| {
                set(
                    wire + place,
                    get(operands[place][0]) ^ get(operands[place][1]),
                )
            }),
            kinds if kinds & HAS_CONSTANT == 0 => (0..GROUP)
                .for_each(|place| set(wire + place, of_wires(ops[place], operands[place]))),
            _ => {
                (0..GROUP).for_each(|place| set(wire + place, of_any(ops[place], operands[place])))
            }
        }
        wire += GROUP;
    }
    last_ops
        .iter()
        .zip(last_operands)
        .zip(wire..)
        .for_each(|((&op, &operands), wire)| set(wire, of_any(op, operands)));
}

/// Slots of more bytes than this leave the second-level cache, and are worth fetching ahead.
const CACHED_BYTES: usize = 1 << 20;
/// In groups.
const LOOKAHEAD: usize = 3;

/// Runs a Boolean program with `64·N` evaluations in each slot.
#[inline(always)]
pub(crate) fn run_bits<const N: usize>(program: &Program, memory: &mut [[u64; N]]) {
    assert!(
        program.slots() <= memory.len() && program.is_boolean(),
        "a Boolean program and its memory"
    );
    let groups = program.groups();
    let is_large = size_of_val(memory) > CACHED_BYTES;
    for (index, group) in groups.iter().enumerate() {
        if let Some(ahead) = groups.get(index + LOOKAHEAD).filter(|_| is_large) {
            for &slot in ahead.operands.as_flattened() {
                prefetch(memory, slot as usize);
            }
        }
        let targets = group.targets;
        for (place, &[a, b]) in group.operands.iter().enumerate() {
            // SAFETY: a Boolean program names only slots, all below `slots()`. Checking the three
            // indices would add half as many instructions again to this loop.
            unsafe {
                let a = *memory.get_unchecked(a as usize);
                let b = *memory.get_unchecked(b as usize);
                let and = targets.and_mask(place);
                // Without a branch: XOR and AND mix at random, and AVX-512 does this in one instruction.
                *memory.get_unchecked_mut(targets.slot(place)) =
                    array::from_fn(|lane| ((a[lane] ^ b[lane]) & !and) | (a[lane] & b[lane] & and));
            }
        }
    }
}

/// Runs a program with `N` evaluations in each slot.
#[inline(always)]
pub(crate) fn run_elements<A: Arithmetic, const N: usize>(
    f: &A,
    program: &Program,
    memory: &mut [[A::Value; N]],
    set: InstructionSet,
) {
    for group in program.groups() {
        let targets = group.targets;
        for (place, &[a, b]) in group.operands.iter().enumerate() {
            let a = &memory[a as usize];
            let target = targets.slot(place);
            // Plain loops, since a closure would not be compiled for the caller's instruction set.
            // Each arm stores its own result: a shared one would pass through the stack, and stall.
            match targets.op(place) {
                ADD => {
                    let mut sum = memory[b as usize];
                    for lane in 0..N {
                        sum[lane] = f.add(a[lane], sum[lane]);
                    }
                    memory[target] = sum;
                }
                SUB => {
                    let mut difference = memory[b as usize];
                    for lane in 0..N {
                        difference[lane] = f.sub(a[lane], difference[lane]);
                    }
                    memory[target] = difference;
                }
                op => {
                    let mut product = match op {
                        MUL => memory[b as usize],
                        _ => [f.pack(program.constants.get(b as usize)); N],
                    };
                    if N == 1 {
                        product[0] = f.mul(a[0], product[0]);
                    } else {
                        f.mul_lanes(a, &mut product, set == InstructionSet::Avx512);
                    }
                    memory[target] = product;
                }
            }
        }
    }
}
