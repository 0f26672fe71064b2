//! The wire that each number in a file stands for.

use std::collections::HashMap;

use crate::{Result, Wire, limits, memory};

/// A table for the numbers that the file's size makes plausible, and a map for those beyond it.
pub(super) struct Labels {
    /// The wire plus one, so that fresh zero pages mean "not driven".
    dense: Vec<u32>,
    sparse: HashMap<u64, Wire>,
    defined: usize,
    /// Numbers below this stand for the input of that number, until a gate rewrites them.
    inputs: u64,
}

impl Labels {
    /// With room for `labels` numbers, which include the `inputs`.
    pub(super) fn new(inputs: u64, labels: usize) -> Result<Self> {
        limits::check_memory("reading this file", 4 * labels as u64)?;
        Ok(Self {
            dense: memory::zeroed(labels),
            sparse: HashMap::new(),
            defined: 0,
            inputs,
        })
    }

    #[inline(always)]
    pub(super) fn get(&self, label: u64) -> Option<Wire> {
        match usize::try_from(label)
            .ok()
            .and_then(|index| self.dense.get(index))
        {
            Some(&stored) if stored > 0 => Some(Wire(stored - 1)),
            _ if label < self.inputs => Some(Wire(label as u32)),
            _ => self.get_sparse(label),
        }
    }

    #[cold]
    fn get_sparse(&self, label: u64) -> Option<Wire> {
        self.sparse.get(&label).copied()
    }

    #[inline(always)]
    pub(super) fn set(&mut self, label: u64, wire: Wire) -> Result<()> {
        self.defined += 1;
        match usize::try_from(label)
            .ok()
            .and_then(|index| self.dense.get_mut(index))
        {
            Some(stored) => *stored = wire.0 + 1,
            None => self.set_beyond(label, wire)?,
        }
        Ok(())
    }

    #[cold]
    fn set_beyond(&mut self, label: u64, wire: Wire) -> Result<()> {
        if label > 4 * self.defined as u64 + 1024 {
            self.sparse.insert(label, wire);
            return Ok(());
        }
        let held = self.dense.len();
        let wanted = (label as usize + 1).next_multiple_of(1 << 12);
        limits::reserve(&mut self.dense, wanted - held)?;
        self.dense.resize(wanted, 0);
        self.dense[label as usize] = wire.0 + 1;
        Ok(())
    }
}
