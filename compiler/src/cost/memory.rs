//! The memory that building a plan takes.

use crate::{
    graph::BYTES_A_GATE,
    plan::{Plan, Scheme, Task},
    stages::form_encoders,
};

impl Scheme {
    fn longest_word(&self, task: &Task) -> usize {
        match self {
            Self::Forms(forms) => form_encoders(forms, task)
                .iter()
                .map(|code| code.length)
                .max()
                .unwrap_or(0),
            _ => self.codes().map_or(0, |codes| codes.length),
        }
    }
}

impl Plan {
    /// About how many bytes [`build`](Self::build) takes at its peak.
    pub fn memory(&self) -> u64 {
        /// About every third gate has a constant, and that stands in two graphs and a netlist.
        const BYTES_FOR_CONSTANTS: u64 = 48;
        const BYTES_A_PORT_ELEMENT: u64 = 24;
        const BYTES_A_SYMBOL: u64 = 64;

        let constants = if self.task.field.bits() > 8 {
            BYTES_FOR_CONSTANTS
        } else {
            0
        };
        // The transposed squares of a Toeplitz matrix are built, transposed and then copied.
        let copies = if matches!(self.scheme, Scheme::Toeplitz | Scheme::TiledToeplitz { .. }) {
            2
        } else {
            1
        };
        let elements = (self.task.inputs + self.task.outputs) as u64 + self.key_width() as u64;
        let for_gates = self
            .size()
            .gates
            .saturating_mul(copies * BYTES_A_GATE + constants);
        // Repeating and permuting a word take memory, though no gate.
        let for_words = self.scheme.longest_word(&self.task) as u64 * BYTES_A_SYMBOL;
        for_gates
            .max(for_words)
            .saturating_add(elements.saturating_mul(BYTES_A_PORT_ELEMENT))
    }
}
