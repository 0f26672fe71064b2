//! Puts a plan's construction between its ports.

use lincirc_formats::{Claim, ErrorKind, Netlist, Result, Vector, Wire, limits::MAX_WIRES};
use lincirc_runtime::{Entropy, Randomness};

use super::{BuildOptions, KeySource, Plan};
use crate::{
    ir::{Builder, Graph, Signal, StageEnd, Tape},
    passes,
    schemes::Given,
};

impl Plan {
    /// Builds the circuit, with ports `x` and `key` to `y`. For a code it is the encoder `x ↦ (x, xA)`.
    ///
    /// # Errors
    /// If the circuit would pass a limit or the memory at hand, or a secret key does not fit it.
    pub fn build(&self, options: &BuildOptions) -> Result<Netlist> {
        let (tape, _) = self.tape(options)?;
        self.finish(tape, options)
    }

    pub(super) fn tape(&self, options: &BuildOptions) -> Result<(Tape, Vec<StageEnd>)> {
        self.check_fits(
            MAX_WIRES,
            self.memory_for(!matches!(options.key, KeySource::Input)),
        )?;
        let (mut b, mut y) = self.gates(options, 0)?;
        if matches!(self.claim, Claim::Code(_)) {
            y.splice(..0, b.input(0));
        }
        let ends = std::mem::take(b.stage_ends());
        Ok((b.finish_tape([("y", y)]), ends))
    }

    pub(super) fn finish(&self, tape: Tape, options: &BuildOptions) -> Result<Netlist> {
        let mut netlist = tape.into_netlist()?;
        self.check_depth(&netlist)?;
        *netlist.metadata_mut() = self.metadata(options);
        Ok(netlist)
    }

    /// Builds the encoders of a code and of its dual, `y ↦ (−yAᵀ, y)`. They take the same key.
    ///
    /// ```
    /// use lincirc_compiler::{BuildOptions, Request};
    ///
    /// let (code, dual) = Request::code(12, 4, 1).plan()?.build_with_dual(&BuildOptions::default())?;
    /// assert_eq!([code.inputs()[0].width, dual.inputs()[0].width], [4, 8]);
    /// # Ok::<(), lincirc_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`build`](Self::build), and if the plan is not for a code.
    pub fn build_with_dual(&self, options: &BuildOptions) -> Result<(Netlist, Netlist)> {
        self.require_code("a dual encoder").map_err(|error| {
            error
                .with_remedy("transpose the circuit")
                .concerning("transpose")
        })?;
        self.check_fits_as_graphs(2)?;
        let mut code = self.map(options)?;
        let mut dual = passes::transpose_negated(&code, "x")?;
        self.check_depth(&dual)?;
        dual.metadata = code.metadata.clone();
        if let Some(Claim::Code(claim)) = &mut dual.metadata.claim {
            *claim = claim.dual();
        }
        code.rewire_output([&message(&code), code.output_wires()].concat());
        dual.rewire_output([dual.output_wires(), &message(&dual)].concat());

        let encoder = code.to_netlist()?;
        drop(code);
        Ok((encoder, dual.to_netlist()?))
    }

    /// Builds the circuit from a word `x` of a code's length, and the key, to its syndrome `y`.
    ///
    /// That is its parity symbols less those of its message, and is zero just for a codeword.
    ///
    /// ```
    /// use lincirc_compiler::{BuildOptions, Request};
    ///
    /// let syndrome = Request::code(12, 4, 1).plan()?.build_syndrome(&BuildOptions::default())?;
    /// assert_eq!([syndrome.inputs()[0].width, syndrome.outputs()[0].width], [12, 8]);
    /// # Ok::<(), lincirc_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`build`](Self::build), and if the plan is not for a code.
    pub fn build_syndrome(&self, options: &BuildOptions) -> Result<Netlist> {
        self.require_code("syndromes")?;
        self.check_fits(
            MAX_WIRES,
            self.memory_for(!matches!(options.key, KeySource::Input)),
        )?;
        let (mut b, own) = self.gates(options, self.task.outputs)?;
        let given = b.input(0).split_off(self.task.inputs);
        let y = given
            .into_iter()
            .zip(own)
            .map(|(given, own)| b.sub(given, own))
            .collect();
        let mut netlist = b.finish_tape([("y", y)]).into_netlist()?;
        self.check_depth(&netlist)?;
        // It takes the code's keys, but is not the function that the plan and its claim speak of.
        let metadata = netlist.metadata_mut();
        *metadata = self.metadata(options);
        metadata.drop_claim();
        metadata.origin = None;
        Ok(netlist)
    }

    pub(crate) fn require_code(&self, for_what: &str) -> Result<()> {
        match self.claim {
            Claim::Code(_) => Ok(()),
            _ => {
                Err(ErrorKind::Unsupported.error(format!("only a code has {for_what}"), "plan one"))
            }
        }
    }

    /// The family itself. For a code that is `x ↦ xA`, without the copy of the message.
    pub(crate) fn map(&self, options: &BuildOptions) -> Result<Graph> {
        let (b, y) = self.gates(options, 0)?;
        let mut graph = b.finish([("y", y)]);
        self.check_depth(&graph)?;
        graph.metadata = self.metadata(options);
        Ok(graph)
    }

    /// The gates of the family, and its outputs. The port `x` gets `spare` more elements, which they do not read.
    fn gates(&self, options: &BuildOptions, spare: usize) -> Result<(Builder, Vec<Signal>)> {
        lincirc_runtime::require_threads()?;
        let task = &self.task;
        let gates = self.size().gates;
        // The second code, which is about half of the gates, is built once more before it is transposed.
        options.progress.expect(gates * 3 / 2);
        // The formula is a mean, and growing the graph would copy it.
        let room = (gates * 33 / 32) as usize + task.outputs + 1024;
        let mut ports = self.input_ports(options);
        ports[0].width += spare;
        let mut b = Builder::with_capacity(&task.field, ports, room, &options.progress);

        let x = b.input(0);
        let key: Vec<Signal> = match self.fixed_key(options)? {
            Some(key) => key.iter().map(|element| b.constant(element)).collect(),
            None if self.key_width() == 0 => Vec::new(),
            None => b.input(1),
        };
        let y = self.scheme.build(
            &mut b,
            Given {
                task,
                seed: options.seed,
                x: &x[..task.inputs],
                key: &key,
            },
        );
        Ok((b, y))
    }

    pub(super) fn fixed_key(&self, options: &BuildOptions) -> Result<Option<Vector>> {
        let field = &self.task.field;
        Ok(match &options.key {
            KeySource::Input => None,
            KeySource::Seeded => {
                Some(Randomness::new(options.seed, "key").uniform(field, self.key_width()))
            }
            KeySource::Secret(key) | KeySource::Chosen(key) => {
                key.check(field, self.key_width())?;
                Some(key.clone())
            }
        })
    }
}

/// The wires of the port `x`.
fn message(graph: &Graph) -> Vec<Wire> {
    (0..graph.inputs()[0].width).map(Wire::new).collect()
}
