//! A netlist as instructions on a few reused slots, without its dead gates.

use lincirc_formats::{Arithmetic, Netlist, Op, Specialized, Vector, memory};

pub(crate) const ZERO_SLOT: u32 = 0;
pub(crate) const ONE_SLOT: u32 = 1;
/// Takes the inputs that nothing reads.
const UNREAD_SLOT: u32 = 2;

pub(crate) const ADD: u32 = 0;
pub(crate) const SUB: u32 = 1;
/// `b` is the index of a constant. A Boolean program has none of these.
pub(crate) const SCALE: u32 = 2;
pub(crate) const MUL: u32 = 3;

/// An instruction has 30 bits for its target.
pub(crate) const MAX_SLOTS: usize = 1 << 30;

pub(crate) const GROUP: usize = 8;

/// Instructions `target = a op b`, in the order in which they run.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub(crate) targets: Targets,
    pub(crate) operands: [[u32; 2]; GROUP],
}

/// The slots that a group writes, two to a word, each with its operation in its top two bits.
///
/// They are loaded together because a processor may hold back loads until it knows the addresses of all
/// earlier stores, which would chain each instruction to the last.
#[derive(Clone, Copy)]
pub(crate) struct Targets([u64; GROUP / 2]);

impl Targets {
    #[inline(always)]
    fn get(self, place: usize) -> u32 {
        (self.0[place / 2] >> (place % 2 * 32)) as u32
    }

    fn set(&mut self, place: usize, op: u32, slot: u32) {
        self.0[place / 2] ^= u64::from(self.get(place) ^ (op << 30 | slot)) << (place % 2 * 32);
    }

    #[inline(always)]
    pub(crate) fn op(self, place: usize) -> u32 {
        self.get(place) >> 30
    }

    #[inline(always)]
    pub(crate) fn slot(self, place: usize) -> usize {
        (self.get(place) & (u32::MAX >> 2)) as usize
    }

    /// In a Boolean program: all ones for AND, and zero for XOR.
    #[inline(always)]
    pub(crate) fn and_mask(self, place: usize) -> u64 {
        i64::from(self.get(place) as i32 >> 31) as u64
    }
}

/// `0 = 0 + 0` throughout, which fills up the first group.
const IDLE: Group = Group {
    targets: Targets([0; GROUP / 2]),
    operands: [[ZERO_SLOT; 2]; GROUP],
};

/// Every slot that it names is below `slots`, which the kernels rely on.
pub(crate) struct Program {
    groups: Vec<Group>,
    is_boolean: bool,
    slots: usize,
    /// In the arithmetic's working form, so that `pack` restores them.
    pub(crate) constants: Vector,
    pub(crate) input_slots: Vec<u32>,
    pub(crate) output_slots: Vec<u32>,
}

/// Walks the gates backwards, so a wire takes a slot at its last use and frees it at its gate.
struct Allocator {
    /// 0 until the wire is live.
    slot_of: Vec<u32>,
    free: Vec<u32>,
    slots: u32,
}

impl Allocator {
    #[inline]
    fn claim(&mut self, wire: u32) -> u32 {
        let slot = &mut self.slot_of[wire as usize];
        if *slot == 0 {
            *slot = self.free.pop().unwrap_or(self.slots);
            self.slots = self.slots.max(*slot + 1);
        }
        *slot
    }
}

impl Program {
    pub(crate) fn new(netlist: &Netlist) -> Self {
        let flat = netlist.flat();
        let boolean = netlist.field().is_boolean();
        let mut allocator = Allocator {
            slot_of: memory::zeroed(netlist.wire_count()),
            free: Vec::new(),
            slots: UNREAD_SLOT + 1,
        };
        let output_slots = netlist
            .output_wires()
            .iter()
            .map(|wire| allocator.claim(wire.index() as u32))
            .collect();
        let mut groups = memory::with_capacity(flat.ops.len().div_ceil(GROUP));
        let mut place = 0;
        for (index, (&op, &[a, b])) in flat.ops.iter().zip(&flat.operands).enumerate().rev() {
            let out = allocator.slot_of[netlist.input_width() + index];
            if out == 0 {
                continue;
            }
            allocator.free.push(out);
            let a = if op == Op::Const {
                ONE_SLOT
            } else {
                allocator.claim(a)
            };
            let (op, a, b) = match op {
                Op::Add | Op::Sub | Op::Mul => {
                    ([ADD, SUB, MUL][op as usize], a, allocator.claim(b))
                }
                Op::Neg => (SUB, ZERO_SLOT, a),
                _ if boolean => (
                    MUL,
                    a,
                    if flat.constants[b as usize].is_zero() {
                        ZERO_SLOT
                    } else {
                        ONE_SLOT
                    },
                ),
                Op::Scale | Op::Const => (SCALE, a, b),
            };
            groups.extend((place == 0).then_some(IDLE));
            place = (place + GROUP - 1) % GROUP;
            let last = groups.len() - 1;
            groups[last].operands[place] = [a, b];
            groups[last].targets.set(place, op, out);
        }
        groups.reverse();
        let input_slots = allocator.slot_of[..netlist.input_width()]
            .iter()
            .map(|&slot| slot.max(UNREAD_SLOT))
            .collect();
        let constants = netlist.field().specialize(Import(netlist));
        Self {
            groups,
            is_boolean: boolean,
            slots: allocator.slots as usize,
            constants,
            input_slots,
            output_slots,
        }
    }

    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }

    pub(crate) fn is_boolean(&self) -> bool {
        self.is_boolean
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }
}

struct Import<'a>(&'a Netlist);

impl Specialized for Import<'_> {
    type Output = Vector;

    fn run<A: Arithmetic>(self, f: &A) -> Vector {
        let constants = &self.0.flat().constants;
        Vector::from_fn(self.0.field(), constants.len(), |index| {
            f.unpack(f.import(constants[index]))
        })
    }
}
